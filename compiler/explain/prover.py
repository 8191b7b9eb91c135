"""Tests whether a set of axioms entails a statement, on the resident evaluator and with only the contexts it needs."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from elc.compiler import axioms as a
from elc.compiler.compilation import Compilation, compile_document
from elc.compiler.diagnostics import Diagnostic, Severity
from elc.compiler.document import Document
from elc.compiler.doubts import doubts
from elc.compiler.driver import Driver, saturate
from elc.compiler.entailment import lower_class, naming, upper_class
from elc.compiler.explain.ledger import Bookkeeper, Fact
from elc.compiler.expressions import DataRange
from elc.compiler.goals import Contradiction, Goal, Membership, Subsumption, as_contradiction, axiom_goals
from elc.compiler.limits import limit
from elc.compiler.logic import Logic
from elc.compiler.normalise import Normaliser
from elc.compiler.symbols import NOTHING, Symbols
from elc.compiler.vocabulary import NOTHING as NOTHING_IRI
from elc.compiler.vocabulary import THING
from elc.datalog.engines.resident import ResidentEvaluation
from elc.datalog.passes.drop_unused import drop_unused
from elc.datalog.tree import Program, Row

INCONSISTENT = a.SubClassOf(THING, NOTHING_IRI)
_WANTED = ("subsumed", "clash", "undecided", "vague")
_UNDECIDED = Diagnostic("partial-conclusion", "elc can prove a statement of this kind, but not always refute it")


class Way(NamedTuple):
    """Whether to suppose the opposite of the goal, and whether to classify every class.

    Beyond EL each can show more: a subclass gets what holds in the cases of its superclass at no cost in depth.
    """

    refutes: bool
    classifies: bool


WAYS = (Way(False, False), Way(False, True), Way(True, True))


class _Enough(Exception):
    """Ends a saturation that has shown its goal, which is often long before its fixpoint."""


class TimedLog(list[Row]):
    """Knows when each row arrived, among the rows of all relations. It takes none after the row `last`."""

    _clock = count()

    def __init__(self) -> None:
        self.times: dict[Row, int] = {}
        self.last: Row | None = None

    def append(self, row: Row) -> None:
        if self.last in self.times:
            raise _Enough
        self.times[row] = next(self._clock)
        super().append(row)


class _Timed(ResidentEvaluation):
    log_type = TimedLog


@dataclass(frozen=True, slots=True)
class Run:
    """`shown` is the fact that shows the goal, if there is one. `added` are the axioms that pose the goal."""

    goal: Goal
    way: Way
    added: Sequence[a.Axiom]
    normaliser: Normaliser
    compilation: Compilation
    program: Program
    driver: Driver
    resident: ResidentEvaluation
    shown: Fact | None
    doubts: list[Diagnostic]


class Outcome(NamedTuple):
    """Where a statement does not hold and there are no `doubts`, it is certain that it does not follow."""

    holds: bool
    doubts: Sequence[Diagnostic] = ()


def goals_of(statement: a.Axiom) -> list[Goal]:
    """An anonymous individual is the ontology's own, since in a proof it is one thing throughout."""
    return [Contradiction(())] if statement == INCONSISTENT else list(dict.fromkeys(axiom_goals(statement)))


class Prover:
    def __init__(self, logic: Logic = "extended", depth: int | None = None, effort: float = 1) -> None:
        self._logic, self._depth, self._effort = logic, depth, effort
        # Each program keeps the clauses that an earlier one needed, so that most tests find their evaluator here.
        self._filled: set[str] = set()
        self._residents: dict[Program, ResidentEvaluation] = {}

    def test(self, axioms: Sequence[a.Axiom], statement: a.Axiom, ways: Sequence[Way] = WAYS) -> Outcome:
        for goal in goals_of(statement):
            for way in ways:
                with self._run(axioms, goal, way, timed=False) as run:
                    if run.shown:
                        break
                if not run.doubts:
                    return Outcome(False)
            else:
                return Outcome(False, run.doubts)
        return Outcome(True)

    def trace(self, axioms: Sequence[a.Axiom], goal: Goal) -> Run:
        """The run of the first way that settles the goal, or of the last, with all that a derivation needs."""
        for way in WAYS:
            with self._run(axioms, goal, way, timed=True) as run:
                if run.shown or not run.doubts:
                    break
        return run

    def unsatisfiable(self, axioms: Sequence[a.Axiom]) -> list[str] | None:
        """The named classes that have no member, or None if the axioms are inconsistent."""
        with self._run(axioms, Contradiction(()), WAYS[-1], timed=False) as run:
            known, classes = run.resident.sets["subsumed"], run.normaliser.symbols.named(a.Kind.CLASS)
            return None if run.shown else [iri for iri, number in classes if (number, NOTHING) in known]

    @contextmanager
    def _run(self, axioms: Sequence[a.Axiom], goal: Goal, way: Way, timed: bool) -> Iterator[Run]:
        """Unless it is timed, the rows of a run are gone after the block."""
        if way.refutes or isinstance(goal, Contradiction):
            goal = as_contradiction(goal)
        added = goal.axioms if isinstance(goal, Contradiction) else naming(goal, 0)
        normaliser, compilation = self._compile([*axioms, *added], Bookkeeper if timed else Normaliser)
        driver = Driver(compilation)
        program = drop_unused(
            compilation.program, [*_WANTED, *driver.questions, *["ask_pending", "conditional"] * way.classifies]
        )
        if timed:
            resident: ResidentEvaluation = _Timed(program, limit("ELC_MAX_FACTS"))
        else:
            if program not in self._residents:
                self._residents[program] = ResidentEvaluation(program, limit("ELC_MAX_FACTS"))
            resident = self._residents[program]

        def finished() -> Run:
            symbols = normaliser.symbols
            if way.classifies:
                diagnostics = saturate(compilation, resident, driver).diagnostics
            else:
                _saturate_goal(goal, symbols, compilation, resident, driver)
                late = doubts(compilation, resident.rows, driver.requests)
                diagnostics = [*compilation.diagnostics, *driver.diagnostics, *late]
            warnings = [item for item in diagnostics if item.severity == Severity.WARNING]
            if isinstance(goal, Contradiction) and not goal.decisive:
                warnings.append(_UNDECIDED)
            shown = _shown(goal, symbols, resident)
            return Run(goal, way, added, normaliser, compilation, program, driver, resident, shown, warnings)

        if timed:
            yield finished()
        else:
            with resident.supposing({}):
                yield finished()

    def _compile(self, axioms: list[a.Axiom], kind: type[Normaliser]) -> tuple[Normaliser, Compilation]:
        made: list[Normaliser] = []

        def make(symbols: Symbols, datatypes: dict[str, DataRange]) -> Normaliser:
            made.append(kind(symbols, datatypes))
            return made[0]

        document = Document(axioms=axioms)
        compilation = compile_document(
            document, "", self._filled, self._logic, self._depth, make, self._effort, cases=True
        )
        self._filled.update(name for name, rows in compilation.facts.items() if rows)
        return made[0], compilation


def _saturate_goal(
    goal: Goal, symbols: Symbols, compilation: Compilation, resident: ResidentEvaluation, driver: Driver
) -> None:
    subject: list[Row] = [(symbols.classes[lower_class(0)],)] if isinstance(goal, Subsumption) else []
    if isinstance(log := resident.logs["subsumed"], TimedLog):
        log.last = next(iter(_wanted(goal, symbols)), None)
    with suppress(_Enough):
        driver.resume(resident, {**compilation.facts, "class": subject})
    # A class without members lies under every class, so it may be supposed to have one; see nominals.dl.
    if subject and "supposed" in resident.sets and not _shown(goal, symbols, resident):
        with suppress(_Enough):
            driver.resume(resident, {"supposed": subject})


def _wanted(goal: Goal, symbols: Symbols) -> list[Row]:
    """The rows of `subsumed` that show the goal, the plainest first."""
    match goal:
        case Subsumption():
            lower = symbols.classes[lower_class(0)]
            return [(lower, symbols.classes[upper_class(0)]), (lower, NOTHING)]
        case Membership(individual):
            return [(symbols.individuals[individual], symbols.classes[upper_class(0)])]
    return []


def _shown(goal: Goal, symbols: Symbols, resident: ResidentEvaluation) -> Fact | None:
    rows = [*_wanted(goal, symbols), *((subject, NOTHING) for (subject,) in resident.rows("clash"))]
    return next((("subsumed", row) for row in rows if row in resident.sets["subsumed"]), None)
