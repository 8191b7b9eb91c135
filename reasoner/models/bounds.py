"""The atoms for data restrictions, and the test of a label's."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from elc.base.diagnostics import Diagnostic
from elc.owl.values.literals import Value
from elc.owl.values.sets import ValueSet
from elc.reasoner.models.data import Bound, Pick, TooMany, satisfy
from elc.reasoner.models.masks import mask_of, members
from elc.reasoner.models.roles import Roles
from elc.reasoner.models.theory import Theory

# More values than this are not listed one by one.
MOST_LISTED = 10_000
UNCOUNTED = Diagnostic("partial-data-range", "it depends on the single values of a data range that elc cannot list")


class Valuation(NamedTuple):
    """Either the picks, with an atom of doubt if a region may be too small; or the atoms and values that clash."""

    picks: Sequence[Pick] = ()
    doubts: int = 0
    is_clash: bool = False
    atoms: int = 0
    values: Sequence[tuple[int, Value]] = ()


_NO_VALUES = Valuation()


class Bounds:
    """An ∃p.D on the left is a test. Every value stems from a lower bound, so only those can make a test true:

    C ⊆ D   q ⊑ p        C ∩ D ≠ ∅   q ⊑ p
    ─────────────    ─────────────────────────
    ≥n q.C ⊑ ∃p.D    ≥n q.C ⊑ ≤0 p.D ⊔ ∃p.D
    """

    def __init__(self, theory: Theory, properties: Roles) -> None:
        self.theory, self.properties = theory, properties
        self.table: dict[int, Bound] = {}
        self.mask = self.lower_mask = 0
        self._ranges: dict[int, dict[ValueSet, int]] = defaultdict(dict)
        self._singles: dict[int, dict[Value, int]] = defaultdict(dict)
        self._known: dict[tuple[int, tuple[tuple[int, Value], ...]], Valuation] = {}

    def atom(self, bound: Bound) -> int:
        """After `finish`, only for an upper bound."""
        atom, is_new = self.theory.atom("bound", bound)
        if is_new:
            self.table[atom] = bound
            self.mask |= 1 << atom
            self.lower_mask |= bound.is_lower << atom
        return atom

    def none(self, property: int, values: ValueSet) -> int:
        return self.atom(Bound(False, 0, property, values))

    def test(self, property: int, values: ValueSet) -> int:
        atom, _ = self.theory.atom("test", property, values)
        if (value := values.single()) is None:
            self._ranges[property][values] = atom
        else:
            self._singles[property][value] = atom
        return atom

    def finish(self) -> None:
        for atom in members(self.lower_mask):
            _, _, lower, values = self.table[atom]
            if (value := values.single()) is not None:
                for test in members(self.passed(lower, value)):
                    self.theory.tell(atom, test)
                continue
            for upper in members(self.properties.above[lower]):
                singles = {ValueSet.of(value): test for value, test in self._singles[upper].items()}
                for tested, test in (self._ranges[upper] | singles).items():
                    self.theory.budget.spend(100)
                    if values <= tested:
                        self.theory.tell(atom, test)
                    elif not (values & tested).is_empty():
                        self.theory.clause([atom], [self.none(upper, tested), test])

    def passed(self, property: int, value: Value) -> int:
        """The tests that hold of whatever has this value."""
        tests = 0
        for upper in members(self.properties.above[property]):
            self.theory.budget.charge(5 * len(self._ranges[upper]) + 1)
            for values, test in self._ranges[upper].items():
                tests |= (value in values) << test
            if value in self._singles[upper]:
                tests |= 1 << self._singles[upper][value]
        return tests

    def valuation(self, atoms: int, values: tuple[tuple[int, Value], ...] = ()) -> Valuation:
        """For an element with this label and these values of properties."""
        if not values and not atoms & self.lower_mask:
            return _NO_VALUES
        key = atoms & self.mask, values
        if key not in self._known:
            try:
                self._known[key] = self._valuation(*key)
            except TooMany:
                self._known[key] = Valuation(doubts=1 << self.theory.doubt(UNCOUNTED))
        return self._known[key]

    def _valuation(self, atoms: int, values: tuple[tuple[int, Value], ...]) -> Valuation:
        causes: dict[Bound, int | tuple[int, Value]] = {self.table[atom]: atom for atom in members(atoms)}
        causes |= {Bound(True, 1, property, ValueSet.of(value)): (property, value) for property, value in values}
        above = 0
        for bound in causes:
            above |= self.properties.above[bound.property] * bound.is_lower
        bounds, budget = [bound for bound in causes if above >> bound.property & 1], self.theory.budget
        picks = satisfy(bounds, self.properties, budget)
        if picks is not None:
            used: dict[ValueSet, int] = defaultdict(int)
            for pick in picks:
                used[pick.region] += pick.number
            is_sure = all(region.surely_has(min(number, region.size() or number)) for region, number in used.items())
            return Valuation(picks, 0 if is_sure else 1 << self.theory.doubt(UNCOUNTED))
        for bound in bounds.copy():
            rest = [other for other in bounds if other is not bound]
            if satisfy(rest, self.properties, budget) is None:
                bounds = rest
        found = [causes[bound] for bound in bounds]
        return Valuation(
            is_clash=True,
            atoms=mask_of(cause for cause in found if isinstance(cause, int)),
            values=[cause for cause in found if not isinstance(cause, int)],
        )
