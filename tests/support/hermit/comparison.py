"""Compares elc's answers on a random ontology with the entailed rows. The benchmark and the tests share it."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from answers import LINES, beyond
from random_ontologies import DECLARED, NS

import elc
from elc.base.graphs import reachable
from elc.owl.signature import signature
from elc.owl.syntax.functional.reader import read_functional
from elc.owl.values.literals import literal_of
from elc.owl.vocabulary import NOTHING
from elc.reasoner.models.decide import Subjects, decide

Row = tuple[str, ...]
INCONSISTENT = ("inconsistent",)


class Answers(NamedTuple):
    """`entities` has all classes and individuals."""

    rows: set[Row]
    complete: bool
    undecided: set[str]
    entities: set[str]


def sample(logic: str) -> dict[int, set[Row]]:
    """The entailed rows by seed, as `benchmarks/against_hermit.py --save` wrote them."""
    lines = (line.partition(":") for line in Path(__file__).with_name(f"{logic}.txt").read_text().splitlines())
    return {int(seed): {tuple(row.split()) for row in rows.split(";") if row} for seed, _, rows in lines}


def ask_elc(file: Path, **options) -> Answers:
    with elc.classify(file, **options) as warehouse:

        def column(query):
            return {value.removeprefix(NS) for (value,) in warehouse.sql(query).fetchall()}

        # 1.0 is another spelling of 1.
        rows = {tuple(line.removesuffix(".0").split()) for line in column(LINES)}
        entities = column("SELECT iri FROM entity WHERE kind IN ('class', 'individual')")
        own = {name for name in entities if ":" not in name}
        return Answers(rows, warehouse.reports[0].complete, column("SELECT entity_iri FROM undecided"), own)


def ask_models(text: str, effort: float = 1) -> Answers:
    """The decision procedure alone, with no help from Datalog and no warehouse."""
    axioms = read_functional(text, "random.ofn").axioms
    used = {entity for axiom in axioms for entity in signature(axiom)}
    used |= {(kind, iri) for kind, iris in DECLARED.items() for iri in iris}
    classes, roles, properties, individuals = (
        sorted(iri for kind, iri in used if kind is wanted and iri.startswith(NS)) for wanted in DECLARED
    )
    decision = decide(axioms, Subjects(individuals, classes, classes, individuals, roles, properties), effort)
    entities = {iri.removeprefix(NS) for iri in (*classes, *individuals)}
    if decision.is_inconsistent:
        return Answers({INCONSISTENT}, True, set(), entities)
    parents = defaultdict(list)
    for lower, upper in decision.subsumptions:
        parents[lower].append(upper)
    types, links, values = decision.assertions
    rows = [("instance", *row) for row in types] + [("link", *row) for row in links]
    rows += [("value", subject, name, literal_of(value).lexical) for subject, name, value in values]
    for lower in classes:
        uppers = reachable([lower], parents.__getitem__)[1:]
        rows += [("unsatisfiable", lower)] if NOTHING in uppers else [("subclass", lower, upper) for upper in uppers]
    listed = {iri.removeprefix(NS) for iri in (*decision.classes, *decision.individuals)}
    undecided = entities if decision.doubts else listed
    return Answers({tuple(part.removeprefix(NS) for part in row) for row in rows}, not undecided, undecided, entities)


def disputed(found: Answers, expected: set[Row]) -> set[Row]:
    """The rows that are not expected, and the missing ones that `undecided` does not account for."""
    missing = beyond(expected, found.rows)
    if not found.complete:
        # A missed inconsistency concerns every class and individual.
        missing = {row for row in missing if not set(row[1:2] or found.entities) <= found.undecided}
    return beyond(found.rows, expected) | missing
