"""The one reader of people's tables: CSV as spreadsheets save it, and Excel workbooks.

A file goes through `decoding` and `records`, or through `workbook`, to become `sheets`. In those, `headers` finds the
table, whose values `cells` and `numbers` read. A stream stops at `records`, and `scan` lets DuckDB read a plain file.
"""
