"""Learns attribute preferences with their weights, and monotone rules, from ratings.

The ratings are fitted as a constant plus a weighted sum of degrees, one attribute at a time against what the others
leave unexplained. The profile so far counts as PRIOR more ratings, so that few ratings refine it and many overrule it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, pairwise
from math import exp, fsum
from operator import mul
from statistics import fmean

from elc.domains.preferences import concepts as c
from elc.domains.tables.cells import folded

PRIOR, SWEEPS, MOST_THRESHOLDS = 1.0, 3, 25
# The variance of a rating as a degree: half a star of standard deviation.
NOISE = 1 / 64
# Before any rating, the earlier shape is this many times as likely as all the shapes of one kind.
KEPT = 0.3


@dataclass(frozen=True, slots=True)
class Evidence:
    """One attribute on the rated items. Only a plain shape or table has `values`, a list for each item.

    `grid` spans the numbers of all items, and `others` has their nominal values.
    """

    degrees: Sequence[float]
    predicate: c.Shape | c.Nominal | None = None
    missing: float = 0.0
    numbers: Sequence[Sequence[float]] = ()
    grid: Sequence[float] = ()
    values: Sequence[Sequence[str]] = ()
    others: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Fit:
    weight: float
    predicate: c.Shape | c.Nominal | None
    degrees: Sequence[float]


@dataclass(frozen=True, slots=True)
class _Candidate:
    """`centred` has its degrees on the rated items and `curve` those on the grid, each less their mean.

    `square` is what a unit of weight costs in squared error, `likeness` what it gains from the earlier preference, and
    `chance` its probability before any rating.
    """

    fit: Fit
    centred: Sequence[float]
    curve: Sequence[float]
    square: float
    likeness: float
    chance: float


def learn_attributes(evidence: Sequence[Evidence], weights: Sequence[float], rated: Sequence[float]) -> list[Fit]:
    """`weights` are the earlier ones, which sum to 1."""
    fits = [Fit(weight, known.predicate, known.degrees) for known, weight in zip(evidence, weights, strict=True)]
    effects = [[fit.weight * degree for degree in fit.degrees] for fit in fits]
    candidates = [list(_candidates(known)) for known in evidence]
    for _ in range(SWEEPS):
        for at, known in enumerate(evidence):
            left = [
                target - sum(others) for target, *others in zip(rated, *effects[:at], *effects[at + 1 :], strict=True)
            ]
            if isinstance(known.predicate, c.Nominal):
                fits[at] = _nominal(known, known.predicate, weights[at], fits[at], left)
                effects[at] = [fits[at].weight * degree for degree in fits[at].degrees]
            else:
                fits[at], effects[at] = _averaged(candidates[at], weights[at], left)
    return fits


def _candidates(known: Evidence) -> Iterator[_Candidate]:
    """The earlier preference comes first."""

    def candidate(fit: Fit, on_grid: Sequence[float], earlier: Sequence[float], chance: float) -> _Candidate:
        centred, curve = _centred(fit.degrees), _centred(on_grid)
        square = _dot(centred, centred) + PRIOR * _dot(curve, curve) / len(curve) + 1e-9
        return _Candidate(fit, centred, curve, square, PRIOR * _dot(curve, earlier) / len(curve), chance)

    if not isinstance(known.predicate, c.Shape) or len(known.grid) < 2:
        yield candidate(Fit(0, known.predicate, known.degrees), (0, 1), (0, 1), 1)
        return
    grid = known.grid
    earlier = [c.degree_at(known.predicate.kind, known.predicate.points, x) for x in grid]
    yield candidate(Fit(0, known.predicate, known.degrees), earlier, earlier, KEPT)
    fours = [*combinations(grid, 4), *((a, b, b, d) for a, b, d in combinations(grid, 3))]
    for kind, heights in c.HEIGHTS.items():
        choices = fours if len(heights) == 4 else list(combinations(grid, 2))
        for points in choices:
            degree = partial(c.degree_at, kind, points)
            degrees = [max(map(degree, numbers), default=known.missing) for numbers in known.numbers]
            yield candidate(Fit(0, c.Shape(kind, points), degrees), list(map(degree, grid)), earlier, 1 / len(choices))


def _averaged(candidates: Sequence[_Candidate], earlier: float, left: Sequence[float]) -> tuple[Fit, list[float]]:
    """The candidate nearest to the mean of all, each as likely as it fits, and that mean's effect on the rated items.

    The one that fits best would follow the noise, since there are hundreds of shapes and few ratings.
    """
    weights = [max(0.0, _dot(one.centred, left) + earlier * one.likeness) / one.square for one in candidates]
    gains = [weight**2 * one.square / (2 * NOISE) for one, weight in zip(candidates, weights, strict=True)]
    best = max(gains)
    odds = [one.chance * exp(gain - best) for one, gain in zip(candidates, gains, strict=True)]
    total = sum(odds)
    shares = [weight * odd / total for weight, odd in zip(weights, odds, strict=True)]
    effect = [_dot(shares, column) for column in zip(*(one.centred for one in candidates), strict=True)]
    curve = [_dot(shares, column) for column in zip(*(one.curve for one in candidates), strict=True)]

    def nearness(one: _Candidate) -> tuple[float, float]:
        along = max(0.0, _dot(one.curve, curve) / len(curve) + _dot(one.centred, effect) / len(effect))
        weight = along / (_dot(one.curve, one.curve) / len(curve) + _dot(one.centred, one.centred) / len(effect) + 1e-9)
        return weight * along, weight

    nearest = max(candidates, key=nearness)
    return replace(nearest.fit, weight=nearness(nearest)[1]), effect


def _dot(one: Sequence[float], other: Sequence[float]) -> float:
    return float(sum(map(mul, one, other)))


def _nominal(known: Evidence, table: c.Nominal, earlier: float, fit: Fit, left: Sequence[float]) -> Fit:
    """An item speaks for the best of its values. Each value moves from its earlier degree towards its items' mean."""
    assert isinstance(fit.predicate, c.Nominal)
    names = {folded(value): value for value in (*known.others, *dict(table.degrees))}
    before, now = ({folded(value): degree for value, degree in one.degrees} for one in (table, fit.predicate))
    values = [[key for key in map(folded, row) if key in names] for row in known.values]
    base = fmean(rest - fit.weight * degree for rest, degree in zip(left, fit.degrees, strict=True))
    seen: dict[str, list[float]] = defaultdict(list)
    for keys, rest in zip(values, left, strict=True):
        if keys:
            seen[max(keys, key=lambda key: now.get(key, 0))].append(rest - base)
    effects = {
        key: (fsum(seen[key]) + PRIOR * earlier * before.get(key, 0)) / (len(seen[key]) + PRIOR) for key in names
    }
    low = min(0.0, *effects.values())
    if not (weight := max(effects.values()) - low):
        return replace(fit, weight=0.0)
    degrees = {key: round((effect - low) / weight, 3) for key, effect in effects.items()}
    ranked = sorted(((names[key], degree) for key, degree in degrees.items()), key=lambda pair: (-pair[1], pair[0]))
    of_items = [
        max((degrees[key] for key in keys), default=0.0 if row else known.missing)
        for keys, row in zip(values, known.values, strict=True)
    ]
    return Fit(weight, c.Nominal(tuple(ranked)), of_items)


def _centred(values: Sequence[float]) -> list[float]:
    mean = fmean(values)
    return [value - mean for value in values]


def learn_rules(degrees: Mapping[str, Sequence[float]], rated: Sequence[float]) -> list[c.Rule]:
    """From the highest rating down, rules cover the items that reach it, while each gains more than it gets wrong."""
    conditions = {
        (name, threshold): {row for row, degree in enumerate(column) if degree >= threshold}
        for name, column in degrees.items()
        for threshold in _thresholds(column)
    }
    rules: list[c.Rule] = []
    uncovered = set(range(len(rated)))
    for level in sorted(set(rated) - {0}, reverse=True):
        good = {row for row, target in enumerate(rated) if target >= level}
        while found := _rule(conditions, uncovered, good):
            rules.append(c.Rule(level, tuple(found[0].items())))
            uncovered -= found[1]
    return rules


def _thresholds(column: Sequence[float]) -> list[float]:
    """Halfway between the degrees that occur."""
    between = sorted({round((low + high) / 2, 3) for low, high in pairwise(sorted({0.0, *column}))} - {0})
    return between[:: len(between) // MOST_THRESHOLDS + 1]


def _rule(
    conditions: Mapping[tuple[str, float], set[int]], rows: set[int], good: set[int]
) -> tuple[dict[str, float], set[int]] | None:
    """Adds the best condition while that raises the good rows less the others."""

    def gain(covered: set[int]) -> int:
        return 2 * len(covered & good) - len(covered)

    body: dict[str, float] = {}
    while narrowed := {key: rows & met for key, met in conditions.items() if rows & met & good}:
        (name, threshold), covered = max(narrowed.items(), key=lambda pair: gain(pair[1]))
        if body and gain(covered) <= gain(rows):
            break
        body[name], rows = threshold, covered
    return (body, rows) if body and gain(rows) > 0 else None
