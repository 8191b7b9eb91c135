"""The routes of the Ontology view."""

from collections.abc import Sequence
from typing import Annotated, Generic, Literal, TypeVar

from fastapi import APIRouter, Query
from pydantic import BaseModel

import elc
from elc.cli.web.live import Source
from elc.cli.web.ontology.facts import RELATIONS, Fact, Relation, facts_of, inferred_of
from elc.cli.web.ontology.tree import ROOTS, UNSATISFIABLE, Entity, Node, Step, tree_of

router = APIRouter(prefix="/ontology", tags=["ontology"])

T = TypeVar("T")
Offset = Annotated[int, Query(ge=0, le=10**12)]
Limit = Annotated[int, Query(ge=1, le=1000)]
LIMIT = 50

SEARCH = """
    WITH named AS (
        SELECT iri, name, label, kind, lower(name) AS n, lower(coalesce(label, name)) AS l FROM entity
        WHERE dataset = $dataset AND kind IN ('class', 'individual'))
    SELECT iri, name, label, kind, count(*) OVER () AS total FROM named
    WHERE {words}
    ORDER BY lower($text) IN (n, l, lower(iri)) DESC, starts_with(l, lower($text)) OR starts_with(n, lower($text)) DESC,
        contains(l, lower($text)) OR contains(n, lower($text)) DESC, length(l), l, iri, kind
    LIMIT $limit"""
WORD = "contains(concat_ws(' ', n, l, lower(iri)), lower($word{at}))"


class Page(BaseModel, Generic[T]):
    total: int
    items: list[T]


class DiagnosticGroup(BaseModel):
    code: str
    severity: str
    count: int


class Summary(BaseModel):
    classes: int
    individuals: int
    unsatisfiable: int
    inferred: int
    undecided: int
    diagnostics: list[DiagnosticGroup]


class Details(BaseModel):
    """`undecided` has the reasons why facts about the entity may be missing."""

    entity: Entity
    unsatisfiable: bool
    undecided: list[str]
    path: list[Step]
    facts: dict[Relation, Page[Fact]]


class Match(BaseModel):
    entity: Entity
    statement: str


class Matches(Page[Match]):
    notes: list[elc.Diagnostic]


@router.get("/summary")
def summary(live: Source, dataset: str) -> Summary:
    """A dataset's counts. `inferred` is that of the direct subsumptions that are not asserted."""
    tree_of(live, dataset)
    counts = """
        SELECT count(*) FILTER (kind = 'class') AS classes, count(*) FILTER (kind = 'individual') AS individuals,
            (SELECT count(*) FROM unsatisfiable WHERE dataset = $1) AS unsatisfiable,
            (SELECT count(*) FROM subclass_of WHERE dataset = $1 AND direct AND NOT asserted) AS inferred,
            (SELECT count(*) FROM undecided WHERE dataset = $1) AS undecided
        FROM entity WHERE dataset = $1"""
    groups = """
        SELECT code, severity, count(*) AS count FROM diagnostic WHERE dataset = ?
        GROUP BY code, severity ORDER BY severity = 'info', code, severity"""

    def work_out() -> Summary:
        diagnostics = [DiagnosticGroup(**row) for row in live.rows(groups, [dataset])]
        return Summary(**live.rows(counts, [dataset])[0], diagnostics=diagnostics)

    return live.remember(("ontology-summary", dataset), work_out)


@router.get("/search")
def search(live: Source, dataset: str, text: Annotated[str, Query(max_length=500)], limit: Limit = 20) -> Page[Entity]:
    """The classes and individuals that have each word of `text` in their name, label or IRI, the closest first."""
    tree_of(live, dataset)
    text = text.strip().removeprefix("<").removesuffix(">")
    if not (words := {f"word{at}": word for at, word in enumerate(text.split())}):
        return Page[Entity](total=0, items=[])
    condition = " AND ".join(WORD.format(at=at) for at in range(len(words)))
    rows = live.rows(SEARCH.format(words=condition), {"dataset": dataset, "text": text, "limit": limit, **words})
    found = [Entity(row["iri"], row["name"], row["label"], row["kind"]) for row in rows]
    return Page[Entity](total=rows[0]["total"] if rows else 0, items=found)


@router.get("/tree")
def branch(live: Source, dataset: str, parent: str = ROOTS, offset: Offset = 0, limit: Limit = LIMIT) -> Page[Node]:
    """The roots of the inferred hierarchy, or what lies directly under the class or group whose `iri` is `parent`."""
    tree = tree_of(live, dataset)
    iris = tree.branch(parent)
    return Page[Node](total=len(iris), items=[tree.node(parent, iri) for iri in iris[offset : offset + limit]])


@router.get("/entity")
def details(
    live: Source, dataset: str, iri: str, kind: Literal["class", "individual"] = "class", limit: Limit = LIMIT
) -> Details:
    """A class or an individual, a path to it in the tree, and the first page of each kind of fact about it."""
    tree = tree_of(live, dataset)
    entity = tree.entity(kind, iri)
    path = tree.path(entity)
    pages = {relation: _page(facts_of(live, dataset, iri, relation), 0, limit) for relation in RELATIONS[kind]}
    reasons = live.rows("SELECT reason FROM undecided WHERE dataset = ? AND entity_iri = ? ORDER BY 1", [dataset, iri])
    return Details(
        entity=entity,
        unsatisfiable=path[-1].parent == UNSATISFIABLE,
        undecided=[row["reason"] for row in reasons],
        path=path,
        facts=pages,
    )


@router.get("/facts")
def facts(
    live: Source, dataset: str, iri: str, relation: Relation, offset: Offset = 0, limit: Limit = LIMIT
) -> Page[Fact]:
    """One kind of fact about a class or an individual, the direct ones first."""
    return _page(facts_of(live, dataset, iri, relation), offset, limit)


@router.get("/inferred")
def inferred(live: Source, dataset: str, offset: Offset = 0, limit: Limit = LIMIT) -> Page[Fact]:
    """The direct subsumptions that are not asserted."""
    return _page(inferred_of(live, dataset), offset, limit)


@router.get("/query")
def query(
    live: Source,
    dataset: str,
    expression: str,
    listing: Literal["subclasses", "superclasses", "equivalents", "instances"] = "subclasses",
    direct: bool = False,
    offset: Offset = 0,
    limit: Limit = LIMIT,
) -> Matches:
    """What lies under, over or in a class expression, as `elc query` gives it, with its warnings as `notes`."""

    def match(entity: Entity) -> Match:
        # The line break ends a comment in the expression.
        named, asked = f"<{entity.iri}>", f"({expression}\n)"
        statements = {
            "subclasses": f"{named} SubClassOf {asked}",
            "superclasses": f"{asked} SubClassOf {named}",
            "equivalents": f"{named} EquivalentTo {asked}",
            "instances": f"{named} Type {asked}",
        }
        return Match(entity=entity, statement=statements[listing])

    def work_out() -> tuple[list[Entity], list[elc.Diagnostic]]:
        notes: list[elc.Diagnostic] = []
        with live.warehouse() as warehouse:
            rows = warehouse.query(expression, listing, direct=direct, dataset=dataset, notify=notes.append).fetchall()
        kind = "individual" if listing == "instances" else "class"
        return [Entity(iri, name, label, kind) for name, iri, label, _ in rows], notes

    found, notes = live.remember(("ontology-query", dataset, expression, listing, direct), work_out)
    return Matches(total=len(found), items=[match(one) for one in found[offset : offset + limit]], notes=notes)


@router.get("/diagnostics")
def diagnostics(
    live: Source, dataset: str, code: str, severity: str | None = None, offset: Offset = 0, limit: Limit = LIMIT
) -> Page[elc.Diagnostic]:
    """A dataset's diagnostics of one code. The summary lists the codes."""
    tree_of(live, dataset)
    source, given = "FROM diagnostic WHERE dataset = ? AND code = ? AND coalesce(severity = ?, true)", [dataset, code]
    total = live.rows(f"SELECT count(*) AS total {source}", [*given, severity])[0]["total"]
    page = f"SELECT code, message, axiom, severity, file, statement {source} ORDER BY ALL LIMIT ? OFFSET ?"
    return Page[elc.Diagnostic].model_validate(
        {"total": total, "items": live.rows(page, [*given, severity, limit, offset])}
    )


def _page(items: Sequence[Fact], offset: int, limit: int) -> Page[Fact]:
    return Page[Fact](total=len(items), items=list(items[offset : offset + limit]))
