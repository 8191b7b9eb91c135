"""Terms from the drafts of OWL 2 give the axioms that today's terms do."""

import pytest
import rdflib
from reader_samples import HEADER

import elc
from elc.owl.dataset import read_file, read_graph

DECLARED = """
    @prefix owl11: <http://www.w3.org/2006/12/owl11#> . @prefix owl2: <http://www.w3.org/2006/12/owl2#> .
    :r a owl:ObjectProperty . :s a owl:ObjectProperty . :d a owl:DatatypeProperty . :A a owl:Class . :B a owl:Class .
"""
NEGATIVE = "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual :i ; owl:assertionProperty"
CURRENT = {
    ":r a owl:AntisymmetricProperty": ":r a owl:AsymmetricProperty",
    ":r a owl11:AntisymmetricProperty": ":r a owl:AsymmetricProperty",
    ":r a owl2:IrreflexiveProperty": ":r a owl:IrreflexiveProperty",
    ":T a owl:Datatype ; owl:equivalentClass xsd:int": ":T a rdfs:Datatype ; owl:equivalentClass xsd:int",
    ":d a owl:FunctionalDataProperty ; owl:dataPropertyDomain :A": ":d a owl:FunctionalProperty ; rdfs:domain :A",
    ":r owl11:disjointObjectProperties :s": ":r owl:propertyDisjointWith :s",
    ":r owl:subObjectPropertyOf :s": ":r rdfs:subPropertyOf :s",
    ":A rdfs:subClassOf [ a owl:SelfRestriction ; owl:onProperty :r ]": (
        ":A rdfs:subClassOf [ owl:hasSelf true ; owl:onProperty :r ]"
    ),
    ":A rdfs:subClassOf [ a owl:ObjectRestriction ; owl:onProperty :r ; owl:maxCardinality 1 ; owl:valuesFrom :B ]": (
        ":A rdfs:subClassOf [ owl:onProperty :r ; owl:maxQualifiedCardinality 1 ; owl:onClass :B ]"
    ),
    ":d rdfs:range [ owl:dataComplementOf xsd:int ]": ":d rdfs:range [ owl:datatypeComplementOf xsd:int ]",
    ":d rdfs:range [ owl:onDatatype xsd:int ; owl:withRestrictions ([ owl:minInclusive 3 ]) ]": (
        ":d rdfs:range [ owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:minInclusive 3 ]) ]"
    ),
    "[] a owl:NegativeObjectPropertyAssertion ; owl:subject :i ; owl:predicate :r ; owl:object :j": (
        f"{NEGATIVE} :r ; owl:targetIndividual :j"
    ),
    "[] a owl11:NegativeDataPropertyAssertion ; rdf:subject :i ; rdf:predicate :d ; rdf:object 3": (
        f"{NEGATIVE} :d ; owl:targetValue 3"
    ),
}


@pytest.fixture
def written(tmp_path):
    def written(turtle):
        path = tmp_path / "tea.ttl"
        path.write_text(f"{HEADER}{DECLARED}{turtle} .", encoding="utf-8")
        return path

    return written


@pytest.mark.parametrize("legacy", CURRENT)
def test_a_legacy_term_is_read_as_the_current_one(written, legacy):
    expected = read_file(written(CURRENT[legacy]))
    assert expected.axioms and not expected.diagnostics
    path = written(legacy)
    for document in (read_file(path), read_graph(rdflib.Graph().parse(path))):
        assert (set(document.axioms), document.declared) == (set(expected.axioms), expected.declared)
        assert {(found.code, found.severity) for found in document.diagnostics} == {("legacy-term", "info")}


def test_an_unknown_term_of_a_draft_is_not_passed_over(written):
    assert "unparsed-triple" in [found.code for found in read_file(written(":r owl11:invented :s")).diagnostics]


def test_a_term_that_the_file_declares_is_its_own(written):
    document = read_file(written("owl:Datatype a owl:Class . :i a owl:Datatype"))
    assert len(document.axioms) == 1 and not document.diagnostics


def test_the_dataset_is_complete(written):
    with elc.classify(written(":r a owl:AntisymmetricProperty . xsd:int a owl:Datatype . :i :r :j")) as warehouse:
        assert warehouse.sql("SELECT consistent, complete FROM dataset").fetchall() == [(True, True)]
