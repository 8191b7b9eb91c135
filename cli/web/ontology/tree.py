"""A dataset's names, and its direct subsumptions laid out as a tree."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import elc
from elc.cli.web.live import Live

# The branches that are no class.
ROOTS, UNSATISFIABLE, ISOLATED, INDIVIDUALS = "", "@unsatisfiable", "@isolated", "@individuals"
GROUPS = {UNSATISFIABLE: "Unsatisfiable classes", ISOLATED: "No parent or child", INDIVIDUALS: "Individuals"}
# The views do not tell which terms are obsolete, but those have neither parent nor child, and come in thousands.
MOST_ISOLATED_ROOTS = 20


@dataclass(frozen=True, slots=True)
class Entity:
    iri: str
    name: str
    label: str | None
    kind: str


@dataclass(frozen=True, slots=True)
class Node:
    """A row of the tree: a class with its equivalents, an individual, or a group, whose `kind` is `group`."""

    entity: Entity
    equivalents: list[Entity]
    children: int


@dataclass(frozen=True, slots=True)
class Step:
    """The way down goes on through the child of `parent` at `position`."""

    parent: str
    position: int


@dataclass(frozen=True, slots=True)
class Tree:
    """Of equivalent classes, the first in `order` stands for all in `children` and `parent`."""

    entities: Mapping[tuple[str, str], Entity]
    equivalents: Mapping[str, Sequence[str]]
    children: Mapping[str, Sequence[str]]
    parent: Mapping[str, str]

    def entity(self, kind: str, iri: str) -> Entity:
        if (kind, iri) not in self.entities:
            raise elc.InputError(f"the dataset has no {kind} <{iri}>")
        return self.entities[kind, iri]

    def leader(self, iri: str) -> str:
        return self.equivalents.get(iri, [iri])[0]

    def branch(self, parent: str) -> Sequence[str]:
        if parent != ROOTS and parent not in GROUPS:
            self.entity("class", parent)
        return self.children.get(self.leader(parent), [])

    def node(self, parent: str, iri: str) -> Node:
        if parent == INDIVIDUALS:
            return Node(self.entity("individual", iri), [], 0)
        entity = Entity(iri, GROUPS[iri], None, "group") if iri in GROUPS else self.entity("class", iri)
        others = [self.entity("class", other) for other in self.equivalents.get(iri, [])[1:]]
        return Node(entity, others, len(self.children.get(iri, [])))

    def path(self, entity: Entity) -> list[Step]:
        """One of the shortest, from the roots."""
        at = entity.iri if entity.kind == "individual" else self.leader(entity.iri)
        above = INDIVIDUALS if entity.kind == "individual" else self.parent[at]
        steps = [Step(above, self.children[above].index(at))]
        while above != ROOTS:
            at, above = above, self.parent[above]
            steps.append(Step(above, self.children[above].index(at)))
        return steps[::-1]


def order(entity: Entity) -> tuple[str, str]:
    return (entity.label or entity.name).casefold(), entity.iri


def tree_of(live: Live, dataset: str) -> Tree:
    def work_out() -> Tree:
        with live.warehouse() as warehouse:

            def rows(query: str) -> list[Any]:
                return warehouse.sql(query, [dataset]).fetchall()

            if not rows("SELECT name FROM dataset WHERE name = ?"):
                raise elc.InputError(f"there is no dataset '{dataset}'")
            return _laid_out(
                [Entity(*row) for row in rows("SELECT iri, name, label, kind FROM entity WHERE dataset = ?")],
                set(rows("SELECT subclass_iri, superclass_iri FROM subclass_of WHERE dataset = ? AND direct")),
                {iri for (iri,) in rows("SELECT class_iri FROM unsatisfiable WHERE dataset = ?")},
            )

    return live.remember(("ontology-tree", dataset), work_out)


def _laid_out(entities: Iterable[Entity], direct: set[tuple[str, str]], unsatisfiable: set[str]) -> Tree:
    ordered = sorted(entities, key=order)
    rank = {one.iri: at for at, one in enumerate(ordered) if one.kind == "class"}
    same, above = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for under, over in direct:
        (same if (over, under) in direct else above)[under].append(over)
    equivalents = {iri: sorted([iri, *others], key=rank.__getitem__) for iri, others in same.items()}
    followers = {iri for iri, members in equivalents.items() if iri != members[0]}
    children = defaultdict[str, list[str]](list)
    for iri in rank:
        if iri not in followers:
            for over in above.get(iri) or [UNSATISFIABLE if iri in unsatisfiable else ROOTS]:
                children[over].append(iri)
    roots = children[ROOTS]
    if len(isolated := [iri for iri in roots if iri not in children]) > MOST_ISOLATED_ROOTS:
        children[ISOLATED], roots = isolated, [iri for iri in roots if iri in children]
    children[INDIVIDUALS] = [one.iri for one in ordered if one.kind == "individual"]
    children[ROOTS] = [
        key for key in (UNSATISFIABLE, *roots, ISOLATED, INDIVIDUALS) if key not in GROUPS or children[key]
    ]
    return Tree({(one.kind, one.iri): one for one in ordered}, equivalents, dict(children), _nearest_parents(children))


def _nearest_parents(children: Mapping[str, Sequence[str]]) -> dict[str, str]:
    parent: dict[str, str] = {}
    queue = [ROOTS]
    for over in queue:
        # An individual may have the IRI of a class.
        for under in children.get(over, []) if over != INDIVIDUALS else []:
            if under not in parent:
                parent[under] = over
                queue.append(under)
    return parent
