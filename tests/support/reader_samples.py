"""Samples that several tests of the readers share: each construct in Turtle, and one axiom in each syntax."""

from elc.owl.vocabulary import PREFIXES

X = "http://example.org/tea#"
NAMESPACES = {**PREFIXES, "": X, "dc": "http://purl.org/dc/elements/1.1/"}
HEADER = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in NAMESPACES.items())
DECLARED = ":r a owl:ObjectProperty . :s a owl:ObjectProperty . :d a owl:DatatypeProperty . :e a owl:DatatypeProperty ."
EXPRESSIONS = {
    "owl:intersectionOf (:B :C)": "ObjectIntersectionOf(:B :C)",
    "owl:unionOf (:B [ owl:complementOf :C ])": "ObjectUnionOf(:B ObjectComplementOf(:C))",
    "owl:intersectionOf (:B)": ":B",
    "owl:intersectionOf ()": "owl:Thing",
    "owl:unionOf ()": "owl:Nothing",
    "owl:oneOf (:i :j)": "ObjectOneOf(:i :j)",
    "owl:onProperty :r ; owl:someValuesFrom :B": "ObjectSomeValuesFrom(:r :B)",
    "owl:onProperty [ owl:inverseOf :r ] ; owl:allValuesFrom :B": "ObjectAllValuesFrom(ObjectInverseOf(:r) :B)",
    "owl:onProperty :r ; owl:hasValue :i": "ObjectHasValue(:r :i)",
    "owl:onProperty :r ; owl:hasSelf true": "ObjectHasSelf(:r)",
    "owl:onProperty :r ; owl:minCardinality 2": "ObjectMinCardinality(2 :r)",
    "owl:onProperty :r ; owl:maxQualifiedCardinality 1 ; owl:onClass :B": "ObjectMaxCardinality(1 :r :B)",
    "owl:onProperty :r ; owl:cardinality '3' ; owl:onClass :B": "ObjectExactCardinality(3 :r :B)",
    "owl:onProperty :d ; owl:hasValue 007": 'DataHasValue(:d "007"^^xsd:integer)',
    "owl:onProperty :d ; owl:maxCardinality 1": "DataMaxCardinality(1 :d)",
    "owl:onProperty :d ; owl:qualifiedCardinality 1 ; owl:onDataRange xsd:int": "DataExactCardinality(1 :d xsd:int)",
    "owl:onProperties (:d) ; owl:someValuesFrom xsd:int": "DataSomeValuesFrom(:d xsd:int)",
    "owl:onProperty :d ; owl:allValuesFrom [ a owl:DataRange ; owl:oneOf ('x') ]": (
        'DataAllValuesFrom(:d DataOneOf("x"))'
    ),
    "owl:onProperty :d ; owl:someValuesFrom [ owl:unionOf (xsd:int [ owl:datatypeComplementOf xsd:date ]) ]": (
        "DataSomeValuesFrom(:d DataUnionOf(xsd:int DataComplementOf(xsd:date)))"
    ),
    "owl:onProperty :d; owl:someValuesFrom [ owl:onDatatype xsd:int; owl:withRestrictions ([ xsd:minInclusive 5 ]) ]": (
        'DataSomeValuesFrom(:d DatatypeRestriction(xsd:int xsd:minInclusive "5"^^xsd:integer))'
    ),
}
AXIOMS = {
    **{f":A rdfs:subClassOf [ {turtle} ]": f"SubClassOf(:A {expected})" for turtle, expected in EXPRESSIONS.items()},
    ":A owl:equivalentClass :B ; owl:disjointWith :C": "EquivalentClasses(:A :B) DisjointClasses(:A :C)",
    ":A owl:disjointUnionOf (:B :C)": "DisjointUnion(:A :B :C)",
    "[] a owl:AllDisjointClasses ; owl:members (:A :B :C)": "DisjointClasses(:A :B :C)",
    ":A owl:hasKey (:d :r)": "HasKey(:A (:r) (:d))",
    ":T a rdfs:Datatype ; owl:equivalentClass xsd:int": "DatatypeDefinition(:T xsd:int)",
    ":r rdfs:subPropertyOf :s . :d rdfs:subPropertyOf :e": "SubObjectPropertyOf(:r :s) SubDataPropertyOf(:d :e)",
    ":r owl:propertyChainAxiom (:s :r), (:s)": (
        "SubObjectPropertyOf(ObjectPropertyChain(:s :r) :r) SubObjectPropertyOf(:s :r)"
    ),
    "[ owl:propertyChain (:s :s) ] rdfs:subPropertyOf :r": "SubObjectPropertyOf(ObjectPropertyChain(:s :s) :r)",
    ":r owl:equivalentProperty :s . :d owl:propertyDisjointWith :e": (
        "EquivalentObjectProperties(:r :s) DisjointDataProperties(:d :e)"
    ),
    "[] a owl:AllDisjointProperties ; owl:members (:r :s)": "DisjointObjectProperties(:r :s)",
    ":r owl:inverseOf :s": "InverseObjectProperties(:r :s)",
    ":r rdfs:domain :A ; rdfs:range :B": "ObjectPropertyDomain(:r :A) ObjectPropertyRange(:r :B)",
    ":d rdfs:domain :A ; rdfs:range xsd:int": "DataPropertyDomain(:d :A) DataPropertyRange(:d xsd:int)",
    ":r a owl:FunctionalProperty . :d a owl:FunctionalProperty": (
        "FunctionalObjectProperty(:r) FunctionalDataProperty(:d)"
    ),
    **{
        f":r a owl:{name}Property": f"{name}ObjectProperty(:r)"
        for name in ("InverseFunctional", "Reflexive", "Irreflexive", "Symmetric", "Asymmetric", "Transitive")
    },
    ":i a :A ; :r :j ; :d 'x'@EN": (
        'ClassAssertion(:A :i) ObjectPropertyAssertion(:r :i :j) DataPropertyAssertion(:d :i "x"@en)'
    ),
    ":i owl:sameAs :j ; owl:differentFrom :k": "SameIndividual(:i :j) DifferentIndividuals(:i :k)",
    "[] a owl:AllDifferent ; owl:distinctMembers (:i :j :k)": "DifferentIndividuals(:i :j :k)",
    "[] a owl:NegativePropertyAssertion; owl:sourceIndividual :i; owl:assertionProperty :r; owl:targetIndividual :j": (
        "NegativeObjectPropertyAssertion(:r :i :j)"
    ),
    "[] owl:sourceIndividual :i ; owl:assertionProperty :d ; owl:targetValue 'x'": (
        'NegativeDataPropertyAssertion(:d :i "x")'
    ),
    ":A owl:intersectionOf (:B :C) ; owl:oneOf (:i)": (
        "EquivalentClasses(:A ObjectIntersectionOf(:B :C)) EquivalentClasses(:A ObjectOneOf(:i))"
    ),
    ":A a owl:Restriction ; owl:onProperty :r ; owl:someValuesFrom :B": (
        "EquivalentClasses(:A ObjectSomeValuesFrom(:r :B))"
    ),
    ":A a owl:Class, :B ; :r :C": "ClassAssertion(:B :A) ObjectPropertyAssertion(:r :A :C)",
    ":A rdfs:subClassOf _:x . :B rdfs:subClassOf _:x . _:x owl:complementOf :C": (
        "SubClassOf(:A ObjectComplementOf(:C)) SubClassOf(:B ObjectComplementOf(:C))"
    ),
    ":A owl:unionOf :l . :l a rdf:List ; rdf:first :B ; rdf:rest (:C)": "EquivalentClasses(:A ObjectUnionOf(:B :C))",
    ":A rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom xsd:int ] . :q rdfs:subPropertyOf :p": (
        "SubClassOf(:A DataSomeValuesFrom(:p xsd:int)) SubDataPropertyOf(:q :p)"
    ),
    ":i dc:creator :j . dc:creator a owl:ObjectProperty": "ObjectPropertyAssertion(dc:creator :i :j)",
    ":o a owl:Ontology ; :r :j": "ObjectPropertyAssertion(:r :o :j)",
    ":i dc:creator :j ; rdfs:seeAlso :k": "",
}
RULE = """
:x a swrl:Variable . :y a swrl:Variable .
:steep a swrl:Imp ; rdfs:label "steep it" ; swrla:isRuleEnabled false ;
  swrl:body (
    [ a swrl:ClassAtom ; swrl:classPredicate :A ; swrl:argument1 :x ]
    [ a swrl:IndividualPropertyAtom ; swrl:propertyPredicate :p ; swrl:argument1 :x ; swrl:argument2 :y ]
    [ a swrl:DatavaluedPropertyAtom ; swrl:propertyPredicate :q ; swrl:argument1 :x ; swrl:argument2 :n ]
    [ a swrl:DataRangeAtom ; swrl:dataRange xsd:int ; swrl:argument1 :n ]
    [ a swrl:BuiltinAtom ; swrl:builtin swrlb:lessThan ; swrl:arguments (:n 3) ]
    [ a swrl:DifferentIndividualsAtom ; swrl:argument1 :x ; swrl:argument2 :i ] ) ;
  swrl:head ( [ a swrl:SameIndividualAtom ; swrl:argument1 :x ; swrl:argument2 :y ] ) .
"""
ANNOTATED = """
<http://example.org/tea> a owl:Ontology ; owl:versionIRI <http://example.org/tea/2> ; rdfs:comment "leaves" ;
  owl:imports <http://example.org/a> . <http://example.org/a> a owl:Ontology .
:A a owl:Class ; rdfs:label "Assam"@en ; rdfs:subClassOf [ owl:onProperty :r ; owl:someValuesFrom :B ] .
_:n a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; rdfs:comment "why" ;
  owl:annotatedTarget [ owl:onProperty :r ; owl:someValuesFrom :B ] .
[] a owl:Annotation ; owl:annotatedSource _:n ; owl:annotatedProperty rdfs:comment ; owl:annotatedTarget "why" ;
  rdfs:comment "who" .
"""

T = "http://purl.obolibrary.org/obo/T_"
SUBCLASS = "http://www.w3.org/2000/01/rdf-schema#subClassOf"
SAMPLES = {
    "rdf/xml": f"""<?xml version="1.0" encoding="UTF-8"?>
<!-- tea -->
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
  <rdfs:Class rdf:about="{T}maté"><rdfs:subClassOf rdf:resource="{T}drink"/></rdfs:Class>
</rdf:RDF>""",
    "turtle": f"# tea\nPREFIX : <{T}>\n:maté <{SUBCLASS}> :drink .",
    "n3": f"@prefix : <{T}> .\n:drink is <{SUBCLASS}> of :maté .",
    "n-triples": f"<{T}maté> <{SUBCLASS}> <{T}drink> .",
    "json-ld": f'[\n{{"@id": "{T}maté", "{SUBCLASS}": {{"@id": "{T}drink"}}}}]',
    "owl/xml": f"""<?xml version="1.0"?>
<Ontology xmlns="http://www.w3.org/2002/07/owl#">
  <SubClassOf><Class IRI="{T}maté"/><Class IRI="{T}drink"/></SubClassOf>
</Ontology>""",
    "functional": f"# tea\nPrefix(:=<{T}>)\nOntology(SubClassOf(:maté :drink))",
    "manchester": f"# tea\nPrefix: : <{T}>\nOntology:\nClass: drink\nClass: maté\n  SubClassOf: drink",
    "obo": "! tea\nformat-version: 1.4\n\n[Term]\nid: T:maté\nis_a: T:drink\n",
}
