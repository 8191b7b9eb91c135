"""Whether the data restrictions on one element can all be met. Values are counted by regions, never one by one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from elc.owl.values.sets import ValueSet
from elc.reasoner.models.budget import Budget
from elc.reasoner.models.roles import Roles

# The search gives up when this many picks have not met the needs. Large numbers take one pick, or very many.
_MOST_PICKS = 150


class TooMany(Exception):
    """The search would have to pick many values one by one."""


class Bound(NamedTuple):
    """At least, or else at most, so many values of the property lie in the set. ∀p.D is ≤0 p.¬D."""

    is_lower: bool
    number: int
    property: int
    values: ValueSet


class Pick(NamedTuple):
    """So many values from the region have the properties of this mask."""

    number: int
    properties: int
    region: ValueSet


def satisfy(bounds: Sequence[Bound], properties: Roles, budget: Budget) -> list[Pick] | None:
    """Values that meet the bounds, or None if there are none. A region may be smaller than it is taken to be."""
    budget.spend(5 * len(bounds))
    above = properties.above
    limits = [bound for bound in bounds if not bound.is_lower]
    needs = []
    for need in (bound for bound in bounds if bound.is_lower):
        values = need.values
        for limit in limits:
            if not limit.number and above[need.property] >> limit.property & 1:
                values = without(values, limit.values)
        if values.has_fewer_than(need.number) or properties.clash(above[need.property]):
            return None
        needs.append(need._replace(values=values))
    needs = list(dict.fromkeys(needs))
    known = [need for need in needs if need.values.single()]
    needs = known + [
        need
        for need in needs
        if not need.values.single()
        and not (
            need.number == 1
            and any(above[one.property] >> need.property & 1 and one.values <= need.values for one in known)
        )
    ]

    def under(limit: Bound) -> list[Bound]:
        return [need for need in needs if above[need.property] >> limit.property & 1]

    limits = [limit for limit in limits if 0 < limit.number < sum(need.number for need in under(limit))]
    if any(need.number > limit.number and need.values <= limit.values for limit in limits for need in under(limit)):
        return None
    tied = {need for limit in limits for need in under(limit)}
    used = {need.property for need in needs} if properties.disjoint else set()
    rivals = {one for one in used for other in used if properties.clash(above[one] | above[other])}
    tied.update(need for need in needs if need.property in rivals)
    picks = _Search([need for need in needs if need in tied], limits, properties, budget).run() if tied else []
    free = [Pick(need.number, above[need.property], need.values) for need in needs if need not in tied]
    return None if picks is None else picks + free


def without(values: ValueSet, excluded: ValueSet) -> ValueSet:
    if (value := values.single()) is not None and value not in excluded:
        return values
    return values & ~excluded


def exhausted(picks: Sequence[Pick]) -> list[Pick]:
    """Those that use up their region. Any other value could be swapped for one that is left, so it is not entailed."""
    used: dict[ValueSet, int] = defaultdict(int)
    for pick in picks:
        used[pick.region] += pick.number
    return [pick for pick in picks if pick.region.has_fewer_than(used[pick.region] + 1)]


class _Search:
    """Cuts the values into regions that no bound tells apart, and deals them out, each to a set of needs.

    A state is what remains of each need, limit and region. To take one value at a time is complete, and to take as
    many as possible first settles large numbers.
    """

    def __init__(self, needs: list[Bound], limits: list[Bound], properties: Roles, budget: Budget) -> None:
        self._needs, self._limits, self._properties, self._budget = needs, limits, properties, budget
        self._regions: list[ValueSet] = []
        for bound in (*needs, *limits):
            budget.spend(200 * (len(self._regions) + 1))
            rest, parts = bound.values, []
            for region in self._regions:
                if (shared := region & bound.values).is_empty():
                    parts.append(region)
                else:
                    parts += [shared, without(region, bound.values)]
                    rest = without(rest, region)
            self._regions = [part for part in (*parts, *[rest] * bound.is_lower) if not part.is_empty()]
        self._regions.sort(key=lambda region: not region.surely_has(1))
        self._inside = [[region <= bound.values for bound in (*needs, *limits)] for region in self._regions]
        self._failed: set[tuple[int, ...]] = set()

    def run(self) -> list[Pick] | None:
        total = sum(need.number for need in self._needs)
        sizes = [total if (size := region.size()) is None else min(size, total) for region in self._regions]
        return self._deal((*(bound.number for bound in (*self._needs, *self._limits)), *sizes), 0)

    def _deal(self, state: tuple[int, ...], depth: int) -> list[Pick] | None:
        unmet = [place for place in range(len(self._needs)) if state[place]]
        if not unmet:
            return []
        if depth > _MOST_PICKS:
            raise TooMany
        if state not in self._failed:
            for region, properties, places in self._options(unmet):
                for number in dict.fromkeys((most, 1)) if (most := min(state[place] for place in places)) else ():
                    rest = tuple(left - number * (place in places) for place, left in enumerate(state))
                    if (picks := self._deal(rest, depth + 1)) is not None:
                        return [Pick(number, properties, self._regions[region]), *picks]
            self._failed.add(state)
        return None

    def _options(self, unmet: list[int]) -> Iterator[tuple[int, int, list[int]]]:
        """For a value of the first unmet need: its region, its properties, and the places of the state that it uses."""
        first, count = unmet[0], len(self._needs)
        for region, inside in enumerate(self._inside):
            others = [place for place in unmet[1:] if inside[place]]
            for size in range(len(others), -1, -1) if inside[first] else ():
                for served in combinations(others, size):
                    self._budget.spend(20)
                    properties = 0
                    for place in (first, *served):
                        properties |= self._properties.above[self._needs[place].property]
                    if not self._properties.clash(properties):
                        limits = enumerate(self._limits, count)
                        counted = [at for at, limit in limits if inside[at] and properties >> limit.property & 1]
                        yield region, properties, [first, *served, *counted, len(inside) + region]
