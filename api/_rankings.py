"""Keeps the stored rankings in step with a run, and loads the preferences only if there are any."""

from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from elc.base.diagnostics import Diagnostic
from elc.base.progress import Progress
from elc.warehouse.runs import ranked_datasets


def refresh_rankings(connection: DuckDBPyConnection, datasets: Sequence[str], progress: Progress) -> list[Diagnostic]:
    """Of those of the datasets that have a profile in the attached warehouse."""
    ranked = ranked_datasets(connection)
    if ranked.isdisjoint(datasets):
        return []
    from elc.domains.preferences.binding import refresh

    return [remark for name in datasets if name in ranked for remark in refresh(connection, name, progress)]
