"""Answers what the program asks about values: intersections of data ranges, and built-ins."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from elc.base.diagnostics import Diagnostic, Severity
from elc.base.errors import LimitError
from elc.base.limits import limit
from elc.compiler.normalise.data_ranges import OPAQUE, RANGE
from elc.compiler.normalise.rules import Call
from elc.compiler.symbols import NOTHING, THING
from elc.datalog.tree import Row
from elc.owl.expressions import DataRange, Literal
from elc.owl.names import local_name
from elc.owl.values.builtins import Mismatch, TooLarge, Undefined, rank, solve
from elc.owl.values.literals import UNKNOWN, Value, literal_of, value_of
from elc.owl.values.sets import EVERYTHING, ValueSet, value_set


class Requests:
    """Answers gather in `facts` until they are taken. `made` lists the ids of new values and ranges, oldest first."""

    def __init__(
        self,
        literals: Mapping[int, Literal],
        definitions: Mapping[str, DataRange],
        calls: Sequence[Call],
        next_id: int,
    ) -> None:
        self.values = {number: value_of(literal) for number, literal in literals.items()}
        self.sets = {THING: EVERYTHING, NOTHING: ~EVERYTHING}
        for name in definitions:
            if name.startswith(RANGE):
                self.sets[int(name.removeprefix(RANGE))] = value_set(name, definitions)
        self.opaque = {
            int(name.removeprefix(OPAQUE)): definitions[name] for name in definitions if name.startswith(OPAQUE)
        }
        self.ids: dict[Value | ValueSet, int] = {item: number for number, item in self.sets.items()}
        self.ids.update((value, number) for number, value in self.values.items())
        self.calls = {call.id: call for call in calls}
        self.first_id = next_id
        self.made: list[int] = []
        self.facts: dict[str, list[Row]] = defaultdict(list)
        self.diagnostics: dict[tuple[int, str], Diagnostic] = {}
        self.calculations, self.most_calculations = 0, limit("ELC_MAX_CALCULATIONS")
        # The rule whose built-in last made a value, which is the one to blame when they never stop coming.
        self.last_maker = ""

    def take_facts(self) -> dict[str, list[Row]]:
        facts, self.facts = self.facts, defaultdict(list)
        return facts

    def intern(self, value: Value) -> int:
        number = self.ids.get(value)
        if number is None:
            number = self.ids[value] = self.first_id + len(self.made)
            self.made.append(number)
            self.values[number] = value
            self.rank(number)
        return number

    def rank(self, number: int) -> None:
        """A value without an order is a family of its own, so that every comparison with it comes back as a request."""
        if self.calls:
            self.facts["rank"].append((number, *(rank(self.values[number]) or (-number, 0))))

    @contextmanager
    def passing(self) -> Iterator[None]:
        """Takes back the values, ranges and diagnostics that are made within the block."""
        made, diagnostics, calculations = len(self.made), dict(self.diagnostics), self.calculations
        try:
            yield
        finally:
            for number in self.made[made:]:
                del self.ids[self.values.pop(number) if number > 0 else self.sets.pop(number)]
            del self.made[made:]
            self.facts.clear()
            self.diagnostics, self.calculations = diagnostics, calculations

    def answer(self, relation: str, rows: Sequence[Row]) -> None:
        for row in rows:
            if relation == "ask_meet":
                if (meet := self.meet(*row)) is not None:
                    self.facts["meet"].append((*row, meet))
            else:
                for solution in self.solve(self.calls[row[0]], row[1:]):
                    self.facts[f"solution{len(solution)}"].append((row[0], *solution))

    def meet(self, first: int, second: int) -> int | None:
        """None where a literal of unknown value leaves it open."""
        if first == second or THING in (first, second):
            return first if second == THING else second
        if second in self.opaque:
            space, _, datatype = self.values[first]
            return first if (space, datatype) == (UNKNOWN, self.opaque[second]) else None
        if first not in self.values:
            first, second = second, first
        if first not in self.values:
            return self._intern_set(self.sets[first] & self.sets[second])
        value, other = self.values[first], self.values.get(second)
        if value.space == UNKNOWN or (other and other.space == UNKNOWN):
            return None
        return first if other is None and value in self.sets[second] else NOTHING

    def _intern_set(self, values: ValueSet) -> int:
        if values.is_empty():
            return NOTHING
        if (value := values.single()) is not None:
            return self.intern(value)
        if values not in self.ids:
            number = self.ids[values] = -(self.first_id + len(self.made))
            self.made.append(number)
            self.sets[number] = values
        return self.ids[values]

    def solve(self, call: Call, given: Sequence[int]) -> list[Row]:
        """The ids of all arguments in each solution, from the ids of those that are bound."""
        if given and max(given) >= self.first_id:
            self.calculations += 1
            if self.calculations > self.most_calculations:
                raise self.runaway(f"{self.most_calculations:,} calculations", "ELC_MAX_CALCULATIONS")
        known = iter(given)
        arguments = [self.values[next(known)] if bound else None for bound in call.bound]
        try:
            solutions = solve(call.builtin, arguments)
        except Mismatch as error:
            value = arguments[error.position]
            shown = f" is {literal_of(value).lexical[:60]!r}" if value else ""
            self._report(call, "rule-type-mismatch", f"{call.names[error.position]}{shown}: {error}", Severity.WARNING)
            return []
        except Undefined as error:
            self._report(call, "rule-undefined", str(error), Severity.INFO)
            return []
        except TooLarge as error:
            raise LimitError(f"the rule {call.rule} was stopped at {local_name(call.builtin)}: {error}") from error
        made = len(self.made)
        rows = [tuple(map(self.intern, solution)) for solution in solutions]
        if len(self.made) > made:
            self.last_maker = call.rule
        return rows

    def _report(self, call: Call, code: str, cause: str, severity: Severity) -> None:
        if (call.id, code) not in self.diagnostics:
            atom = f"{local_name(call.builtin)}({', '.join(call.names)})"
            message = f"the rule {call.rule} does not fire where {atom} fails: {cause}"
            self.diagnostics[call.id, code] = Diagnostic(code, message, atom, severity, call.file, atom)

    def runaway(self, budget: str, variable: str) -> LimitError:
        return LimitError(
            f"the rule {self.last_maker or next(iter(self.calls.values())).rule} was still making new values after "
            f"{budget}. If it feeds its own arithmetic, bound it with a comparison; if it does end, raise {variable}"
        )
