"""Reduced, ordered decision diagrams whose nodes cut a line into intervals.

Two diagrams are equal exactly when they are the same Boolean function of their axes, so the laws of sets hold for them
under `==`.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

# The name of a coordinate, and its parameter. Smaller axes lie nearer the root.
Axis: TypeAlias = tuple[str, Any]
# The place just BEFORE or AFTER a coordinate.
Cut: TypeAlias = tuple[Any, int]
BEFORE, AFTER = 0, 1
Interval: TypeAlias = tuple[Cut | None, Cut | None]
Operation: TypeAlias = Callable[[bool, bool], bool]


class Split(NamedTuple):
    """One branch for each interval between the cuts. Neighbouring branches differ."""

    axis: Axis
    cuts: tuple[Cut, ...]
    branches: tuple[Diagram, ...]


Diagram: TypeAlias = bool | Split


def split(axis: Axis, cuts: Sequence[Cut], branches: Sequence[Diagram]) -> Diagram:
    kept = [index for index in range(len(cuts)) if branches[index] != branches[index + 1]]
    if not kept:
        return branches[0]
    return Split(axis, tuple(cuts[index] for index in kept), (branches[0], *(branches[index + 1] for index in kept)))


def combine(operation: Operation, first: Diagram, second: Diagram) -> Diagram:
    """Applies a commutative operation to the leaves."""
    if isinstance(first, bool):
        if isinstance(second, bool):
            return operation(first, second)
        first, second = second, first
    if isinstance(second, bool):
        if (absent := operation(False, second)) == operation(True, second):
            return absent
        if not absent:
            return first
    elif second.axis < first.axis:
        first, second = second, first
    if isinstance(second, bool) or first.axis != second.axis:
        return split(first.axis, first.cuts, [combine(operation, branch, second) for branch in first.branches])
    cuts = sorted({*first.cuts, *second.cuts})
    pairs = [(first.branches[0], second.branches[0]), *((_above(first, cut), _above(second, cut)) for cut in cuts)]
    return split(first.axis, cuts, [combine(operation, *pair) for pair in pairs])


def _above(node: Split, cut: Cut) -> Diagram:
    return node.branches[bisect_right(node.cuts, cut)]


def holds(diagram: Diagram, coordinate: Callable[[Axis], Any]) -> bool:
    while not isinstance(diagram, bool):
        diagram = _above(diagram, (coordinate(diagram.axis), BEFORE))
    return diagram


def boxes(diagram: Diagram) -> Iterator[dict[Axis, Interval]]:
    """The disjoint paths to True. An interval has None where it has no end."""
    if isinstance(diagram, bool):
        if diagram:
            yield {}
        return
    ends = (None, *diagram.cuts, None)
    for index, branch in enumerate(diagram.branches):
        for box in boxes(branch):
            yield {diagram.axis: (ends[index], ends[index + 1]), **box}


def count_splits(diagram: Diagram) -> int:
    """A shared split counts once for each path to it."""
    return 0 if isinstance(diagram, bool) else 1 + sum(map(count_splits, diagram.branches))


def axes(diagram: Diagram) -> set[Axis]:
    return set() if isinstance(diagram, bool) else {diagram.axis}.union(*map(axes, diagram.branches))
