"""What the warehouse remembers of batches."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from datetime import datetime

from duckdb import DuckDBPyConnection

from elc.warehouse.formats import stored_format
from elc.warehouse.load import insert


@dataclass(frozen=True, slots=True)
class Attempt:
    """A row of `elc_job`."""

    file: str
    dataset: str
    error: str | None
    started: datetime
    seconds: float
    peak_mb: int
    host: str


def owners(connection: DuckDBPyConnection) -> dict[str, str]:
    """The file that each name stands for. Several files may be rules or data that a batch of the first would drop."""
    found = {}
    for name, sources in connection.execute("SELECT dataset, sources FROM warehouse.elc_dataset").fetchall():
        files = [source for source in sources if not source.endswith(".toml")]
        found[name] = files[0] if len(files) == 1 else ""
    if stored_format(connection) > 1:
        # A dataset that has since been made from other files is no longer the job's.
        found |= connection.execute(
            """SELECT dataset, file FROM warehouse.elc_job LEFT JOIN warehouse.elc_dataset USING (dataset)
            WHERE sources IS NULL OR list_contains(sources, file)"""
        ).fetchall()
    return found


def done_files(connection: DuckDBPyConnection) -> set[tuple[str, str]]:
    """The files and datasets that the view `job` shows as done."""
    if stored_format(connection) == 1:
        return set()
    return set(connection.execute("SELECT file, dataset FROM warehouse.elc_job WHERE error IS NULL").fetchall())


def store_attempts(connection: DuckDBPyConnection, attempts: Sequence[Attempt]) -> None:
    names = [attempt.dataset for attempt in attempts]
    connection.execute("DELETE FROM warehouse.elc_job WHERE dataset IN (SELECT unnest(?))", [names])
    rows = [[str(cell) if isinstance(cell, datetime) else cell for cell in astuple(attempt)] for attempt in attempts]
    insert(connection, "warehouse.elc_job", rows)
