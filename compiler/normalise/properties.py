"""The property hierarchy: its closure, ranges, and which chains are worth composing."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from elc.base.graphs import reachable

Chain: TypeAlias = tuple[int, int, int]


class Properties:
    """`invented` lists the roles that the ontology has no name for."""

    def __init__(self, fresh: Callable[[], int]) -> None:
        self.fresh = fresh
        self.parents: dict[int, list[int]] = defaultdict(list)
        self.chains: dict[Chain, None] = {}
        self.ranges: dict[int, list[int]] = defaultdict(list)
        self.tails: dict[tuple[int, ...], int] = {}
        self.invented: list[int] = []
        self._above: dict[int, list[int]] = {}

    def unnamed(self) -> int:
        self.invented.append(self.fresh())
        return self.invented[-1]

    def include(self, chain: Sequence[int], result: int) -> None:
        """r₁ ∘ … ∘ rₙ ⊑ result. A long chain is split as r₁ ∘ (r₂ ∘ …)."""
        if len(chain) == 1:
            self.parents[chain[0]].append(result)
            self._above.clear()
            return
        tail = tuple(chain[1:])
        if len(tail) > 1 and tail not in self.tails:
            self.tails[tail] = self.unnamed()
            self.include(tail, self.tails[tail])
        self.chains[chain[0], self.tails.get(tail, tail[0]), result] = None

    def above(self, role: int) -> list[int]:
        """The role and its super-properties."""
        if role not in self._above:
            self._above[role] = reachable([role], lambda known: self.parents.get(known, ()))
        return self._above[role]

    def all_ranges(self, role: int) -> frozenset[int]:
        return frozenset(concept for parent in self.above(role) for concept in self.ranges.get(parent, ()))

    def families(self, inverses: Iterable[Sequence[int]]) -> Callable[[int], int]:
        """Maps each role to one that stands for all those that inclusions, chains and inverses connect it with."""
        return families([*([role, *parents] for role, parents in self.parents.items()), *self.chains, *inverses])

    def transitive_below(self) -> dict[int, list[int]]:
        """For each role, the transitive ones under it, itself included."""
        below = defaultdict(list)
        for first, second, result in self.chains:
            if first == second == result:
                for parent in self.above(result):
                    below[parent].append(result)
        return dict(below)

    def composed(self) -> list[Chain]:
        """The chains whose links are built: all but transitivity, which is far cheaper to follow than to compose.

        Transitivity is composed only to feed another chain, and not where that chain repeats anyway, as r ∘ t ⊑ r does
        along t.
        """
        proper = [chain for chain in self.chains if len(set(chain)) > 1]
        fed = {
            member
            for first, second, result in proper
            for member, other in ((first, second), (second, first))
            if other not in self.above(result)
        }
        return proper + [
            chain for chain in self.chains if len(set(chain)) == 1 and fed.intersection(self.above(chain[2]))
        ]


def families(groups: Iterable[Sequence[int]]) -> Callable[[int], int]:
    """Maps each role to one that stands for all those that the groups connect it with."""
    neighbours = defaultdict(list)
    for first, *others in groups:
        for other in others:
            neighbours[first].append(other)
            neighbours[other].append(first)
    family: dict[int, int] = {}
    for role in list(neighbours):
        if role not in family:
            family |= dict.fromkeys(reachable([role], neighbours.__getitem__), role)
    return lambda role: family.get(role, role)
