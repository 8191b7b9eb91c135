"""Whether one concept's degree is never above another's, by a homomorphism between their description trees.

Two branches of one role stay apart: ∃R.C ⊓ ∃R.D may have its fillers in two places, and ∃R.(C ⊓ D) may not.
"""

from collections.abc import Iterator, Sequence, Set
from fractions import Fraction
from itertools import combinations, pairwise
from typing import TypeAlias

from elc.domains.preferences import concepts as c
from elc.domains.tables.cells import folded

# The entailed pairs of a subclass and a superclass, by their names in the profile.
Hierarchy: TypeAlias = Set[tuple[str, str]]


def subsumes(general: c.Concept, specific: c.Concept, hierarchy: Hierarchy = frozenset()) -> bool:
    return all(
        isinstance(wanted, c.Top) or any(_maps(wanted, given, hierarchy) for given in c.conjuncts(specific))
        for wanted in c.conjuncts(general)
    )


def _maps(wanted: c.Concept, given: c.Concept, hierarchy: Hierarchy) -> bool:
    match wanted, given:
        case c.Atom(upper), c.Atom(lower):
            return upper == lower or (lower, upper) in hierarchy
        case c.Some(role, upper), c.Some(other, lower):
            return role == other and subsumes(upper, lower, hierarchy)
        case c.Value(name, c.Nominal(upper)), c.Value(other, c.Nominal(lower)):
            degrees = {folded(value): degree for value, degree in upper}
            return name == other and all(degree <= degrees.get(folded(value), 0) for value, degree in lower)
        case c.Value(name, tuple(upper)), c.Value(other, tuple(lower)):
            return name == other and all(_lowest(lower, x) <= _lowest(upper, x) for x in _corners([*lower, *upper]))
        case _, c.Best(_, inner):
            return wanted == given or subsumes(wanted, inner, hierarchy)
    return wanted == given


def is_decided(general: c.Concept, specific: c.Concept) -> bool:
    """Whether the lack of a homomorphism shows that there is a counterexample, where no ontology has a say.

    The tree of `specific` is one if its values can be chosen apart from each other, and each can reach the degree 1.
    """
    parts = [*c.subconcepts(general), *c.subconcepts(specific)]
    if any(
        isinstance(part, c.Best) or (isinstance(part, c.Aggregate) and part.function != c.MINIMUM) for part in parts
    ):
        return False
    kinds = {(part.property, type(part.predicate)) for part in parts if isinstance(part, c.Value)}
    values = [part for part in c.subconcepts(specific) if isinstance(part, c.Value)]
    is_apart = len({value.property for value in values}) == len(values) and len(dict(kinds)) == len(kinds)
    return is_apart and all(_height(value.predicate) == 1 for value in values)


def _height(predicate: tuple[c.Shape, ...] | c.Nominal) -> Fraction | float:
    if isinstance(predicate, c.Nominal):
        return max(degree for _, degree in predicate.degrees)
    return max(_lowest(predicate, x) for x in _corners(predicate))


def _exact(shape: c.Shape) -> list[Fraction]:
    """The decimals that were written, and not the nearest doubles."""
    return [Fraction(str(point)) for point in shape.points]


def _lowest(shapes: Sequence[c.Shape], x: Fraction) -> Fraction:
    return min(c.degree_at(shape.kind, _exact(shape), x) for shape in shapes)


def _corners(shapes: Sequence[c.Shape]) -> Iterator[Fraction]:
    """The points and the crossings. Between two of them, any minimum of the shapes is linear."""
    points = sorted({point for shape in shapes for point in _exact(shape)})
    yield from points
    for left, right in pairwise(points):
        for one, other in combinations(shapes, 2):
            start, end = (_lowest([one], x) - _lowest([other], x) for x in (left, right))
            if start * end < 0:
                yield left + (right - left) * start / (start - end)
