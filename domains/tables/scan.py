"""Lets DuckDB read a large file in the plainest CSV as a query runs. On anything else the query fails."""

import re
from codecs import BOM_UTF8
from collections.abc import Container
from pathlib import Path

from elc.base.limits import limit
from elc.datalog.tables import quote
from elc.owl.files.source import read_head

_HEAD_BYTES = 1 << 16


def plain_headings(path: Path, small_bytes: int) -> list[str] | None:
    """None if the file is no larger than `small_bytes`, or its start shows that DuckDB must not read it."""
    if not path.is_file() or not small_bytes < path.stat().st_size <= limit("ELC_MAX_FILE_MB") << 20:
        return None
    # DuckDB would take the name as a pattern.
    if re.search(r"[*?\[]", str(path.absolute())):
        return None
    line = read_head(path, _HEAD_BYTES).text().partition("\n")[0]
    try:
        with path.open("rb") as file:
            # DuckDB would skip any other bytes as the header, be they gzip or UTF-16.
            if not file.read(_HEAD_BYTES).removeprefix(BOM_UTF8).startswith(line.encode()):
                return None
    except OSError:
        return None
    # With no quotation mark in it, the header is its line split at the commas.
    headings = [heading.strip() for heading in re.sub(r'"([^",]*)"', r"\1", line).split(",")]
    return headings if all(heading and '"' not in heading for heading in headings) else None


def scan_sql(path: Path, width: int, numeric: Container[int]) -> str:
    """The rows under the header, with the columns `c0`, `c1` and so on."""
    types = ", ".join(f"c{at}: '{'DOUBLE' if at in numeric else 'VARCHAR'}'" for at in range(width))
    return f"""read_csv({quote(str(path.absolute()))}, columns = {{{types}}}, header = true, auto_detect = false,
        delim = ',', quote = '"', escape = '"', compression = 'none', hive_partitioning = false)"""


def number_sql(at: int) -> str:
    return f"CASE WHEN NOT isfinite(c{at}) THEN error('no number') ELSE c{at} END"


def text_sql(at: int) -> str:
    # trim leaves a tab or a line break, which `records` takes off.
    cell = f"CASE WHEN regexp_matches(c{at}, '[\\x00-\\x1f]') THEN error('not plain') ELSE c{at} END"
    return f"nullif(trim({cell}), '')"
