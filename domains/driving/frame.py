"""A frame, and what it means in OWL."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from elc.owl import axioms as a
from elc.owl.expressions import Literal
from elc.owl.vocabulary import THING

# The namespace of the individuals that a frame brings.
NAMESPACE = "urn:elc:frame#"

Label: TypeAlias = int | str | None


@dataclass(frozen=True, slots=True)
class Frame:
    """Everything is named by its IRI. `new` has the ids of the individuals that the ontology lacks, by their IRIs."""

    label: Label
    scenario: str | None
    new: dict[str, str]
    types: list[tuple[str, str]]
    links: list[tuple[str, str, str]]
    values: list[tuple[str, str, Literal]]


@dataclass(frozen=True, slots=True)
class BadFrame:
    """What could be read of a frame, and what is wrong with it."""

    label: Label
    scenario: str | None
    cause: str


def label_of(text: str) -> Label:
    """A whole number if the text is one, as in `7` and a spreadsheet's `7.0`."""
    whole = re.fullmatch(r"(0|-?[1-9][0-9]{0,29})(\.0+)?", text)
    return int(whole[1]) if whole else text


def assertions(frame: Frame, named: Iterable[str]) -> Iterator[a.Assertion]:
    """The axioms that say the same as the frame, beside an ontology with these named individuals."""
    yield from (a.ClassAssertion(THING, individual) for individual in frame.new)
    yield from (a.ClassAssertion(concept, individual) for individual, concept in frame.types)
    yield from (a.ObjectPropertyAssertion(property, subject, target) for subject, property, target in frame.links)
    yield from (a.DataPropertyAssertion(property, subject, literal) for subject, property, literal in frame.values)
    groups = [(*frame.new, other) for other in named] or [tuple(frame.new)]
    yield from (a.DifferentIndividuals(group) for group in groups if len(group) > 1)
