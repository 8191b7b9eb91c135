"""Answers class expressions from a warehouse, by reasoning again over the documents that it keeps."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from elc.base.arguments import check_choice, checked_effort
from elc.base.collector import collector_paused
from elc.base.diagnostics import Diagnostic, Severity
from elc.base.progress import Progress, silent
from elc.compiler.reading import Reading
from elc.datalog.engines import Engine
from elc.owl.vocabulary import NOTHING, THING
from elc.reasoner.premises import Premises
from elc.reasoner.query import Answer, Listing, Question, incomplete, inconsistent, naming
from elc.warehouse.questions.answers import is_consistent, listed, staged_answers, stored_answer, unsatisfiable_classes
from elc.warehouse.questions.expressions import read_expression
from elc.warehouse.sources import stored_document

INCONSISTENT = Answer(consistent=False, unsatisfiable=True)
MOST_NAMED = 5


def stored_premises(
    connection: DuckDBPyConnection, dataset: str, options: Mapping[str, Any], progress: Progress
) -> Premises:
    """`options` override those that the dataset was compiled with."""
    progress(f"{dataset}: reading")
    document, stored = stored_document(connection, dataset)
    reading = Reading("error", None, False, progress, **{**stored, **options})
    reading.check()
    return Premises(dataset, document, reading)


@dataclass(frozen=True)
class Asking:
    """A stored dataset to put questions to. `options` override those that it was compiled with."""

    connection: DuckDBPyConnection
    dataset: str
    engine: Engine = "auto"
    progress: Progress = silent
    options: Mapping[str, Any] | None = None

    @cached_property
    def premises(self) -> Premises:
        return stored_premises(self.connection, self.dataset, self.options or {}, self.progress)

    def answers(self, questions: Sequence[Question]) -> list[Answer]:
        """All in one run, which stores nothing."""
        added = [axiom for index, question in enumerate(questions) for axiom in naming(question, index)]
        with collector_paused(), self.premises.adding(added).reasoned(self.engine) as done:
            if not done.consistent:
                return [INCONSISTENT] * len(questions)
            return staged_answers(done.connection, done.compilation, questions)

    def answer(self, question: Question) -> Answer:
        """From the views where they have it. An empty answer also tells whether the expression is unsatisfiable."""
        if not is_consistent(self.connection, self.dataset):
            return INCONSISTENT
        expression = question.expression
        if isinstance(expression, str) and expression not in (THING, NOTHING) and not self.options:
            return stored_answer(self.connection, self.dataset, question, expression)
        (answer,) = self.answers([question])
        if answer.consistent and not answer.iris and not question.looks_up:
            (above,) = self.answers([Question(expression, "superclasses")])
            return above if above.unsatisfiable else answer
        return answer


def query(
    connection: DuckDBPyConnection,
    text: str,
    listing: Listing,
    direct: bool,
    dataset: str | None,
    engine: Engine,
    options: Mapping[str, Any],
    progress: Progress,
) -> tuple[DuckDBPyRelation, list[Diagnostic]]:
    """The rows, and what to know before relying on them."""
    check_choice("listing", listing, Listing)
    check_choice("engine", engine, Engine)
    dataset, expression = read_expression(connection, text, dataset)
    question = Question(expression, listing, direct)
    given = {name: value for name, value in options.items() if value is not None}
    checked_effort(given.get("effort", 1))
    answer = Asking(connection, dataset, engine, progress, given).answer(question)
    left_out = unsatisfiable_classes(connection, dataset) if listing == "subclasses" else {}
    remarks = list(_remarks(answer, dataset, list(left_out.values())))
    return listed(connection, dataset, question, answer), remarks


def _remarks(answer: Answer, dataset: str, left_out: Sequence[str]) -> Iterator[Diagnostic]:
    if not answer.consistent:
        yield inconsistent(dataset)
    elif answer.unsatisfiable:
        yield Diagnostic("query-unsatisfiable", f"the expression is unsatisfiable: nothing in {dataset} can be one")
    elif answer.doubts:
        yield incomplete("query-incomplete", "answers may be missing", answer.doubts)
    if left_out:
        more = f" and {len(left_out) - MOST_NAMED:,} more" if len(left_out) > MOST_NAMED else ""
        message = f"classes that can have no member are not listed: {', '.join(left_out[:MOST_NAMED])}{more}"
        yield Diagnostic("query-left-out", message, severity=Severity.INFO)
