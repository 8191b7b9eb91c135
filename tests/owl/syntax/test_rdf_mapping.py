"""The mapping from triples to axioms, checked against the same axioms in functional syntax."""

import random
from pathlib import Path

import pyoxigraph
import pytest
import rdflib
from reader_samples import ANNOTATED, AXIOMS, DECLARED, HEADER, NAMESPACES, RULE, X

from elc.base.diagnostics import Severity
from elc.base.errors import InputError
from elc.owl import axioms as a
from elc.owl.axioms import Annotation, Kind
from elc.owl.dataset import read_file, read_graph
from elc.owl.document import Document
from elc.owl.expressions import Literal, ObjectSomeValuesFrom
from elc.owl.swrl import Rule
from elc.owl.syntax.functional.reader import read_functional
from elc.owl.vocabulary import LABEL, LANG_STRING, RDFS, XSD


@pytest.fixture
def read(tmp_path: Path):
    def read(turtle: str, annotations: bool = False) -> Document:
        path = tmp_path / "tea.owl"
        path.write_text(HEADER + turtle, encoding="utf-8")
        return read_file(path, annotations=annotations)

    return read


def functional(text: str) -> set[a.Axiom]:
    prefixes = "".join(f"Prefix({name}:=<{iri}>)" for name, iri in NAMESPACES.items())
    return set(read_functional(f"{prefixes} Ontology({text})", "expected").axioms)


def codes(document: Document) -> list[tuple[str, str]]:
    return sorted({(found.code, found.severity.value) for found in document.diagnostics})


@pytest.mark.parametrize("turtle", AXIOMS)
def test_triples_give_the_axioms_of_functional_syntax(read, turtle):
    document = read(f"{DECLARED} {turtle} .")
    assert set(document.axioms) == functional(AXIOMS[turtle])
    assert document.diagnostics == []


REFUSED = {
    ":A rdfs:subclassOf :B": "unparsed-triple",
    ":A a owl:Klass": "unparsed-triple",
    ":A rdfs:subClassOf [ owl:onProperty :r ]": "unparsed-triple",
    ":A rdfs:subClassOf [ owl:onProperty :r, :s ; owl:someValuesFrom :B ]": "unparsed-triple",
    ":A rdfs:subClassOf [ owl:onProperty :r ; owl:maxQualifiedCardinality 1 ]": "unparsed-triple",
    ":A rdfs:subClassOf [ owl:onProperty :r ; owl:minCardinality -1 ]": "unparsed-triple",
    ":A owl:intersectionOf [ rdf:first :B ]": "unparsed-triple",
    ":r rdfs:subPropertyOf rdf:type": "unparsed-triple",
    ":rule a swrl:Imp ; swrl:body ([ swrl:classPredicate :A ; swrl:argument1 :i ])": "unparsed-triple",
    ":A owl:unionOf _:l . _:l rdf:first :B ; rdf:rest _:l": "cyclic-structure",
    ":A rdfs:subClassOf _:x . _:x owl:complementOf _:x": "cyclic-structure",
    ":i :r 'text'": "kind-mismatch",
    ":r rdfs:subPropertyOf :d": "kind-mismatch",
    ":r rdfs:range xsd:int": "kind-mismatch",
    "{ ?x :r ?y } => { ?y :r ?x }": "unparsed-triple",
    "{ :i :r :j } => { :j :r :i }": "unparsed-triple",
}


@pytest.mark.parametrize("turtle", REFUSED)
def test_what_spells_no_axiom_gets_a_warning(read, turtle):
    document = read(f"{DECLARED} {turtle} .")
    assert document.axioms == []
    assert codes(document) == [(REFUSED[turtle], "warning")]


def test_a_diagnostic_shows_the_triple(read):
    (found,) = read(f"{DECLARED} :A rdfs:subClassOf [ owl:onProperty :r ] .").diagnostics
    assert found.axiom == f"<{X}A> rdfs:subClassOf [ owl:onProperty <{X}r> ]"


def test_a_stray_triple_in_an_expression_is_reported(read):
    document = read(f"{DECLARED} :A rdfs:subClassOf [ owl:onProperty :r ; owl:someValuesFrom :B ; owl:onClass :C ] .")
    assert len(document.axioms) == 1
    assert codes(document) == [("unparsed-triple", "warning")]


def test_an_unused_expression_loses_nothing(read):
    assert codes(read("[] owl:unionOf (:A :B) .")) == [("unused-structure", "info")]


def test_undeclared_properties_keep_facts_about_individuals(read):
    document = read(":i :knows :j ; :age 4 . :A a owl:Class ; :note 'old' ; :age 9 . :k a owl:Thing .")
    assert set(document.axioms) == functional(
        'ObjectPropertyAssertion(:knows :i :j) DataPropertyAssertion(:age :i "4"^^xsd:integer)'
        " ClassAssertion(owl:Thing :k)"
    )
    assert document.declared[Kind.INDIVIDUAL] == {X + "i", X + "j", X + "k"}
    assert document.declared[Kind.DATA_PROPERTY] == {X + "age"}
    assert [(found.code, found.severity) for found in document.diagnostics] == [
        ("undeclared-property", Severity.INFO)
    ] * 3


def test_an_annotation_vocabulary_in_a_restriction_is_logical(read):
    text = ":i dc:title 'x' . :A rdfs:subClassOf [ owl:onProperty dc:title ; owl:maxCardinality 1 ] ."
    expected = functional('DataPropertyAssertion(dc:title :i "x") SubClassOf(:A DataMaxCardinality(1 dc:title))')
    assert set(read(text).axioms) == set(read(text, annotations=True).axioms) == expected


def test_a_rule_with_every_atom(read):
    document = read(RULE)
    (expected,) = functional("""DLSafeRule(
        Body(ClassAtom(:A Variable(:x)) ObjectPropertyAtom(:p Variable(:x) Variable(:y))
             DataPropertyAtom(:q Variable(:x) Variable(:n)) DataRangeAtom(xsd:int Variable(:n))
             BuiltInAtom(swrlb:lessThan Variable(:n) "3"^^xsd:integer) DifferentIndividualsAtom(Variable(:x) :i))
        Head(SameIndividualAtom(Variable(:x) Variable(:y))))""")
    assert document.axioms == [Rule(expected.body, expected.head, enabled=False)]
    assert document.axioms[0].name == "steep it"
    assert document.declared[Kind.INDIVIDUAL] == {X + "i"}
    assert codes(document) == [("undeclared-variable", "info")]


@pytest.mark.parametrize("annotations", [False, True])
def test_header_labels_and_annotations(read, annotations):
    document = read(DECLARED + ANNOTATED, annotations)
    axiom = a.SubClassOf(X + "A", ObjectSomeValuesFrom(X + "r", X + "B"))
    label, comment = Literal("Assam", LANG_STRING, "en"), RDFS + "comment"
    assert (document.iri, document.version_iri) == ("http://example.org/tea", "http://example.org/tea/2")
    assert (document.imports, document.prefixes[""]) == (["http://example.org/a"], X)
    assert (document.axioms, document.labels, document.diagnostics) == ([axiom], {X + "A": [label]}, [])
    if annotations:
        assert document.annotations.of_ontology == [Annotation(comment, Literal("leaves"))]
        assert document.annotations.axioms == [a.AnnotationAssertion(LABEL, X + "A", label)]
        nested = Annotation(comment, Literal("why"), (Annotation(comment, Literal("who")),))
        assert document.annotations.of_axiom == {axiom: (nested,)}
    else:
        assert document.annotations is None


@pytest.mark.parametrize("format_", ["xml", "nt", "n3", "json-ld"])
def test_neither_syntax_nor_triple_order_matters(read, tmp_path, format_):
    turtle = (
        DECLARED + ANNOTATED + ":i :knows :j . :C owl:unionOf (:A :B) . :C rdfs:label 'b', 'a' . :C owl:sameas :D ."
    )
    expected = read(turtle)
    text = rdflib.Graph().parse(data=HEADER + turtle).serialize(format=format_)
    if format_ == "nt":
        text = "\n".join(random.Random(1).sample(text.splitlines(), len(text.splitlines())))
    (tmp_path / "tea.owl").write_text(text, encoding="utf-8")
    found = read_file(tmp_path / "tea.owl")
    assert set(found.axioms) == set(expected.axioms)
    assert (found.declared, found.labels, found.diagnostics) == (
        expected.declared,
        expected.labels,
        expected.diagnostics,
    )


def test_a_graph_reads_the_same_whatever_its_blank_nodes_are_called():
    turtle = HEADER + DECLARED + ":i :r [ a :A ], [ a :B ; :r [ a :A ] ] . :A owl:unionOf (:B :C) ." + RULE
    first, *others = (read_graph(rdflib.Graph().parse(data=turtle)) for _ in range(4))
    assert len(first.axioms) == 8
    assert all(other == first for other in others)


XML = """<!DOCTYPE rdf:RDF [ {} ]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://example.org/tea#">
<rdf:Description rdf:about="&t;i">{}</rdf:Description>
</rdf:RDF>"""
ENTITY = f"<!ENTITY t '{X}'> <!-- <!ENTITY t \"urn:old:\"> -->"


@pytest.mark.parametrize(
    ("element", "literal"),
    [
        (f'<d rdf:datatype="{XSD}integer">+01</d>', Literal("+01", XSD + "integer")),
        (f'<d rdf:datatype="{XSD}integer">0<!-- split -->1</d>', Literal("01", XSD + "integer")),
        ("<d> <![CDATA[<b>]]> </d>", Literal(" <b> ")),
        ("<d> </d>", Literal(" ")),
    ],
)
def test_literals_in_xml_stay_as_written(tmp_path, element, literal):
    (tmp_path / "tea.owl").write_text(XML.format(ENTITY, element))
    assert read_file(tmp_path / "tea.owl").axioms == [a.DataPropertyAssertion(X + "d", X + "i", literal)]


def test_stray_text_in_xml_is_reported(tmp_path):
    (tmp_path / "tea.owl").write_text(XML.format(ENTITY, '<r rdf:resource="&t;j">lost</r>'))
    assert ("stray-text", "warning") in codes(read_file(tmp_path / "tea.owl"))


@pytest.mark.parametrize(
    ("entities", "cause"),
    [
        ('<!ENTITY t SYSTEM "other.txt">', "never fetches"),
        ('<!ENTITY e0 "tea">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9)), "expand to more"),
    ],
)
def test_entities_are_neither_fetched_nor_unbounded(tmp_path, entities, cause):
    (tmp_path / "tea.owl").write_text(XML.format(entities, ""))
    with pytest.raises(InputError, match=cause):
        read_file(tmp_path / "tea.owl")


def test_an_ill_formed_iri_is_kept(read):
    assert read(":A rdfs:subClassOf <urn:green tea> .").axioms == [a.SubClassOf(X + "A", "urn:green tea")]


def test_any_graph_gives_a_document(read):
    """Real constructs, with terms swapped at random."""
    turtle = HEADER + DECLARED + RULE + ANNOTATED + " . ".join(AXIOMS) + " ."
    triples = [str(quad).split(" ", 2) for quad in pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE)]
    for seed in range(25):
        chance = random.Random(seed)
        changed = [list(triple) for triple in triples if chance.random() > 0.03]
        for triple in chance.sample(changed, 60):
            place = chance.randrange(3)
            triple[place] = chance.choice(triples)[place]
        document = read("".join(" ".join(triple) + " .\n" for triple in changed), annotations=seed % 2 == 0)
        assert document.axioms and document.diagnostics


def test_a_property_of_both_kinds_takes_its_kind_from_each_filler(read):
    restrictions = (f"[ owl:onProperty :r ; owl:someValuesFrom {filler} ]" for filler in (":B", "xsd:int", ":C"))
    document = read(f"{DECLARED} :r a owl:DatatypeProperty . :A rdfs:subClassOf {', '.join(restrictions)} .")
    assert set(document.axioms) == functional(
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:A DataSomeValuesFrom(:r xsd:int))"
        "SubClassOf(:A ObjectSomeValuesFrom(:r :C))"
    )


def test_a_stray_field_is_reported_when_its_property_has_been_read_before(read):
    restriction = "owl:onProperty :r ; owl:someValuesFrom :B"
    document = read(f"{DECLARED} :A rdfs:subClassOf [ {restriction} ], [ {restriction} ; owl:onClass :C ] .")
    assert set(document.axioms) == functional("SubClassOf(:A ObjectSomeValuesFrom(:r :B))")
    assert codes(document) == [("unparsed-triple", "warning")]
