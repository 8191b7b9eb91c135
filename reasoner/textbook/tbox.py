"""The part of an ontology that is plain EL: names, ⊤, ⊓ and ∃."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import permutations
from typing import TypeAlias

from elc.owl import axioms as a
from elc.owl import expressions as e
from elc.owl.vocabulary import BOTTOM_OBJECT_PROPERTY, NOTHING, THING, TOP_OBJECT_PROPERTY


# A TBox makes each concept once, so identity is equality, and a lookup costs the same for a concept of any size.
@dataclass(frozen=True, slots=True, eq=False)
class And:
    conjuncts: tuple[Concept, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Some:
    role: str
    filler: Concept


Concept: TypeAlias = str | And | Some


@dataclass(frozen=True, slots=True)
class TBox:
    """`conjunctions` and `existentials` are those of the input, the only ones that the rules may assign.

    `ignored` gives for each axiom that was left out the construct that is to blame.
    """

    inclusions: dict[Concept, list[Concept]] = field(default_factory=dict)
    conjunctions: dict[frozenset[Concept], And] = field(default_factory=dict)
    existentials: dict[tuple[str, Concept], Some] = field(default_factory=dict)
    ignored: dict[a.Axiom, str] = field(default_factory=dict)


def plain_tbox(axioms: Iterable[a.Axiom]) -> TBox:
    """An axiom is used whole or not at all."""
    tbox = TBox()
    for axiom in axioms:
        pairs = _inclusions(axiom)
        if pairs is None:
            tbox.ignored[axiom] = type(axiom).__name__
        elif obstacle := _obstacle(side for pair in pairs for side in pair):
            tbox.ignored[axiom] = obstacle
        else:
            for lower, upper in pairs:
                above = tbox.inclusions.setdefault(_concept(lower, tbox), [])
                if (concept := _concept(upper, tbox)) not in above:
                    above.append(concept)
    return tbox


def _inclusions(axiom: a.Axiom) -> list[tuple[e.ClassExpression, e.ClassExpression]] | None:
    match axiom:
        case a.SubClassOf(lower, upper):
            return [(lower, upper)]
        case a.EquivalentClasses(operands):
            return list(permutations(operands, 2))
        case a.ObjectPropertyDomain(role, domain):
            return [(e.ObjectSomeValuesFrom(role, THING), domain)]
    return None


def _obstacle(expressions: Iterable[e.ClassExpression]) -> str | None:
    """The first construct in them that plain EL lacks."""
    found: str | None
    for expression in expressions:
        match expression:
            case str():
                found = "owl:Nothing" if expression == NOTHING else None
            case e.ObjectIntersectionOf(operands):
                found = _obstacle(operands)
            case e.ObjectSomeValuesFrom(e.ObjectInverseOf()):
                found = "ObjectInverseOf"
            case e.ObjectSomeValuesFrom(role) if role in (TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY):
                found = "the top or bottom property"
            case e.ObjectSomeValuesFrom(_, filler):
                found = _obstacle([filler])
            case _:
                found = type(expression).__name__
        if found:
            return found
    return None


def _concept(expression: e.ClassExpression, tbox: TBox) -> Concept:
    match expression:
        case e.ObjectIntersectionOf(operands):
            conjuncts = tuple(dict.fromkeys(_concept(operand, tbox) for operand in operands))
            if len(conjuncts) < 2:
                return conjuncts[0] if conjuncts else THING
            return tbox.conjunctions.setdefault(frozenset(conjuncts), And(conjuncts))
        case e.ObjectSomeValuesFrom(str(role), filler):
            inner = _concept(filler, tbox)
            return tbox.existentials.setdefault((role, inner), Some(role, inner))
    assert isinstance(expression, str)
    return expression


def written(concept: Concept, name: Callable[[str], str]) -> str:
    """
    >>> written(And(("A", Some("r", And(("B", THING))))), str)
    'A ⊓ ∃r.(B ⊓ ⊤)'
    """

    def operand(part: Concept) -> str:
        return f"({written(part, name)})" if isinstance(part, And) else written(part, name)

    match concept:
        case And(conjuncts):
            return " ⊓ ".join(map(operand, conjuncts))
        case Some(role, filler):
            return f"∃{name(role)}.{operand(filler)}"
        case _:
            return "⊤" if concept == THING else name(concept)
