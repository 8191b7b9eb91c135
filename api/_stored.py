"""What the warehouse holds of a dataset already: the keys and the report of its last run, and its rankings."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from elc._report import Report
from elc._warehouse import Warehouse
from elc.base.diagnostics import Diagnostic, from_rows
from elc.base.progress import Progress
from elc.datalog.tables import quote
from elc.reasoner.evaluation import ANSWERS

UP_TO_DATE = "not run again, since the stored results are up to date"


@dataclass(frozen=True, slots=True)
class Keys:
    """`whole` stands for all of the input, and `classes` for what the classes depend on. An empty one matches none."""

    whole: str = ""
    classes: str = ""


def open_earlier(db: Path) -> Warehouse | None:
    """None if there is nothing in it that has keys."""
    if not db.is_file() or not db.stat().st_size:
        return None
    warehouse = Warehouse(db)
    if warehouse.sql("FROM elc_format WHERE version > 1").fetchall():
        return warehouse
    warehouse.close()
    return None


def stored_keys(warehouse: Warehouse | None, name: str) -> Keys:
    if warehouse is None:
        return Keys()
    # Only a run tells anew why a profile does not fit.
    unfit = "dataset IN (SELECT dataset FROM elc_profile WHERE error IS NOT NULL)"
    query = f"SELECT CASE WHEN {unfit} THEN '' ELSE key END, class_key FROM elc_run WHERE dataset = {quote(name)}"
    return next((Keys(*row) for row in warehouse.sql(query).fetchall()), Keys())


def stored_report(warehouse: Warehouse, name: str) -> Report:
    where = f"WHERE dataset = {quote(name)}"
    query = f"SELECT consistent, complete, engine, {', '.join(ANSWERS)} FROM elc_dataset JOIN elc_run USING (dataset)"
    [(consistent, complete, engine, *counts)] = warehouse.sql(f"{query} {where}").fetchall()
    fields = "code, message, axiom, severity, file, statement"
    rows = warehouse.sql(f"SELECT {fields} FROM elc_diagnostic {where} ORDER BY rowid").fetchall()
    return Report(
        dataset=name,
        consistent=consistent,
        complete=complete,
        engine=engine,
        engine_reason=UP_TO_DATE,
        rows=dict(zip(ANSWERS, counts, strict=True)),
        diagnostics=tuple(from_rows(rows)),
        replaced=(),
    )


def refresh_rankings(connection: DuckDBPyConnection, datasets: Sequence[str], progress: Progress) -> list[Diagnostic]:
    """Of those of the datasets that have a profile in the attached warehouse."""
    ranked = {name for (name,) in connection.execute("SELECT dataset FROM warehouse.elc_profile").fetchall()}
    if ranked.isdisjoint(datasets):
        return []
    from elc.domains.preferences.binding import refresh

    return [remark for name in datasets if name in ranked for remark in refresh(connection, name, progress)]
