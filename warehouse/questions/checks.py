"""What should stop a release."""

import json
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Literal, NamedTuple, TypeAlias, get_args

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from elc.base.arguments import check_choice
from elc.base.diagnostics import Diagnostic
from elc.base.errors import InputError
from elc.base.progress import Progress
from elc.datalog.engines import Engine
from elc.owl import expressions as e
from elc.owl.axioms import EquivalentClasses, Kind
from elc.owl.vocabulary import BOTTOM_DATA_PROPERTY, BOTTOM_OBJECT_PROPERTY, LITERAL, THING
from elc.reasoner.query import Question, incomplete
from elc.warehouse.questions.answers import is_consistent, stored_undecided
from elc.warehouse.questions.asking import Asking
from elc.warehouse.sources import stored_document

CheckName: TypeAlias = Literal[
    "unsatisfiable-classes", "unsatisfiable-properties", "inferred-equivalences", "incomplete"
]

EMPTY_CLASSES = """
    SELECT name, label, iri FROM entity
    WHERE dataset = $1 AND kind = 'class' AND iri IN (SELECT class_iri FROM unsatisfiable WHERE dataset = $1)
    ORDER BY ALL"""
PROPERTIES = """
    SELECT name, label, iri, kind FROM entity
    WHERE dataset = $1 AND kind IN ('object_property', 'data_property') ORDER BY ALL"""
EQUIVALENCES = """
    SELECT a.name, a.label, a.iri, b.name, b.label, b.iri
    FROM elc_subclass up
    JOIN elc_subclass down ON down.dataset = $1 AND down.subclass = up.superclass AND down.superclass = up.subclass
    JOIN elc_entity a ON a.dataset = $1 AND a.id = up.subclass
    JOIN elc_entity b ON b.dataset = $1 AND b.id = up.superclass
    WHERE up.dataset = $1 AND a.iri < b.iri ORDER BY ALL"""
# Where reasoning does not tell which entities are affected, the warnings say more than a list of them all.
UNDECIDED = """
    SELECT entity, reason, entity_iri FROM undecided
    WHERE dataset = $1 AND dataset IN (FROM elc_itemised) ORDER BY ALL"""


class Offence(NamedTuple):
    """`detail` has labels, for a diagnostic its message, file and statement, or why an entity is undecided."""

    failed: str
    offender: str
    detail: str | None
    iri: str | None = None
    other_iri: str | None = None


def check(
    connection: DuckDBPyConnection, checks: Sequence[str], datasets: Sequence[str], engine: Engine, progress: Progress
) -> tuple[DuckDBPyRelation, list[Diagnostic]]:
    """The offenders, and what to know before relying on their absence."""
    check_choice("engine", engine, Engine)
    if not checks:
        raise InputError(f"name at least one check of {', '.join(get_args(CheckName))}")
    for name in checks:
        check_choice("a check", name, CheckName)
    rows: list[dict[str, str | None]] = []
    remarks = []
    for dataset in datasets:
        offences, doubts = _offences(Asking(connection, dataset, engine, progress), checks)
        rows += [{"dataset": dataset, **offence._asdict()} for offence in offences]
        if doubts and "incomplete" not in checks:
            remarks.append(incomplete("check-incomplete", f"the checks may have missed offenders in {dataset}", doubts))
    shape = [dict.fromkeys(["dataset", *Offence._fields], "VARCHAR")]
    listing = f"SELECT unnest(from_json(?, '{json.dumps(shape)}'), recursive := true)"
    return connection.sql(listing, params=[json.dumps(rows)]), remarks


def _offences(asking: Asking, checks: Sequence[str]) -> tuple[list[Offence], list[Diagnostic]]:
    """With the reasons why there may be more."""
    connection, dataset = asking.connection, asking.dataset
    # It has no inferred rows, and so would pass for want of offenders.
    if not is_consistent(connection, dataset):
        return [Offence("inconsistent", dataset, "the ontology has no model")], []
    offences: list[Offence] = []
    undecided = stored_undecided(connection, dataset)
    is_about_classes = "unsatisfiable-classes" in checks or "inferred-equivalences" in checks
    doubts = list(undecided.doubts(undecided.classes.values() if is_about_classes else ()))
    if "unsatisfiable-classes" in checks:
        rows = connection.execute(EMPTY_CLASSES, [dataset]).fetchall()
        offences += [Offence("unsatisfiable-classes", *row) for row in rows]
    if "unsatisfiable-properties" in checks:
        empty, more = _empty_properties(asking)
        offences += empty
        doubts = list(dict.fromkeys(doubts + more))
    if "inferred-equivalences" in checks:
        offences += _inferred_equivalences(connection, dataset)
    if "incomplete" in checks:
        warnings = dict.fromkeys([*undecided.warnings, *doubts])
        offences += [Offence("incomplete", warning.code, _described(warning)) for warning in warnings]
        offences += [Offence("incomplete", *row) for row in connection.execute(UNDECIDED, [dataset]).fetchall()]
    return offences, doubts


def _described(warning: Diagnostic) -> str:
    # A reader's message begins with the file.
    file = "" if warning.message.startswith(f"{warning.file}:") else warning.file
    return ": ".join(filter(None, (file, warning.message, warning.statement or warning.axiom)))


def _empty_properties(asking: Asking) -> tuple[list[Offence], list[Diagnostic]]:
    """A property is unsatisfiable if "has some value of it" is. That is a new class, which may stay undecided."""
    rows = asking.connection.execute(PROPERTIES, [asking.dataset]).fetchall()
    rows = [row for row in rows if row[2] not in (BOTTOM_OBJECT_PROPERTY, BOTTOM_DATA_PROPERTY)]
    questions = [
        Question(
            e.DataSomeValuesFrom(iri, LITERAL) if kind == Kind.DATA_PROPERTY else e.ObjectSomeValuesFrom(iri, THING),
            "superclasses",
        )
        for _, _, iri, kind in rows
    ]
    answers = asking.answers(questions) if questions else []
    offences = [
        Offence("unsatisfiable-properties", *row[:3])
        for row, answer in zip(rows, answers, strict=True)
        if answer.unsatisfiable
    ]
    return offences, list(dict.fromkeys(doubt for item in answers if not item.unsatisfiable for doubt in item.doubts))


def _inferred_equivalences(connection: DuckDBPyConnection, dataset: str) -> Iterator[Offence]:
    """Only an axiom of equivalence asserts one. Two subclass axioms that form a cycle are the usual accident."""
    rows = connection.execute(EQUIVALENCES, [dataset]).fetchall()
    axioms = stored_document(connection, dataset)[0].axioms if rows else []
    asserted = {
        pair
        for axiom in axioms
        if isinstance(axiom, EquivalentClasses)
        for pair in combinations(sorted(operand for operand in axiom.operands if isinstance(operand, str)), 2)
    }
    for name, label, iri, other, other_label, other_iri in rows:
        if (iri, other_iri) not in asserted:
            labels = f"{label or name} = {other_label or other}" if label or other_label else None
            yield Offence("inferred-equivalences", f"{name} = {other}", labels, iri, other_iri)
