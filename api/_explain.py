"""Joins the facts of a stored frame, where one is asked for, to the explanation of a statement."""

from collections.abc import Mapping

from duckdb import DuckDBPyConnection

from elc.base.arguments import checked_effort
from elc.base.progress import Progress
from elc.domains.driving.frame import assertions
from elc.domains.driving.stored_frames import Wanted, find_frame, stored_frame
from elc.owl.axioms import Axiom
from elc.owl.document import Document
from elc.reasoner.explain.results import Explanation
from elc.warehouse.questions import explaining


def explain(
    connection: DuckDBPyConnection,
    text: str,
    dataset: str | None,
    wanted: Wanted,
    progress: Progress,
    effort: float | None,
) -> Explanation:
    effort = None if effort is None else checked_effort(effort)
    if wanted == Wanted(None, None, None, None):
        return explaining.explain(connection, text, dataset, effort, progress)
    key = find_frame(connection, dataset, wanted)

    def facts(document: Document, individuals: list[str]) -> tuple[list[Axiom], Mapping[str, str]]:
        frame = stored_frame(connection, key, document)
        return list(assertions(frame, individuals)), frame.new

    return explaining.explain(connection, text, key[0], effort, progress, facts)
