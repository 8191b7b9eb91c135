"""Answers class expressions from a warehouse, by reasoning again over the documents that it keeps."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from elc.base.arguments import check_choice, checked_effort
from elc.base.collector import collector_paused
from elc.base.diagnostics import Diagnostic, Severity
from elc.base.progress import Progress, silent
from elc.compiler.reading import Reading
from elc.datalog.engines import Engine
from elc.owl.document import Document
from elc.owl.vocabulary import NOTHING, THING
from elc.reasoner.evaluation import evaluate
from elc.reasoner.query import Answer, Listing, Question, incomplete, inconsistent, naming
from elc.warehouse.questions import answers as queries
from elc.warehouse.questions.expressions import read_expression
from elc.warehouse.sources import stored_document

INCONSISTENT = Answer(consistent=False, unsatisfiable=True)
MOST_NAMED = 5


@dataclass(frozen=True)
class Asking:
    """A stored dataset to put questions to. `options` override those that it was compiled with."""

    connection: DuckDBPyConnection
    dataset: str
    engine: Engine = "auto"
    progress: Progress = silent
    options: Mapping[str, Any] | None = None

    @cached_property
    def _stored(self) -> tuple[Document, Reading]:
        self.progress(f"{self.dataset}: reading")
        document, options = stored_document(self.connection, self.dataset)
        reading = Reading("error", None, False, self.progress, **{**options, **(self.options or {})})
        reading.check()
        return document, reading

    def answers(self, questions: Sequence[Question]) -> list[Answer]:
        """All in one run, which stores nothing."""
        with collector_paused(), ExitStack() as stack:
            document, reading = self._stored
            added = [axiom for index, question in enumerate(questions) for axiom in naming(question, index)]
            compilation = reading.compile_document(replace(document, axioms=document.axioms + added), self.dataset)
            done = evaluate(compilation, self.engine, stack, self.progress)
            if not done.consistent:
                return [INCONSISTENT] * len(questions)
            return queries.staged_answers(done.connection, done.compilation, questions)

    def answer(self, question: Question) -> Answer:
        """From the views where they have it. An empty answer also tells whether the expression is unsatisfiable."""
        if not queries.is_consistent(self.connection, self.dataset):
            return INCONSISTENT
        expression = question.expression
        if isinstance(expression, str) and expression not in (THING, NOTHING) and not self.options:
            return queries.stored_answer(self.connection, self.dataset, question, expression)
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
    left_out = queries.unsatisfiable_classes(connection, dataset) if listing == "subclasses" else {}
    remarks = list(_remarks(answer, dataset, list(left_out.values())))
    return queries.listed(connection, dataset, question, answer), remarks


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
