"""Writes the random ontologies in other syntaxes, sharing no code with the readers."""

from dataclasses import fields

import rdflib
from random_ontologies import CLASSES, DATA, INDIVIDUALS, ROLES
from rdflib import OWL, RDF, RDFS, BNode, URIRef

from elc.owl import axioms as a
from elc.owl import expressions as e
from elc.owl.vocabulary import NOTHING, THING, TOP_OBJECT_PROPERTY

DECLARED = {"Class": CLASSES, "ObjectProperty": ROLES, "DataProperty": DATA, "NamedIndividual": INDIVIDUALS}
TAGS = {iri: tag for tag, iris in DECLARED.items() for iri in iris}
TAGS |= {THING: "Class", NOTHING: "Class", TOP_OBJECT_PROPERTY: "ObjectProperty"}


def owl_xml(axioms):
    def element(node):
        match node:
            case str():
                return f'<{TAGS[node]} IRI="{node}"/>'
            case tuple():
                return "".join(map(element, node))
            case e.Literal(lexical, datatype):
                return f'<Literal datatypeIRI="{datatype}">{lexical}</Literal>'
            case a.SubObjectPropertyOf(chain, result) if len(chain) > 1:
                inner = f"<ObjectPropertyChain>{element(chain)}</ObjectPropertyChain>{element(result)}"
            case _:
                inner = element(tuple(getattr(node, field.name) for field in fields(node)))
        return f"<{type(node).__name__}>{inner}</{type(node).__name__}>"

    declarations = [f"<Declaration>{element(iri)}</Declaration>" for iris in DECLARED.values() for iri in iris]
    return "\n".join([f'<Ontology xmlns="{OWL}">', *declarations, *map(element, axioms), "</Ontology>"])


def manchester(axioms):
    def show(node, between=", "):
        match node:
            case str():
                return f"<{node}>"
            case tuple():
                return between.join(map(show, node))
            case e.Literal(lexical, datatype):
                return f'"{lexical}"^^<{datatype}>'
            case e.ObjectIntersectionOf(operands) | e.ObjectUnionOf(operands):
                return f"({show(operands, ' or ' if isinstance(node, e.ObjectUnionOf) else ' and ')})"
            case e.ObjectComplementOf(operand):
                return f"(not {show(operand)})"
            case e.ObjectOneOf(individuals):
                return "{" + show(individuals) + "}"
            case e.ObjectSomeValuesFrom(role, filler):
                return f"({show(role)} some {show(filler)})"
            case e.ObjectHasValue(role, value) | e.DataHasValue(role, value):
                return f"({show(role)} value {show(value)})"
            case e.ObjectHasSelf(role):
                return f"({show(role)} Self)"

    def frame(axiom):
        match axiom:
            case a.SubClassOf(lower, upper):
                return f"Class: {show(lower)} SubClassOf: {show(upper)}"
            case a.SubObjectPropertyOf((lower,), upper):
                return f"ObjectProperty: {show(lower)} SubPropertyOf: {show(upper)}"
            case a.SubObjectPropertyOf(chain, result):
                return f"ObjectProperty: {show(result)} SubPropertyChain: {show(chain, ' o ')}"
            case a.TransitiveObjectProperty(role) | a.ReflexiveObjectProperty(role):
                return f"ObjectProperty: {show(role)} Characteristics: {type(axiom).__name__.partition('Object')[0]}"
            case a.ObjectPropertyDomain(role, concept) | a.DataPropertyDomain(role, concept):
                return f"{TAGS[role]}: {show(role)} Domain: {show(concept)}"
            case a.ObjectPropertyRange(role, concept):
                return f"ObjectProperty: {show(role)} Range: {show(concept)}"
            case a.SubDataPropertyOf(lower, upper):
                return f"DataProperty: {show(lower)} SubPropertyOf: {show(upper)}"
            case a.ClassAssertion(concept, individual):
                return f"Individual: {show(individual)} Types: {show(concept)}"
            case a.ObjectPropertyAssertion(role, subject, value) | a.DataPropertyAssertion(role, subject, value):
                return f"Individual: {show(subject)} Facts: {show(role)} {show(value)}"
            case a.NegativeObjectPropertyAssertion(role, subject, value):
                return f"Individual: {show(subject)} Facts: not {show(role)} {show(value)}"
        return f"{type(axiom).__name__}: {show(getattr(axiom, fields(axiom)[0].name))}"

    declarations = [f"{tag.removeprefix('Named')}: <{iri}>" for tag, iris in DECLARED.items() for iri in iris]
    return "\n".join(["Ontology: <http://example.org/t>", *declarations, *map(frame, axioms)])


def rdf_graph(axioms):
    graph = rdflib.Graph()

    def blank(kind, **links):
        subject = BNode()
        graph.add((subject, RDF.type, OWL[kind]))
        for name, value in links.items():
            graph.add((subject, OWL[name], term(value)))
        return subject

    def term(node):
        match node:
            case str():
                return URIRef(node)
            case bool():
                return rdflib.Literal(node)
            case tuple():
                return rdflib.collection.Collection(graph, BNode(), list(map(term, node))).uri
            case e.Literal(lexical, datatype):
                return rdflib.Literal(lexical, datatype=datatype)
            case e.ObjectIntersectionOf(operands):
                return blank("Class", intersectionOf=operands)
            case e.ObjectUnionOf(operands):
                return blank("Class", unionOf=operands)
            case e.ObjectComplementOf(operand):
                return blank("Class", complementOf=operand)
            case e.ObjectOneOf(individuals):
                return blank("Class", oneOf=individuals)
            case e.ObjectSomeValuesFrom(role, filler):
                return blank("Restriction", onProperty=role, someValuesFrom=filler)
            case e.ObjectHasValue(role, value) | e.DataHasValue(role, value):
                return blank("Restriction", onProperty=role, hasValue=value)
            case e.ObjectHasSelf(role):
                return blank("Restriction", onProperty=role, hasSelf=True)

    def triple(axiom):
        match axiom:
            case a.SubClassOf(lower, upper):
                return lower, RDFS.subClassOf, upper
            case a.EquivalentClasses((first, second)):
                return first, OWL.equivalentClass, second
            case a.SubObjectPropertyOf((lower,), upper) | a.SubDataPropertyOf(lower, upper):
                return lower, RDFS.subPropertyOf, upper
            case a.SubObjectPropertyOf(chain, result):
                return result, OWL.propertyChainAxiom, chain
            case a.TransitiveObjectProperty(role) | a.ReflexiveObjectProperty(role):
                return role, RDF.type, OWL[type(axiom).__name__.replace("Object", "")]
            case a.ObjectPropertyDomain(role, concept) | a.DataPropertyDomain(role, concept):
                return role, RDFS.domain, concept
            case a.ObjectPropertyRange(role, concept):
                return role, RDFS.range, concept
            case a.ClassAssertion(concept, individual):
                return individual, RDF.type, concept
            case a.ObjectPropertyAssertion(role, subject, value) | a.DataPropertyAssertion(role, subject, value):
                return subject, role, value
            case a.SameIndividual((first, second)):
                return first, OWL.sameAs, second

    for axiom in axioms:
        match axiom:
            case a.DisjointClasses(members):
                blank("AllDisjointClasses", members=members)
            case a.DifferentIndividuals(members):
                blank("AllDifferent", members=members)
            case a.NegativeObjectPropertyAssertion(role, subject, value):
                links = {"sourceIndividual": subject, "assertionProperty": role, "targetIndividual": value}
                blank("NegativePropertyAssertion", **links)
            case _:
                graph.add(tuple(map(term, triple(axiom))))
    for tag, iris in DECLARED.items():
        for iri in iris:
            graph.add((URIRef(iri), RDF.type, OWL[tag.replace("Data", "Datatype")]))
    return graph
