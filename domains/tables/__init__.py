"""The one reader of people's tables: CSV as spreadsheets save it, and Excel workbooks."""
