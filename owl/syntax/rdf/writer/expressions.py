"""From expressions and atoms to blank nodes: "OWL 2 Mapping to RDF Graphs", section 2.1, and SWRL's RDF syntax."""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from elc.owl import expressions as e
from elc.owl import swrl
from elc.owl.syntax.rdf import vocabulary as v
from elc.owl.syntax.rdf.triples import Node, Term, Triple
from elc.owl.vocabulary import LITERAL, OWL, RDFS, SWRL, THING, XSD

CLASS, DATATYPE, RESTRICTION = OWL + "Class", RDFS + "Datatype", OWL + "Restriction"

# The type of a constructor's node, and then a predicate for each of its fields.
_NODES: dict[type, tuple[str, ...]] = {
    e.ObjectIntersectionOf: (CLASS, v.INTERSECTION_OF),
    e.ObjectUnionOf: (CLASS, v.UNION_OF),
    e.ObjectComplementOf: (CLASS, v.COMPLEMENT_OF),
    e.ObjectOneOf: (CLASS, v.ONE_OF),
    e.DataIntersectionOf: (DATATYPE, v.INTERSECTION_OF),
    e.DataUnionOf: (DATATYPE, v.UNION_OF),
    e.DataComplementOf: (DATATYPE, v.DATATYPE_COMPLEMENT_OF),
    e.DataOneOf: (DATATYPE, v.ONE_OF),
    e.ObjectSomeValuesFrom: (RESTRICTION, v.ON_PROPERTY, v.SOME_VALUES_FROM),
    e.ObjectAllValuesFrom: (RESTRICTION, v.ON_PROPERTY, v.ALL_VALUES_FROM),
    e.ObjectHasValue: (RESTRICTION, v.ON_PROPERTY, v.HAS_VALUE),
    e.DataSomeValuesFrom: (RESTRICTION, v.ON_PROPERTY, v.SOME_VALUES_FROM),
    e.DataAllValuesFrom: (RESTRICTION, v.ON_PROPERTY, v.ALL_VALUES_FROM),
    e.DataHasValue: (RESTRICTION, v.ON_PROPERTY, v.HAS_VALUE),
    swrl.ClassAtom: (SWRL + "ClassAtom", v.CLASS_PREDICATE, v.ARGUMENT1),
    swrl.DataRangeAtom: (SWRL + "DataRangeAtom", v.DATA_RANGE, v.ARGUMENT1),
    swrl.ObjectPropertyAtom: (v.OBJECT_ATOM, v.PROPERTY_PREDICATE, v.ARGUMENT1, v.ARGUMENT2),
    swrl.DataPropertyAtom: (v.DATA_ATOM, v.PROPERTY_PREDICATE, v.ARGUMENT1, v.ARGUMENT2),
    swrl.SameIndividualAtom: (v.SAME_ATOM, v.ARGUMENT1, v.ARGUMENT2),
    swrl.DifferentIndividualsAtom: (v.DIFFERENT_ATOM, v.ARGUMENT1, v.ARGUMENT2),
    swrl.BuiltInAtom: (SWRL + "BuiltinAtom", v.BUILTIN, v.ARGUMENTS),
}
# The predicate of the number, that of the filler, and the filler that goes unwritten.
_CARDINALITIES: dict[type, tuple[str, str, str]] = {
    e.ObjectMinCardinality: (v.MIN, v.ON_CLASS, THING),
    e.ObjectMaxCardinality: (v.MAX, v.ON_CLASS, THING),
    e.ObjectExactCardinality: (v.EXACT, v.ON_CLASS, THING),
    e.DataMinCardinality: (v.MIN, v.ON_DATA_RANGE, LITERAL),
    e.DataMaxCardinality: (v.MAX, v.ON_DATA_RANGE, LITERAL),
    e.DataExactCardinality: (v.EXACT, v.ON_DATA_RANGE, LITERAL),
}
_QUALIFIED = {plain: qualified for qualified, plain in v.QUALIFIED.items()}


class Graph:
    """Collects triples. A blank node is a number, which no two stanzas share unless it is an anonymous individual."""

    def __init__(self) -> None:
        self.triples: list[Triple] = []
        self._numbers = count(1)

    def blank(self, type_: str | None, pairs: Iterable[tuple[str, Any]] = ()) -> int:
        node = next(self._numbers)
        if type_:
            self.triples.append((node, v.TYPE, type_))
        for predicate, value in pairs:
            self.triples.append((node, predicate, self.term(value)))
        return node

    def sequence(self, members: Sequence[Any], type_: str | None = None) -> Node:
        head: Node = v.NIL
        for term in reversed([self.term(member) for member in members]):
            head = self.blank(type_, ((v.FIRST, term), (v.REST, head)))
        return head

    def term(self, part: Any) -> Term:
        """The node of any part of an axiom. A term stands for itself."""
        match part:
            case str() | int() | e.Literal():
                return part
            case tuple():
                return self.sequence(part)
            case swrl.Variable(iri):
                self.triples.append((iri, v.TYPE, v.VARIABLE))
                return iri
            case e.ObjectInverseOf(property):
                return self.blank(None, [(v.INVERSE_OF, property)])
            case e.ObjectHasSelf(property):
                true = e.Literal("true", XSD + "boolean")
                return self.blank(RESTRICTION, [(v.ON_PROPERTY, property), (v.HAS_SELF, true)])
            case e.DatatypeRestriction(datatype, facets):
                limits = tuple(self.blank(None, [facet]) for facet in facets)
                return self.blank(DATATYPE, [(v.ON_DATATYPE, datatype), (v.WITH_RESTRICTIONS, limits)])
            case swrl.ObjectPropertyAtom(e.ObjectInverseOf(property), subject, target):
                return self.term(swrl.ObjectPropertyAtom(property, target, subject))
        if type(part) in _CARDINALITIES:
            key, on, anything = _CARDINALITIES[type(part)]
            number = e.Literal(str(part.number), XSD + "nonNegativeInteger")
            counting = [(key, number)] if part.filler == anything else [(_QUALIFIED[key], number), (on, part.filler)]
            return self.blank(RESTRICTION, [(v.ON_PROPERTY, part.property), *counting])
        type_, *predicates = _NODES[type(part)]
        return self.blank(type_, zip(predicates, arguments(part), strict=True))


def arguments(tree: Any) -> list[Any]:
    return [getattr(tree, name) for name in tree.__match_args__]
