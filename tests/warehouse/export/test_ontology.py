"""The three syntaxes read back as what was written, and hold the right inferences."""

import os
import subprocess
import sys
from dataclasses import replace

import pyoxigraph
import pytest
import random_ontologies
from answers import LINES, answers
from locations import SYNTAXES

import elc
from elc.owl import axioms as a
from elc.owl import expressions as e
from elc.owl import swrl
from elc.owl.dataset import read_file
from elc.owl.document import Document
from elc.owl.render import functional
from elc.owl.syntax.functional.writer import write_functional
from elc.owl.syntax.outline import outline
from elc.owl.syntax.rdf.writer.turtle import write_turtle
from elc.owl.syntax.rdf.writer.xml import write_rdf_xml
from elc.owl.vocabulary import LABEL, OWL, RULE_ENABLED

WRITERS = {"ofn": write_functional, "ttl": write_turtle, "owl": write_rdf_xml}
NS = "http://example.org/t#"
each_syntax = pytest.mark.parametrize("syntax", WRITERS)


@pytest.fixture
def rewritten(tmp_path):
    def rewrite(document, syntax):
        path = tmp_path / f"again.{syntax}"
        path.write_bytes("".join(WRITERS[syntax](outline(document))).encode())
        return read_file(path, annotations=True)

    return rewrite


def short(axioms):
    return sorted(functional(axiom, lambda iri: iri.replace(NS, "").replace(OWL, "owl:")) for axiom in axioms)


def notes(document):
    kept = document.annotations
    return set(kept.of_ontology), set(kept.axioms), {axiom: set(found) for axiom, found in kept.of_axiom.items()}


def exported(folder, source, name, **options):
    remarks = []
    with elc.classify(source, missing_imports="warn", engine="resident") as warehouse:
        warehouse.export(folder / name, notify=remarks.append, **options)
    return read_file(folder / name, annotations=True), [remark.code for remark in remarks]


@each_syntax
def test_every_constructor_reads_back_with_annotations(rewritten, syntax):
    first = read_file(SYNTAXES / "bakery.ofn", annotations=True)
    assert {type(axiom) for axiom in first.axioms} == set(a.Axiom.__args__)
    remark = a.Annotation(NS + "why", NS + "so", (a.Annotation(NS + "who", e.Literal("me")),))
    for annotated in (False, True):
        if annotated:
            first.annotations.of_ontology.append(remark)
            for axiom in (*first.axioms, *first.annotations.axioms):
                first.annotations.of_axiom[axiom] = (*first.annotations.of_axiom.get(axiom, ()), remark)
        second = rewritten(first, syntax)
        assert (second.iri, second.version_iri, second.diagnostics) == (first.iri, first.version_iri, [])
        assert short(second.axioms) == short(first.axioms)
        assert notes(second) == notes(first)
        assert all(second.declared[kind] >= first.declared[kind] for kind in a.Kind)


@each_syntax
def test_obo_keeps_its_annotations(rewritten, syntax):
    first = read_file(SYNTAXES / "bakery.obo", annotations=True)
    second = rewritten(first, syntax)
    assert notes(second) == notes(first)
    assert set(second.axioms) == set(first.axioms)


def as_rdf_has_it(axiom):
    match axiom:
        case a.ObjectPropertyAssertion(e.ObjectInverseOf(link), subject, target):
            return a.ObjectPropertyAssertion(link, target, subject)
    return axiom


@each_syntax
@pytest.mark.parametrize("generator", random_ontologies.GENERATORS)
def test_random_ontologies_read_back(rewritten, generator, syntax):
    for seed in range(8):
        axioms = random_ontologies.GENERATORS[generator](seed).ontology()
        again = rewritten(Document(axioms=axioms), syntax)
        assert (seed, set(map(as_rdf_has_it, again.axioms))) == (seed, set(map(as_rdf_has_it, axioms)))
        assert again.diagnostics == []


@pytest.mark.parametrize(("generator", "syntax"), [("el", "owl"), ("data", "ttl")])
def test_an_export_has_the_same_entailments(tmp_path, generator, syntax):
    source = tmp_path / "random.ofn"
    source.write_text(random_ontologies.functional(random_ontologies.GENERATORS[generator](3).ontology()))
    with elc.classify(source, engine="resident") as warehouse:
        warehouse.export(tmp_path / f"out.{syntax}", inferred="all", notify=id)
        expected = sorted(line for (line,) in warehouse.sql(LINES).fetchall())
    assert answers(tmp_path / f"out.{syntax}", engine="resident") == expected != []


@each_syntax
def test_texts_and_iris_stay_as_they_are(rewritten, tmp_path, syntax):
    texts = ['say "a" \\ <b>&amp; ]]> """', " two\nlines\t", "", "é 日本 🍛", "\\u0041"]
    # Functional syntax has no escape for a carriage return, and its reader takes one for the end of a line.
    texts += ["a\r\nb"] * (syntax != "ofn")
    axioms = [a.DataPropertyAssertion("urn:x:1/größe", NS + "a.b,c&d'", e.Literal(text)) for text in texts]
    axioms += [
        a.SubClassOf(
            NS + "A", e.DataSomeValuesFrom(NS + "p", e.DataOneOf(tuple(map(e.Literal, map(str, range(1200))))))
        )
    ]
    prefixes = {"owl": NS, "1 x": NS, "xml": "urn:x:", "t": NS}
    assert set(rewritten(Document(axioms=axioms, prefixes=prefixes), syntax).axioms) == set(axioms)
    if syntax != "ofn":
        strictly = pyoxigraph.RdfFormat.TURTLE if syntax == "ttl" else pyoxigraph.RdfFormat.RDF_XML
        assert len(list(pyoxigraph.parse(path=tmp_path / f"again.{syntax}", format=strictly))) > 2400
    ill_formed = [a.SubClassOf(NS + "with space", NS + "a|b{c}")]
    assert rewritten(Document(axioms=ill_formed), syntax).axioms == ill_formed


@pytest.mark.parametrize("syntax", ["ttl", "owl"])
def test_what_rdf_spells_differently(rewritten, ontology, syntax):
    source = ontology("""
        EquivalentClasses(:A :B :C) InverseObjectProperties(ObjectInverseOf(:p) :q) DisjointClasses(:A)
        InverseObjectProperties(ObjectInverseOf(:p) ObjectInverseOf(:r)) SubClassOf(:A ObjectUnionOf(:D))
        ClassAssertion(:A _:x) ObjectPropertyAssertion(ObjectInverseOf(:p) _:x :a)""")
    again = rewritten(read_file(source), syntax)
    (anonymous,) = [axiom.individual for axiom in again.axioms if isinstance(axiom, a.ClassAssertion)]
    assert short(again.axioms) == [
        f"ClassAssertion(A {anonymous})",
        "EquivalentClasses(A B)",
        "EquivalentClasses(B C)",
        "EquivalentObjectProperties(p q)",
        "InverseObjectProperties(p r)",
        f"ObjectPropertyAssertion(p a {anonymous})",
        "SubClassOf(A D)",
    ]


@each_syntax
def test_a_rule_has_its_name_and_switch_once(rewritten, tmp_path, syntax):
    x = swrl.Variable("urn:swrl:var#x")
    rule = swrl.Rule((swrl.ClassAtom(NS + "A", x),), (swrl.ClassAtom(NS + "B", x),), "its-name", enabled=False)
    document = Document(axioms=[rule])
    for _ in range(2):
        document = rewritten(document, syntax)
        assert (tmp_path / f"again.{syntax}").read_text().count("its-name") == 1
        assert (document.axioms, document.axioms[0].name) == ([rule], "its-name")
        assert sorted(note.property for note in document.annotations.of_axiom[rule]) == [RULE_ENABLED, LABEL]


def test_a_variable_is_kept_apart_from_an_individual_of_its_name(rewritten):
    rule = swrl.Rule((swrl.ClassAtom(NS + "A", swrl.Variable(NS + "x")),), (swrl.ClassAtom(NS + "B", NS + "x"),))
    (again,) = rewritten(Document(axioms=[rule]), "ttl").axioms
    assert again.head == rule.head
    assert isinstance(again.body[0].argument, swrl.Variable)


def test_the_order_of_the_axioms_does_not_matter():
    document = read_file(SYNTAXES / "bakery.ofn", annotations=True)
    assert outline(document) == outline(replace(document, axioms=document.axioms[::-1]))


KITCHEN = """
    SubClassOf(:Dal :Curry) SubClassOf(:Curry :Dish) SubClassOf(:Dal ObjectSomeValuesFrom(:has :Lentil))
    EquivalentClasses(:Pulse ObjectIntersectionOf(:Curry ObjectSomeValuesFrom(:has :Lentil)))
    SubClassOf(:Dish :Meal) SubClassOf(:Meal :Dish) EquivalentClasses(:Lentil :Masoor)
    SubClassOf(:Ghost :Dish) SubClassOf(:Ghost :Lentil) DisjointClasses(:Dish :Lentil)
    SubObjectPropertyOf(:has :near) SubObjectPropertyOf(:near owl:topObjectProperty) SubDataPropertyOf(:price :amount)
    ObjectPropertyDomain(:has :Curry) ObjectPropertyAssertion(:has :lunch :rice)
    DataPropertyAssertion(:price :lunch "7"^^xsd:integer)"""
DIRECT = [
    'DataPropertyAssertion(amount lunch "7"^^http://www.w3.org/2001/XMLSchema#integer)',
    "ClassAssertion(Curry lunch)",
    "EquivalentClasses(Dish Meal)",
    "ObjectPropertyAssertion(near lunch rice)",
    "SubClassOf(Curry Meal)",
    "SubClassOf(Dal Pulse)",
    "SubClassOf(Ghost owl:Nothing)",
    "SubClassOf(Pulse Curry)",
]
INDIRECT = [
    "ClassAssertion(Dish lunch)",
    "ClassAssertion(Meal lunch)",
    *(f"SubClassOf({lower} {upper})" for lower in ("Dal", "Pulse") for upper in ("Dish", "Meal")),
]


def test_what_is_added(ontology, tmp_path):
    source, out = ontology(KITCHEN), tmp_path / "out.ofn"
    with elc.classify(source, engine="resident") as warehouse:
        for inferred, added in [(None, DIRECT), ("all", DIRECT + INDIRECT), ("none", [])]:
            warehouse.export(out, inferred=inferred, notify=id)
            assert short(read_file(out).axioms) == sorted(short(read_file(source).axioms) + added)


@pytest.mark.slow
def test_bytes_depend_on_neither_engine_nor_hash_seed(ontology, tmp_path):
    source = ontology(KITCHEN + 'AnnotationAssertion(Annotation(:b "1") Annotation(:a "2") :note :Dal _:x)')
    names = ["a.owl", "a.ttl", "a.ofn", "a.db", "a.csv", "a.parquet", "a.dot"]
    script = f"""
import elc, sys
with elc.classify({str(source)!r}, engine=sys.argv[1]) as warehouse:
    for name in {names}:
        warehouse.export(sys.argv[1] + "/" + name, around="Dal" if name == "a.dot" else None, notify=id)"""
    runs = [
        subprocess.Popen(
            [sys.executable, "-c", script, engine], cwd=tmp_path, env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for engine, seed in (("resident", "1"), ("duckdb", "2"))
    ]
    assert [run.wait() for run in runs] == [0, 0]
    for name in names:
        assert (tmp_path / "resident" / name).read_bytes() == (tmp_path / "duckdb" / name).read_bytes(), name


def test_imports_are_merged_unless_missing(ontology, tmp_path):
    ontology("<http://example.org/base> SubClassOf(:B :C)", "base.ofn")
    source = ontology("<urn:x:top> Import(<http://example.org/base>) Import(<urn:x:gone>) SubClassOf(:A :B)")
    document, codes = exported(tmp_path, source, "out.ttl")
    assert (document.iri, document.imports) == ("urn:x:top", ["urn:x:gone"])
    assert short(document.axioms) == ["SubClassOf(A B)", "SubClassOf(B C)"]
    assert codes == ["export-incomplete"]


def test_what_was_not_read_or_may_be_misread_is_reported(ontology, tmp_path):
    source = ontology("""SubClassOf(:A DataSomeValuesFrom(:d :e xsd:int))
        ObjectPropertyAssertion(:p :a :b) AnnotationAssertion(:p :a :c)""")
    assert exported(tmp_path, source, "out.owl")[1] == ["export-left-out", "export-ambiguous", "export-incomplete"]
    assert "export-ambiguous" in exported(tmp_path, ontology("HasKey(:A (ObjectInverseOf(:p)) ())"), "key.ttl")[1]


@pytest.mark.parametrize(
    ("axiom", "syntax", "cause"),
    [
        (a.SubClassOf("A", NS + "B"), "ttl", "the IRI 'A' is relative"),
        (a.ObjectPropertyAssertion("urn:x:12", NS + "a", NS + "b"), "owl", "<urn:x:12>, which ends in no XML name"),
        (a.DataPropertyAssertion(NS + "p", NS + "a", e.Literal("\a")), "owl", r"character U\+0007"),
        (a.DataPropertyAssertion(NS + "p", NS + "a", e.Literal("x", "", "en .")), "ofn", "malformed language tag"),
    ],
)
def test_what_a_syntax_cannot_hold_is_refused(rewritten, axiom, syntax, cause):
    with pytest.raises(elc.InputError, match=cause):
        rewritten(Document(axioms=[axiom]), syntax)
