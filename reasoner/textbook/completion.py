"""Builds the canonical model of a class. Its subsumers are the names that the first element ends up with.

There is no agenda on purpose: each pass puts every rule to every element, until a pass changes nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from elc.owl.vocabulary import THING
from elc.reasoner.textbook.tbox import And, Concept, Some, TBox


@dataclass(frozen=True, slots=True, eq=False)
class Element:
    """Dicts stand in for sets, since their order, and with it every count, is the same in each process."""

    number: int
    concepts: dict[Concept, None] = field(default_factory=dict)
    successors: dict[Some, Element] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Step:
    """`element` got `concept`, or under `some-1` the `successor` for it. Under `some-2` that has the premise."""

    turn: int
    rule: str
    element: Element
    concept: Concept
    premise: Concept | None = None
    successor: Element | None = None


@dataclass(slots=True)
class Model:
    """`elements` are found by their initial concept. `checks` counts the candidates that the five rules looked at."""

    tbox: TBox
    elements: dict[Concept, Element] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    passes: int = 0
    checks: int = 0

    def element_for(self, initial: Concept) -> Element:
        """One element for each initial concept keeps the model finite, so no element needs to be blocked."""
        if initial not in self.elements:
            self.elements[initial] = Element(len(self.elements))
            self.assign("initial", self.elements[initial], initial)
        return self.elements[initial]

    def assign(
        self,
        rule: str,
        element: Element,
        concept: Concept,
        premise: Concept | None = None,
        successor: Element | None = None,
    ) -> None:
        if concept not in element.concepts:
            element.concepts[concept] = None
            self.steps.append(Step(self.passes, rule, element, concept, premise, successor))


def split_conjunctions(model: Model, element: Element) -> None:
    """d : C ⊓ D  gives  d : C  and  d : D"""
    for concept in list(element.concepts):
        model.checks += 1
        if isinstance(concept, And):
            for conjunct in concept.conjuncts:
                model.assign("and-1", element, conjunct, concept)


def join_conjunctions(model: Model, element: Element) -> None:
    """d : C  and  d : D  give  d : C ⊓ D, if that occurs in the input"""
    for conjuncts, conjunction in model.tbox.conjunctions.items():
        model.checks += 1
        if element.concepts.keys() >= conjuncts:
            model.assign("and-2", element, conjunction)


def add_successors(model: Model, element: Element) -> None:
    """d : ∃r.C  gives d an r-successor whose initial concept is C"""
    for concept in list(element.concepts):
        model.checks += 1
        if isinstance(concept, Some) and concept not in element.successors:
            element.successors[concept] = successor = model.element_for(concept.filler)
            model.steps.append(Step(model.passes, "some-1", element, concept, concept, successor))


def read_successors(model: Model, element: Element) -> None:
    """an r-successor e of d  and  e : C  give  d : ∃r.C, if that occurs in the input"""
    for link, successor in element.successors.items():
        for concept in list(successor.concepts):
            model.checks += 1
            if existential := model.tbox.existentials.get((link.role, concept)):
                model.assign("some-2", element, existential, concept, successor)


def apply_inclusions(model: Model, element: Element) -> None:
    """d : C  and  C ⊑ D in the TBox  give  d : D"""
    for concept in list(element.concepts):
        model.checks += 1
        for above in model.tbox.inclusions.get(concept, ()):
            model.assign("subclass", element, above, concept)


RULES: dict[str, Callable[[Model, Element], None]] = {
    "and-1": split_conjunctions,
    "and-2": join_conjunctions,
    "some-1": add_successors,
    "some-2": read_successors,
    "subclass": apply_inclusions,
}


def complete(tbox: TBox, start: str, order: Sequence[str] = tuple(RULES)) -> Model:
    """The ⊤-rule has no premise, so it comes first in every order."""
    model = Model(tbox)
    model.element_for(start)
    known = 0
    while known < len(model.steps):
        known = len(model.steps)
        model.passes += 1
        for element in list(model.elements.values()):
            model.assign("top", element, THING)
            for rule in order:
                RULES[rule](model, element)
    return model


def subsumers(model: Model, start: str) -> frozenset[str]:
    """Without the class itself and ⊤."""
    return frozenset(concept for concept in model.elements[start].concepts if isinstance(concept, str)) - {start, THING}
