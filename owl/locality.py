"""Locality-based modules (⊥-modules): the part of an ontology that can matter for some names.

An axiom is local if it holds whenever all classes and properties outside those names are empty. Every minimal set of
axioms for a statement about the names lies in the module.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set

from elc.owl import axioms as a
from elc.owl import expressions as e
from elc.owl import swrl
from elc.owl.signature import signature
from elc.owl.vocabulary import NOTHING, THING, TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY

_NEVER_EMPTY = frozenset((THING, TOP_OBJECT_PROPERTY, TOP_DATA_PROPERTY))


class Modules:
    def __init__(self, axioms: Sequence[a.Axiom]) -> None:
        self._axioms = axioms
        self._users: dict[str, list[int]] = defaultdict(list)
        self._names: dict[int, frozenset[str]] = {}
        self._always = [index for index, axiom in enumerate(axioms) if not _is_local(axiom, _NEVER_EMPTY)]
        for index, axiom in enumerate(axioms):
            for name in _named_subclass(axiom) or _names(axiom):
                self._users[name].append(index)

    def module(self, about: Iterable[a.Axiom]) -> list[a.Axiom]:
        """For the names in these statements, in the order of the ontology."""
        members = set(self._always)
        names = {*_NEVER_EMPTY, *_names((*about, *(self._axioms[index] for index in members)))}
        waiting = list(names)
        while waiting:
            for index in self._users.get(waiting.pop(), ()):
                axiom = self._axioms[index]
                if index not in members and (_named_subclass(axiom) or not _is_local(axiom, names)):
                    members.add(index)
                    if index not in self._names:
                        self._names[index] = frozenset(_names(axiom))
                    new = self._names[index] - names
                    names |= new
                    waiting += new
        return [self._axioms[index] for index in sorted(members)]


def _named_subclass(axiom: a.Axiom) -> set[str]:
    """Most axioms have one. They join the module as soon as it does, which spares a look at their superclass."""
    return {axiom.subclass} if isinstance(axiom, a.SubClassOf) and isinstance(axiom.subclass, str) else set()


def _names(node: object) -> set[str]:
    return {iri for _, iri in signature(node)}


def _is_local(axiom: a.Axiom, names: Set[str]) -> bool:
    match axiom:
        case a.SubClassOf(lower, upper):
            return _is_empty(lower, names) or _is_full(upper, names)
        case a.EquivalentClasses(parts) | a.EquivalentObjectProperties(parts) | a.EquivalentDataProperties(parts):
            return all(_is_empty(part, names) for part in parts)
        case a.DisjointClasses(parts) | a.DisjointObjectProperties(parts) | a.DisjointDataProperties(parts):
            return len(parts) > 1 and sum(not _is_empty(part, names) for part in parts) < 2
        case a.DisjointUnion(whole, parts):
            return all(_is_empty(part, names) for part in (whole, *parts))
        case a.InverseObjectProperties(first, second):
            return _is_empty(first, names) and _is_empty(second, names)
        case a.SubObjectPropertyOf(chain):
            return any(_is_empty(role, names) for role in chain)
        case a.HasKey(subject) | a.SubDataPropertyOf(subject):
            return _is_empty(subject, names)
        case swrl.Rule(body):
            return any(_is_empty(atom, names) for atom in body)
        case a.ReflexiveObjectProperty() | a.DatatypeDefinition():
            return False
    return not isinstance(axiom, a.Assertion) and _is_empty(axiom.property, names)


def _is_empty(node: object, names: Set[str]) -> bool:
    """For a class expression, a property or an atom."""
    match node:
        case str():
            return node == NOTHING or node not in names
        case e.ObjectIntersectionOf(operands):
            return any(_is_empty(operand, names) for operand in operands)
        case e.ObjectUnionOf(operands):
            return all(_is_empty(operand, names) for operand in operands)
        case e.ObjectComplementOf(operand):
            return _is_full(operand, names)
        case (
            e.ObjectMinCardinality(0)
            | e.ObjectExactCardinality(0)
            | e.DataMinCardinality(0)
            | e.DataExactCardinality(0)
        ):
            return False
        case e.ObjectSomeValuesFrom() | e.ObjectMinCardinality() | e.ObjectExactCardinality():
            return _is_empty(node.property, names) or _is_empty(node.filler, names)
        case (
            e.ObjectInverseOf()
            | e.ObjectHasValue()
            | e.ObjectHasSelf()
            | e.DataSomeValuesFrom()
            | e.DataHasValue()
            | e.DataMinCardinality()
            | e.DataExactCardinality()
            | swrl.ObjectPropertyAtom()
            | swrl.DataPropertyAtom()
        ):
            return _is_empty(node.property, names)
        case swrl.ClassAtom(concept):
            return _is_empty(concept, names)
    return False


def _is_full(expression: e.ClassExpression, names: Set[str]) -> bool:
    match expression:
        case e.ObjectIntersectionOf(operands):
            return all(_is_full(operand, names) for operand in operands)
        case e.ObjectUnionOf(operands):
            return any(_is_full(operand, names) for operand in operands)
        case e.ObjectComplementOf(operand):
            return _is_empty(operand, names)
        case e.ObjectAllValuesFrom(role, filler):
            return _is_empty(role, names) or _is_full(filler, names)
        case e.ObjectMaxCardinality(_, role, filler):
            return _is_empty(role, names) or _is_empty(filler, names)
        case e.DataAllValuesFrom() | e.DataMaxCardinality():
            return _is_empty(expression.property, names)
    return expression == THING
