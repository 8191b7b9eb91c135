"""A dataset's ontology together with what follows from it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, TypeAlias

from duckdb import DuckDBPyConnection

from elc.owl import axioms as a
from elc.owl import expressions as e
from elc.owl.document import Document
from elc.owl.vocabulary import NOTHING, OWL

Inferred: TypeAlias = Literal["direct", "all", "none"]

_PAIRS = "WITH pair AS (FROM subclass_of WHERE dataset = $dataset)"
_REVERSE = "pair back ON back.subclass_iri = pair.superclass_iri AND back.superclass_iri = pair.subclass_iri"
# Each class that has an equivalent, with the first of their group.
EQUIVALENTS = f"""{_PAIRS}
    SELECT subclass_iri, least(subclass_iri, min(superclass_iri)) FROM pair SEMI JOIN {_REVERSE}
    GROUP BY subclass_iri ORDER BY 1"""
SUBCLASSES = f"""{_PAIRS}
    SELECT subclass_iri, superclass_iri FROM pair ANTI JOIN {_REVERSE} WHERE NOT asserted AND (direct OR $all)"""
UNSATISFIABLE = "SELECT class_iri FROM unsatisfiable WHERE dataset = $dataset"
TYPES = (
    "SELECT class_iri, individual_iri FROM instance_of WHERE dataset = $dataset AND NOT asserted AND (direct OR $all)"
)
# A fact about one of OWL's top properties is a tautology.
_NEW_FACT = f"dataset = $dataset AND NOT asserted AND NOT starts_with(property_iri, '{OWL}')"
LINKS = f"SELECT property_iri, subject_iri, object_iri FROM object_fact WHERE {_NEW_FACT}"
VALUES = f"SELECT property_iri, subject_iri, value, datatype, coalesce(language, '') FROM data_fact WHERE {_NEW_FACT}"


def with_inferences(connection: DuckDBPyConnection, dataset: str, document: Document, inferred: Inferred) -> Document:
    """The document is the merged closure, so it goes on importing only what was not found."""
    missing = {diagnostic.axiom for diagnostic in document.diagnostics if diagnostic.code == "missing-import"}
    added = [] if inferred == "none" else list(_inferences(connection, dataset, document, inferred == "all"))
    imports = [iri for iri in document.imports if f"Import(<{iri}>)" in missing]
    return replace(document, imports=imports, axioms=document.axioms + added)


def equivalents(connection: DuckDBPyConnection, dataset: str) -> dict[str, list[str]]:
    """The sorted groups of equivalent classes, by their first member."""
    groups: defaultdict[str, list[str]] = defaultdict(list)
    for member, first in connection.execute(EQUIVALENTS, {"dataset": dataset}).fetchall():
        groups[first].append(member)
    return dict(groups)


def _inferences(connection: DuckDBPyConnection, dataset: str, document: Document, every: bool) -> Iterator[a.Axiom]:
    def rows(query: str, **more: bool) -> list[tuple[str, ...]]:
        return connection.execute(query, {"dataset": dataset, **more}).fetchall()

    stated: defaultdict[str, set[e.ClassExpression]] = defaultdict(set)
    for axiom in document.axioms:
        if isinstance(axiom, a.EquivalentClasses):
            for operand in axiom.operands:
                if isinstance(operand, str):
                    stated[operand].update(axiom.operands)
    for group in equivalents(connection, dataset).values():
        if not any(stated[member].issuperset(group) for member in group):
            yield a.EquivalentClasses(tuple(group))
    yield from (a.SubClassOf(iri, NOTHING) for (iri,) in rows(UNSATISFIABLE) if NOTHING not in stated[iri])
    yield from (a.SubClassOf(*row) for row in rows(SUBCLASSES, all=every))
    yield from (a.ClassAssertion(*row) for row in rows(TYPES, all=every))
    yield from (a.ObjectPropertyAssertion(*row) for row in rows(LINKS))
    yield from (a.DataPropertyAssertion(link, subject, e.Literal(*value)) for link, subject, *value in rows(VALUES))
