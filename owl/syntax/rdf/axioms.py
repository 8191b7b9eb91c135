"""From one triple, or one node that stands for an axiom, to axioms: "OWL 2 Mapping to RDF Graphs", section 3.2.5."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from elc.base.diagnostics import Severity
from elc.owl import axioms as a
from elc.owl.axioms import AnnotationAxiom, Axiom, Declaration, Kind
from elc.owl.expressions import Literal, ObjectProperty
from elc.owl.syntax.rdf import vocabulary as v
from elc.owl.syntax.rdf.expressions import Expressions, UnreadableError, mismatch
from elc.owl.syntax.rdf.kinds import ANNOTATION, DATA, OBJECT, is_construct
from elc.owl.syntax.rdf.triples import Node, Term
from elc.owl.vocabulary import NOTHING, THING, is_reserved

Statement: TypeAlias = Axiom | AnnotationAxiom | Declaration
Translation: TypeAlias = Callable[[Expressions, Node, Term], Sequence[Statement]]

CHARACTERISTICS: dict[Term, Callable[[ObjectProperty], Axiom]] = dict(
    zip(
        v.OBJECT_CHARACTERISTICS,
        (
            a.InverseFunctionalObjectProperty,
            a.ReflexiveObjectProperty,
            a.IrreflexiveObjectProperty,
            a.SymmetricObjectProperty,
            a.AsymmetricObjectProperty,
            a.TransitiveObjectProperty,
        ),
        strict=True,
    )
)


def translation(predicate: str) -> Translation:
    """The function that reads the triples of a predicate."""
    return _TRANSLATIONS.get(predicate) or partial(_assertion, predicate)


def annotation_value(reader: Expressions, term: Term) -> str | Literal:
    return reader.anonymous(term) if isinstance(term, int) else term


def _type(reader: Expressions, subject: Node, type_: Term) -> Sequence[Statement]:
    if isinstance(type_, str) and is_reserved(type_):
        if type_ in v.DECLARATIONS:
            return [Declaration(v.DECLARATIONS[type_], subject)] if isinstance(subject, str) else []
        if type_ in v.MARKER_TYPES:
            return []
        if type_ in CHARACTERISTICS:
            return [CHARACTERISTICS[type_](reader.object_property(subject))]
        if type_ == v.FUNCTIONAL:
            return [
                a.FunctionalDataProperty(reader.data_property(subject))
                if kind is DATA
                else a.FunctionalObjectProperty(reader.object_property(subject))
                for kind in _logical_kinds(reader, subject)
            ]
        if type_ not in (THING, v.RESOURCE, NOTHING) and type_ not in reader.signature.entities[Kind.CLASS]:
            raise UnreadableError(f"{reader.graph.show_term(type_)} is not a type that OWL 2 knows")
    return [a.ClassAssertion(reader.class_expression(type_), reader.individual(subject))]


def _assertion(predicate: str, reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    kinds, signature = reader.kinds(predicate), reader.signature
    if not kinds:
        raise UnreadableError(f"{reader.graph.show_term(predicate)} is not a predicate that OWL 2 knows")
    if kinds == (ANNOTATION,) or (
        predicate in signature.guessed and (signature.is_schema(subject) or is_construct(reader.graph, subject))
    ):
        name = reader.anonymous(subject) if isinstance(subject, int) else subject
        return [a.AnnotationAssertion(predicate, name, annotation_value(reader, value))]
    if isinstance(value, Literal):
        return [a.DataPropertyAssertion(reader.data_property(predicate), reader.individual(subject), value)]
    property_ = reader.object_property(predicate)
    return [a.ObjectPropertyAssertion(property_, reader.individual(subject), reader.individual(value))]


def _subclass(reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    return [a.SubClassOf(reader.class_expression(subject), reader.class_expression(value))]


def _is_datatype(reader: Expressions, term: Term) -> bool:
    return isinstance(term, str) and bool(reader.signature.is_datatype(term))


def _equivalent_class(reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    for name, definition in ((subject, value), (value, subject)):
        if isinstance(name, str) and _is_datatype(reader, name) and not v.is_built_in_datatype(name):
            reader.declared[Kind.DATATYPE].add(name)
            return [a.DatatypeDefinition(name, reader.data_range(definition))]
    return [a.EquivalentClasses((reader.class_expression(subject), reader.class_expression(value)))]


def _named_boolean(key: str, reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    """OWL 1 puts the operator on the class itself."""
    if isinstance(subject, str) and _is_datatype(reader, subject):
        return [a.DatatypeDefinition(subject, reader.data_boolean(key, value))]
    return [a.EquivalentClasses((reader.class_expression(subject), reader.boolean(key, value)))]


def _disjoint_with(reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    return [a.DisjointClasses((reader.class_expression(subject), reader.class_expression(value)))]


def _disjoint_union(reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    whole = reader.class_expression(subject) if isinstance(subject, str) else None
    if not isinstance(whole, str):
        raise UnreadableError("owl:disjointUnionOf needs a named class")
    operands = tuple(map(reader.class_expression, reader.items(value)))
    if len(operands) < 2:
        return [a.EquivalentClasses((whole, operands[0] if operands else NOTHING))]
    return [a.DisjointUnion(whole, operands)]


def _has_key(reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    items = reader.items(value)
    if not items or any(len(reader.kinds(item)) > 1 for item in items):
        raise UnreadableError("a key needs properties, each of one kind")
    objects = tuple(reader.object_property(item) for item in items if reader.kinds(item) != (DATA,))
    data = tuple(reader.data_property(item) for item in items if reader.kinds(item) == (DATA,))
    return [a.HasKey(reader.class_expression(subject), objects, data)]


def _logical_kinds(reader: Expressions, *properties: Term) -> list[Kind]:
    """The kinds that all these properties have. One that is of both kinds gets an axiom for each."""
    kinds = [reader.kinds(property_) for property_ in properties]
    if shared := [kind for kind in (OBJECT, DATA) if all(kind in own for own in kinds)]:
        return shared
    if all(own == (ANNOTATION,) for own in kinds):
        raise UnreadableError("OWL has no such axiom for annotation properties", severity=Severity.INFO)
    if not all(kinds):
        raise UnreadableError("OWL 2 allows no axiom about its own vocabulary")
    raise mismatch("the properties are of different kinds")


def _subproperty(reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    if v.DRAFT_PROPERTY_CHAIN in reader.fields(subject) and not isinstance(value, Literal):
        return _chain(reader, value, reader.field(subject, v.DRAFT_PROPERTY_CHAIN))
    if isinstance(subject, str) and isinstance(value, str) and reader.kinds(value) == (ANNOTATION,):
        if reader.kinds(subject) == (ANNOTATION,):
            return [a.SubAnnotationPropertyOf(subject, value)]
        if reader.kinds(subject):
            reason = "the super-property is an annotation property, so nothing follows"
            raise UnreadableError(reason, "kind-mismatch", Severity.INFO)
    return [
        a.SubDataPropertyOf(reader.data_property(subject), reader.data_property(value))
        if kind is DATA
        else a.SubObjectPropertyOf((reader.object_property(subject),), reader.object_property(value))
        for kind in _logical_kinds(reader, subject, value)
    ]


def _chain(reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    if not (chain := tuple(map(reader.object_property, reader.items(value)))):
        raise UnreadableError("a property chain is empty")
    return [a.SubObjectPropertyOf(chain, reader.object_property(subject))]


def _equivalent_properties(reader: Expressions, *properties: Term) -> Sequence[Statement]:
    return [
        a.EquivalentDataProperties(tuple(map(reader.data_property, properties)))
        if kind is DATA
        else a.EquivalentObjectProperties(tuple(map(reader.object_property, properties)))
        for kind in _logical_kinds(reader, *properties)
    ]


def _disjoint_properties(reader: Expressions, *properties: Term) -> Sequence[Statement]:
    return [
        a.DisjointDataProperties(tuple(map(reader.data_property, properties)))
        if kind is DATA
        else a.DisjointObjectProperties(tuple(map(reader.object_property, properties)))
        for kind in _logical_kinds(reader, *properties)
    ]


def _inverse(reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    return [a.InverseObjectProperties(reader.object_property(subject), reader.object_property(value))]


def _annotation_bound(value: Term) -> str:
    if not isinstance(value, str):
        raise UnreadableError("the domain or range of an annotation property must be an IRI", severity=Severity.INFO)
    return value


def _domain(reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    if isinstance(subject, str) and reader.kinds(subject) == (ANNOTATION,):
        return [a.AnnotationPropertyDomain(subject, _annotation_bound(value))]
    return [
        a.DataPropertyDomain(reader.data_property(subject), reader.class_expression(value))
        if kind is DATA
        else a.ObjectPropertyDomain(reader.object_property(subject), reader.class_expression(value))
        for kind in _logical_kinds(reader, subject)
    ]


def _range(reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    if isinstance(subject, str) and reader.kinds(subject) == (ANNOTATION,):
        return [a.AnnotationPropertyRange(subject, _annotation_bound(value))]
    if reader.is_data(subject, value):
        return [a.DataPropertyRange(reader.data_property(subject), reader.data_range(value))]
    return [a.ObjectPropertyRange(reader.object_property(subject), reader.class_expression(value))]


def _same(reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    if reader.signature.is_schema(subject) and reader.signature.is_schema(value):
        message = "owl:sameAs is read as between individuals; use owl:equivalentClass or owl:equivalentProperty"
        reader.report("kind-mismatch", message, reader.graph.show(subject, v.SAME_AS, value), Severity.INFO)
    return [a.SameIndividual((reader.individual(subject), reader.individual(value)))]


def _different(reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    return [a.DifferentIndividuals((reader.individual(subject), reader.individual(value)))]


def _header(reader: Expressions, subject: Node, value: Term) -> Sequence[Statement]:
    if isinstance(value, int):
        raise UnreadableError("a blank node stands where the IRI of an ontology belongs")
    return []


_TRANSLATIONS: dict[str, Translation] = {
    v.TYPE: _type,
    v.SUBCLASS_OF: _subclass,
    v.EQUIVALENT_CLASS: _equivalent_class,
    v.DISJOINT_WITH: _disjoint_with,
    v.DISJOINT_UNION_OF: _disjoint_union,
    v.HAS_KEY: _has_key,
    v.SUBPROPERTY_OF: _subproperty,
    v.PROPERTY_CHAIN_AXIOM: _chain,
    v.EQUIVALENT_PROPERTY: _equivalent_properties,
    v.PROPERTY_DISJOINT_WITH: _disjoint_properties,
    v.INVERSE_OF: _inverse,
    v.DOMAIN: _domain,
    v.RANGE: _range,
    v.SAME_AS: _same,
    v.DIFFERENT_FROM: _different,
    v.IMPORTS: _header,
    v.VERSION_IRI: _header,
    **{key: partial(_named_boolean, key) for key in v.BOOLEANS},
}


def node_axiom(reader: Expressions, node: Node, type_: Term) -> Sequence[Statement]:
    """The axiom of a node with the type of a negative assertion, or of all different or all disjoint."""
    if type_ == v.NEGATIVE_ASSERTION:
        return [_negative_assertion(reader, node)]
    key = v.DISTINCT_MEMBERS if v.DISTINCT_MEMBERS in reader.fields(node) else v.MEMBERS
    members = reader.items(reader.field(node, key))
    found: Sequence[Statement]
    if type_ == v.ALL_DIFFERENT:
        found = [a.DifferentIndividuals(tuple(map(reader.individual, members)))]
    elif type_ == v.ALL_DISJOINT_CLASSES:
        found = [a.DisjointClasses(tuple(map(reader.class_expression, members)))]
    else:
        found = _disjoint_properties(reader, *members)
    return found if len(members) > 1 else []


def _negative_assertion(reader: Expressions, node: Node) -> Axiom:
    subject = reader.individual(reader.field(node, v.SOURCE_INDIVIDUAL))
    property_ = reader.field(node, v.ASSERTION_PROPERTY)
    if v.TARGET_VALUE in reader.fields(node):
        value = reader.literal(reader.field(node, v.TARGET_VALUE))
        return a.NegativeDataPropertyAssertion(reader.data_property(property_), subject, value)
    target = reader.individual(reader.field(node, v.TARGET_INDIVIDUAL))
    return a.NegativeObjectPropertyAssertion(reader.object_property(property_), subject, target)


def named_definition(reader: Expressions, name: str) -> Sequence[Statement]:
    """A restriction or a data range whose node has an IRI, as OWL 1 allows."""
    if reader.fields(name).keys() & {v.ON_DATATYPE, v.DATATYPE_COMPLEMENT_OF}:
        return [a.DatatypeDefinition(name, reader.data_definition(name))]
    return [a.EquivalentClasses((reader.class_expression(name), reader.definition(name)))]
