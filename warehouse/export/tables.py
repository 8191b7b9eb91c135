"""The views as CSV and Parquet."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from elc.datalog.tables import CHUNK, quote
from elc.warehouse.export.spreadsheet import write_csv

VIEWS = """
    SELECT DISTINCT view_name FROM duckdb_views()
    WHERE database_name IN (current_database(), 'temp') AND schema_name = 'main'
        AND NOT internal AND NOT starts_with(view_name, 'elc_')
    ORDER BY 1"""


def views(connection: DuckDBPyConnection) -> list[str]:
    return [name for (name,) in connection.execute(VIEWS).fetchall()]


def streamed(connection: DuckDBPyConnection, query: str) -> Iterator[tuple[Any, ...]]:
    """The connection serves no other query until the rows are used up."""
    connection.execute(query)
    while rows := connection.fetchmany(CHUNK):
        yield from rows


def export_csv(connection: DuckDBPyConnection, view: str, dataset: str | None, path: Path) -> None:
    query = _sorted_rows(connection, view, dataset)
    with open(path, "w", encoding="utf-8", newline="") as file:
        write_csv([connection.sql(query).columns], file)
        write_csv(streamed(connection, f"SELECT COLUMNS(*)::VARCHAR FROM ({query})"), file)


def export_parquet(connection: DuckDBPyConnection, view: str, dataset: str | None, path: Path) -> None:
    query = _sorted_rows(connection, view, dataset)
    (threads,) = connection.execute("SELECT current_setting('threads')").fetchall()[0]
    # With several threads, where a row group ends depends on how they share the work.
    connection.execute("SET threads = 1")
    try:
        connection.execute(f"COPY ({query}) TO {quote(str(path))} (FORMAT parquet, COMPRESSION zstd)")
    finally:
        connection.execute(f"SET threads = {threads}")


def _sorted_rows(connection: DuckDBPyConnection, view: str, dataset: str | None) -> str:
    source = '"' + view.replace('"', '""') + '"'
    key = "name" if view == "dataset" else "dataset"
    if dataset is not None and key in connection.sql(f"FROM {source}").columns:
        source += f" WHERE {key} = {quote(dataset)}"
    return f"SELECT * FROM {source} ORDER BY ALL"
