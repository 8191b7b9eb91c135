"""The types, links and values of individuals: those of a first model, less all that some other model lacks."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Literal, NamedTuple

from elc.owl.values.literals import Value
from elc.reasoner.models.bounds import MOST_LISTED, UNCOUNTED
from elc.reasoner.models.budget import Spent
from elc.reasoner.models.data import exhausted
from elc.reasoner.models.graph import Node
from elc.reasoner.models.masks import mask_of, members
from elc.reasoner.models.paths import Paths
from elc.reasoner.models.probes import deny, deny_link, deny_value
from elc.reasoner.models.search import Option, Supposition
from elc.reasoner.models.tableau import Tableau


class Fact(NamedTuple):
    """`predicate` is the atom of a class, or the id of a property."""

    kind: Literal["type", "link", "value"]
    subject: str
    predicate: int
    object: str | Value | None = None


class Realiser:
    """`proven` and `candidates` together have every entailed fact that is not `known`, once `bound` has been called.

    `doubts` has, for each individual, those of the models that refuted something about it.
    """

    def __init__(
        self,
        tableau: Tableau,
        names: Sequence[str],
        classes: int,
        roles: Collection[int],
        properties: Collection[int],
        known: Collection[Fact],
    ) -> None:
        self._tableau, self._graph, self._theory = tableau, tableau.graph, tableau.theory
        self._names, self._classes, self._known = names, classes, known
        self._roles, self._properties = mask_of(roles), mask_of(properties)
        self._paths = Paths(tableau.graph)
        self.proven: dict[Fact, None] = {}
        self.candidates: dict[Fact, None] = {}
        self.doubts = dict.fromkeys(names, 0)

    def bound(self) -> None:
        """From the first model."""
        self.candidates = {fact: None for fact in self._facts(is_model=True) if fact not in self._known}

    def keep_certain(self, has_model: bool) -> None:
        """Of a graph in which no choice has been made."""
        for fact in self._holding(list(self.candidates), False) if has_model else self._facts(is_model=False):
            if fact not in self._known:
                self.proven[fact] = self.candidates.pop(fact, None)

    def settle(self) -> None:
        """Each round denies all candidates, as far as they can be denied together. That settles at least the first."""
        tableau, waiting = self._tableau, list(self.candidates)
        with suppress(Spent):
            while waiting:
                suppositions = {fact: Supposition(self._denial(fact)) for fact in waiting}
                with tableau.search.supposing():
                    self._try(suppositions)
                waiting = [fact for fact in waiting[1:] if fact in self.candidates]

    def _try(self, suppositions: dict[Fact, Supposition]) -> None:
        tableau = self._tableau
        try:
            if tableau.complete(list(suppositions.values())) is not None:
                return
        finally:
            for fact, supposition in suppositions.items():
                if supposition.is_impossible:
                    self.proven[fact] = self.candidates.pop(fact)
        left = [fact for fact in suppositions if fact in self.candidates]
        holding = set(self._holding([fact for fact in left if not suppositions[fact].is_kept], is_model=True))
        for fact in left:
            if suppositions[fact].is_kept or fact not in holding:
                self.doubts[fact.subject] |= tableau.doubts
                del self.candidates[fact]

    def _denial(self, fact: Fact) -> Option:
        graph, nodes = self._graph, self._graph.individuals
        if isinstance(fact.object, Value):
            return partial(deny_value, graph, nodes[fact.subject], fact.predicate, fact.object)
        if fact.object is not None:
            return partial(deny_link, graph, nodes[fact.subject], fact.predicate, nodes[fact.object])
        return partial(deny, graph, nodes[fact.subject], self._theory.negation(fact.predicate))

    def _facts(self, is_model: bool) -> Iterator[Fact]:
        names: dict[Node, list[str]] = {}
        for iri in self._names:
            names.setdefault(self._graph.node_of(iri), []).append(iri)
        for iri in self._names:
            node = self._graph.node_of(iri)
            self._theory.budget.spend(10 + len(atoms := members(node.atoms & self._classes)))
            yield from (Fact("type", iri, atom) for atom in atoms)
            self.doubts[iri] |= self._paths.doubts(self._roles & self._paths.roles_from(node))
            for properties, value in self._values(iri, node, is_model):
                yield from (Fact("value", iri, one, value) for one in members(properties & self._properties))
        for role, starts in self._paths.starts(names, self._roles).items():
            for start, end in self._paths.links(starts, role, is_model):
                yield from (Fact("link", one, role, other) for one in names[start] for other in names.get(end, ()))

    def _holding(self, facts: Sequence[Fact], is_model: bool) -> Iterator[Fact]:
        starts: dict[int, dict[Node, None]] = defaultdict(dict)
        for fact in facts:
            if fact.kind == "link":
                starts[fact.predicate][self._graph.node_of(fact.subject)] = None
        links = {role: set(self._paths.links(list(nodes), role, is_model)) for role, nodes in starts.items()}
        for fact in facts:
            self._theory.budget.spend(3)
            node, predicate = self._graph.node_of(fact.subject), fact.predicate
            if isinstance(fact.object, Value):
                values = self._values(fact.subject, node, is_model)
                holds = any(value == fact.object and properties >> predicate & 1 for properties, value in values)
            elif fact.object is not None:
                holds = (node, self._graph.node_of(fact.object)) in links[predicate]
            else:
                holds = bool(node.atoms >> predicate & 1)
            if holds:
                yield fact

    def _values(self, iri: str, node: Node, is_model: bool) -> Iterator[tuple[int, Value]]:
        bounds = self._graph.bounds
        yield from ((bounds.properties.above[one], value) for one, value, _ in self._graph.values(node))
        for pick in exhausted(bounds.valuation(node.atoms, tuple(node.values)).picks) if is_model else ():
            if (values := pick.region.listed(MOST_LISTED)) is None:
                self.doubts[iri] |= 1 << self._theory.doubt(UNCOUNTED)
            yield from ((pick.properties, value) for value in values or ())
