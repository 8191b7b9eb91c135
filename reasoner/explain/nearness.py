"""Orders axioms by how likely they are to matter for a statement. The order affects speed, and which set is found."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from math import inf, log2

from elc.owl.axioms import Axiom
from elc.owl.signature import signature
from elc.owl.vocabulary import NOTHING, THING


def by_nearness(axioms: Sequence[Axiom], statement: Axiom) -> list[Axiom]:
    """By the mean distance of their names from those of the statement, where an axiom joins the names in it.

    A name that many axioms use says little about any of them, so a path through it counts as longer.
    """
    names = [_names(axiom) for axiom in axioms]
    users = defaultdict(list)
    for index, own in enumerate(names):
        for name in own:
            users[name].append(index)
    distances: dict[str, float] = {}
    waiting, reached = [(0.0, name) for name in _names(statement)], set[int]()
    while waiting:
        distance, name = heappop(waiting)
        if name not in distances:
            distances[name] = distance
            for index in set(users[name]) - reached:
                reached.add(index)
                for other in names[index]:
                    heappush(waiting, (distance + log2(len(users[name]) * len(names[index])), other))

    def mean(index: int) -> float:
        return sum(distances.get(name, inf) for name in names[index]) / max(len(names[index]), 1)

    return [axioms[index] for index in sorted(range(len(axioms)), key=mean)]


def _names(axiom: Axiom) -> list[str]:
    return sorted({iri for _, iri in signature(axiom)} - {THING, NOTHING})
