"""Decides whether one ontology entails another, and says `unknown` where it cannot be certain."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from elc.base.diagnostics import Diagnostic, Severity
from elc.owl import axioms as a
from elc.owl import render
from elc.owl.document import Document
from elc.owl.signature import mentions_anonymous
from elc.owl.vocabulary import THING
from elc.reasoner.entailment.goals import FRESH, Contradiction, Goal, Membership, Subsumption, as_contradiction, goals

Verdict: TypeAlias = Literal["entailed", "not entailed", "unknown"]


@dataclass(frozen=True, slots=True)
class Result:
    """Of one run: the diagnostics, and of the classes named FRESH + …, which are empty and which lie over what."""

    consistent: bool
    diagnostics: list[Diagnostic]
    empty: set[str]
    below: set[tuple[str, str]]


# Reasons over the premise and these axioms. It need decide only the classes and individuals of these IRIs.
Reasoner: TypeAlias = Callable[[Sequence[a.Axiom], frozenset[str]], Result]


def decide(premise: Document, conclusion: Document, reason: Reasoner) -> tuple[Verdict, list[Diagnostic]]:
    """The verdict, and for `unknown` the diagnostics that stand in the way."""
    stated = set(premise.axioms)
    # Two files may use one label for different anonymous individuals.
    asked = [axiom for axiom in conclusion.axioms if axiom not in stated or mentions_anonymous(axiom)]
    open_goals = list(dict.fromkeys(goals(asked)))
    obstacles = _warnings(conclusion.diagnostics)

    # One run answers all subsumptions and memberships; what it leaves in doubt gets a run of its own.
    names = [name(index) for index in range(len(open_goals)) for name in (lower_class, upper_class)]
    names += [goal.individual for goal in open_goals if isinstance(goal, Membership)]
    added = [axiom for index, goal in enumerate(open_goals) for axiom in naming(goal, index)]
    together = reason(added, frozenset(names))
    if not together.consistent:
        return "entailed", []
    for index, goal in enumerate(open_goals):
        if not isinstance(goal, Contradiction):
            lower = goal.individual if isinstance(goal, Membership) else lower_class(index)
            if lower in together.empty or (lower, upper_class(index)) in together.below:
                continue
            if not any(concerns(diagnostic, index) for diagnostic in _warnings(together.diagnostics)):
                return "not entailed", []
        test = as_contradiction(goal)
        result = reason(test.axioms, frozenset())
        if result.consistent:
            if test.decisive and not _warnings(result.diagnostics):
                return "not entailed", []
            obstacles += _warnings(result.diagnostics) or [_undecided(test)]
    return ("unknown", list(dict.fromkeys(obstacles))) if obstacles else ("entailed", [])


def naming(goal: Goal, index: int) -> list[a.Axiom]:
    match goal:
        case Subsumption(lower, upper):
            return [a.SubClassOf(lower_class(index), lower), a.SubClassOf(upper, upper_class(index))]
        case Membership(individual, concept):
            return [a.ClassAssertion(THING, individual), a.SubClassOf(concept, upper_class(index))]
    return []


def lower_class(index: int) -> str:
    return f"{FRESH}{index}:lower"


def upper_class(index: int) -> str:
    return f"{FRESH}{index}:upper"


def concerns(diagnostic: Diagnostic, index: int) -> bool:
    """The axioms that name another goal say nothing about the rest, so their gaps do not matter."""
    return FRESH not in diagnostic.axiom or f"{FRESH}{index}:" in diagnostic.axiom


def _warnings(diagnostics: Sequence[Diagnostic]) -> list[Diagnostic]:
    return [diagnostic for diagnostic in diagnostics if diagnostic.severity == Severity.WARNING]


def _undecided(test: Contradiction) -> Diagnostic:
    message = "elc can prove, but not refute, a rule, a key or a cycle of anonymous individuals in a conclusion"
    return Diagnostic("partial-conclusion", message, " ".join(map(render.functional, test.axioms)))
