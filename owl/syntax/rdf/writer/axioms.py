"""From axioms, rules and annotations to triples: "OWL 2 Mapping to RDF Graphs", section 2."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from elc.owl import axioms as a
from elc.owl.axioms import Annotation, Kind
from elc.owl.expressions import ObjectInverseOf
from elc.owl.swrl import Rule
from elc.owl.syntax.assembly import Statement
from elc.owl.syntax.outline import Outline
from elc.owl.syntax.rdf import vocabulary as v
from elc.owl.syntax.rdf.axioms import CHARACTERISTICS
from elc.owl.syntax.rdf.triples import Node, Triple
from elc.owl.syntax.rdf.writer.expressions import CLASS, DATATYPE, Graph, arguments
from elc.owl.vocabulary import OWL, SWRL

_DECLARED = {
    Kind.CLASS: CLASS,
    Kind.DATATYPE: DATATYPE,
    Kind.OBJECT_PROPERTY: OWL + "ObjectProperty",
    Kind.DATA_PROPERTY: OWL + "DatatypeProperty",
    Kind.ANNOTATION_PROPERTY: OWL + "AnnotationProperty",
    Kind.INDIVIDUAL: OWL + "NamedIndividual",
}
_TYPES: dict[object, object] = {
    **{axiom: type_ for type_, axiom in CHARACTERISTICS.items()},
    a.FunctionalObjectProperty: v.FUNCTIONAL,
    a.FunctionalDataProperty: v.FUNCTIONAL,
}
# What stands between the two fields of an axiom.
_BETWEEN: dict[type, str] = {
    a.SubClassOf: v.SUBCLASS_OF,
    a.DisjointUnion: v.DISJOINT_UNION_OF,
    a.DatatypeDefinition: v.EQUIVALENT_CLASS,
    a.InverseObjectProperties: v.INVERSE_OF,
    **dict.fromkeys((a.SubDataPropertyOf, a.SubAnnotationPropertyOf), v.SUBPROPERTY_OF),
    **dict.fromkeys((a.ObjectPropertyDomain, a.DataPropertyDomain, a.AnnotationPropertyDomain), v.DOMAIN),
    **dict.fromkeys((a.ObjectPropertyRange, a.DataPropertyRange, a.AnnotationPropertyRange), v.RANGE),
}
# What stands between two members of a list, and the type of the node for a longer one if it is no equivalence.
_AMONG: dict[type, tuple[str, str | None]] = {
    a.EquivalentClasses: (v.EQUIVALENT_CLASS, None),
    a.EquivalentObjectProperties: (v.EQUIVALENT_PROPERTY, None),
    a.EquivalentDataProperties: (v.EQUIVALENT_PROPERTY, None),
    a.SameIndividual: (v.SAME_AS, None),
    a.DisjointClasses: (v.DISJOINT_WITH, v.ALL_DISJOINT_CLASSES),
    a.DisjointObjectProperties: (v.PROPERTY_DISJOINT_WITH, v.ALL_DISJOINT_PROPERTIES),
    a.DisjointDataProperties: (v.PROPERTY_DISJOINT_WITH, v.ALL_DISJOINT_PROPERTIES),
    a.DifferentIndividuals: (v.DIFFERENT_FROM, v.ALL_DIFFERENT),
}


def stanzas(outline: Outline) -> Iterator[tuple[Node, list[Triple]]]:
    """The subject and triples of the header, and then of each stanza. An anonymous individual keeps its `_:` name."""
    graph = Graph()
    ontology = outline.iri or graph.blank(None)
    graph.triples.append((ontology, v.TYPE, v.ONTOLOGY))
    graph.triples += [(ontology, v.VERSION_IRI, iri) for iri in [outline.version_iri] if iri]
    graph.triples += [(ontology, v.IMPORTS, iri) for iri in outline.imports]
    _annotate(graph, ontology, outline.annotations)
    yield ontology, graph.triples
    for iri, stanza in outline.stanzas:
        graph.triples = []
        for statement, annotations in stanza:
            if (node := _own_node(graph, statement)) is not None:
                _annotate(graph, node, annotations)
                continue
            for subject, predicate, value in _main_triples(statement):
                _state(graph, (graph.term(subject), predicate, graph.term(value)), annotations, v.AXIOM)
        yield iri or graph.triples[-1][0], list(dict.fromkeys(graph.triples))


def _state(graph: Graph, triple: Any, annotations: Sequence[Annotation], type_: str) -> None:
    graph.triples.append(triple)
    if annotations:
        _annotate(graph, graph.blank(type_, zip(v.REIFICATION, triple, strict=True)), annotations)


def _annotate(graph: Graph, node: Node, annotations: Sequence[Annotation]) -> None:
    for annotation in annotations:
        _state(graph, (node, annotation.property, annotation.value), annotation.annotations, v.ANNOTATION)


def _own_node(graph: Graph, statement: Statement) -> Node | None:
    """Adds an axiom that is a node rather than a triple."""
    if type(statement) in _AMONG:
        (members,), (_, type_) = arguments(statement), _AMONG[type(statement)]
        # OWL 2 admits either for individuals, and the OWL API loses the axiom's annotations with owl:members.
        key = v.DISTINCT_MEMBERS if type_ == v.ALL_DIFFERENT else v.MEMBERS
        return graph.blank(type_, [(key, members)]) if type_ and len(members) > 2 else None
    match statement:
        case a.NegativeObjectPropertyAssertion() | a.NegativeDataPropertyAssertion():
            target = v.TARGET_VALUE if isinstance(statement, a.NegativeDataPropertyAssertion) else v.TARGET_INDIVIDUAL
            keys = v.ASSERTION_PROPERTY, v.SOURCE_INDIVIDUAL, target
            return graph.blank(v.NEGATIVE_ASSERTION, zip(keys, arguments(statement), strict=True))
        case Rule(body, head):
            lists = [graph.sequence(atoms, SWRL + "AtomList") for atoms in (body, head)]
            return graph.blank(v.IMP, zip((v.BODY, v.HEAD), lists, strict=True))
    return None


def _main_triples(statement: Statement) -> Sequence[tuple[Any, str, Any]]:
    """The subjects and objects are still expressions."""
    match statement:
        case a.AnnotationAssertion(property, subject, value) | a.DataPropertyAssertion(property, subject, value):
            return [(subject, property, value)]
        case a.Declaration(kind, iri):
            return [(iri, v.TYPE, _DECLARED[kind])]
        case a.ClassAssertion(type_, individual):
            return [(individual, v.TYPE, type_)]
        case a.ObjectPropertyAssertion(link, source, target):
            return [(source, link, target) if isinstance(link, str) else (target, link.property, source)]
        case a.SubObjectPropertyOf((lower,), upper):
            return [(lower, v.SUBPROPERTY_OF, upper)]
        case a.SubObjectPropertyOf(chain, upper):
            return [(upper, v.PROPERTY_CHAIN_AXIOM, chain)]
        case a.HasKey(keyed, object_properties, data_properties):
            return [(keyed, v.HAS_KEY, object_properties + data_properties)]
        # owl:inverseOf also spells an inverse expression, so readers confuse the two where they meet.
        case a.InverseObjectProperties(ObjectInverseOf(first), ObjectInverseOf(second)):
            return [(first, v.INVERSE_OF, second)]
        case a.InverseObjectProperties(ObjectInverseOf(first), other) | a.InverseObjectProperties(
            other, ObjectInverseOf(first)
        ):
            return [(first, v.EQUIVALENT_PROPERTY, other)]
    parts = arguments(statement)
    if type(statement) in _AMONG:
        return [(left, _AMONG[type(statement)][0], right) for left, right in pairwise(parts[0])]
    if type(statement) in _TYPES:
        return [(parts[0], v.TYPE, _TYPES[type(statement)])]
    return [(parts[0], _BETWEEN[type(statement)], parts[1])]
