"""What the views say of a class or an individual, each fact with the statement that explains it."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from elc.cli.web.live import Live
from elc.cli.web.ontology.tree import Entity, Tree, order, tree_of

Relation = Literal[
    "equivalents", "parents", "ancestors", "children", "instances", "types", "links", "backlinks", "values"
]
RELATIONS: dict[str, tuple[Relation, ...]] = {
    "class": ("equivalents", "parents", "ancestors", "children", "instances"),
    "individual": ("types", "links", "backlinks", "values"),
}


@dataclass(frozen=True, slots=True)
class Fact:
    """`property` is that of a link or a value. `direct` is null for those."""

    subject: Entity
    property: Entity | None
    object: Entity | None
    value: str | None
    asserted: bool
    direct: bool | None
    statement: str


def facts_of(live: Live, dataset: str, iri: str, relation: Relation) -> list[Fact]:
    def rows(view: str, column: str, condition: str = "true") -> list[dict[str, Any]]:
        return live.rows(f"FROM {view} WHERE dataset = ? AND {column} = ? AND {condition}", [dataset, iri])

    def work_out() -> list[Fact]:
        tree = tree_of(live, dataset)
        tree.entity("class" if relation in RELATIONS["class"] else "individual", iri)
        same = set(tree.equivalents.get(iri, []))
        match relation:
            case "equivalents":
                if not same:
                    return []
                back = {row["subclass_iri"] for row in rows("subclass_of", "superclass_iri", "direct AND asserted")}
                above = [row for row in rows("subclass_of", "subclass_iri") if row["superclass_iri"] in same]
                return [
                    replace(fact, asserted=fact.asserted and row["superclass_iri"] in back)
                    for row in above
                    for fact in [_subsumption(tree, row, "EquivalentTo")]
                ]
            case "parents" | "ancestors":
                above = rows("subclass_of", "subclass_iri", "direct" if relation == "parents" else "true")
                return [_subsumption(tree, row) for row in above if row["superclass_iri"] not in same]
            case "children":
                below = rows("subclass_of", "superclass_iri", "direct")
                return [_subsumption(tree, row) for row in below if row["subclass_iri"] not in same]
            case "instances" | "types":
                column = "class_iri" if relation == "instances" else "individual_iri"
                return [_type(tree, row) for row in rows("instance_of", column)]
            case "links" | "backlinks":
                column = "subject_iri" if relation == "links" else "object_iri"
                return [_link(tree, row) for row in rows("object_fact", column)]
            case "values":
                return [_value(tree, row) for row in rows("data_fact", "subject_iri")]

    return live.remember(("ontology-facts", dataset, iri, relation), lambda: sorted(work_out(), key=_order))


def inferred_of(live: Live, dataset: str) -> list[Fact]:
    def work_out() -> list[Fact]:
        tree = tree_of(live, dataset)
        rows = live.rows("FROM subclass_of WHERE dataset = ? AND direct AND NOT asserted", [dataset])
        return sorted((_subsumption(tree, row) for row in rows), key=_order)

    return live.remember(("ontology-inferred", dataset), work_out)


def _order(fact: Fact) -> tuple[object, ...]:
    entities = [order(one) for one in (fact.subject, fact.property, fact.object) if one]
    return not fact.direct, entities, fact.statement


def _subsumption(tree: Tree, row: dict[str, Any], verb: str = "SubClassOf") -> Fact:
    under, over = tree.entity("class", row["subclass_iri"]), tree.entity("class", row["superclass_iri"])
    return Fact(under, None, over, None, row["asserted"], row["direct"], f"<{under.iri}> {verb} <{over.iri}>")


def _type(tree: Tree, row: dict[str, Any]) -> Fact:
    member, of = tree.entity("individual", row["individual_iri"]), tree.entity("class", row["class_iri"])
    return Fact(member, None, of, None, row["asserted"], row["direct"], f"<{member.iri}> Type <{of.iri}>")


def _link(tree: Tree, row: dict[str, Any]) -> Fact:
    source, target = tree.entity("individual", row["subject_iri"]), tree.entity("individual", row["object_iri"])
    link = tree.entity("object_property", row["property_iri"])
    return Fact(source, link, target, None, row["asserted"], None, f"<{source.iri}> <{link.iri}> <{target.iri}>")


def _value(tree: Tree, row: dict[str, Any]) -> Fact:
    source, link = tree.entity("individual", row["subject_iri"]), tree.entity("data_property", row["property_iri"])
    text = row["value"].replace("\\", "\\\\").replace('"', '\\"')
    literal = f'"{text}"@{row["language"]}' if row["language"] else f'"{text}"^^<{row["datatype"]}>'
    return Fact(source, link, None, row["value"], row["asserted"], None, f"<{source.iri}> <{link.iri}> {literal}")
