import pytest
from locations import SYNTAXES

from elc.base.diagnostics import Severity
from elc.base.errors import InputError
from elc.owl import render
from elc.owl.axioms import Kind, SubClassOf
from elc.owl.expressions import Literal
from elc.owl.syntax.obo.reader import read_obo
from elc.owl.vocabulary import OBO, THING

BAKERY = (SYNTAXES / "bakery.obo").read_text(encoding="utf-8")


def short(node):
    return render.functional(node, lambda iri: iri.removeprefix(OBO).rpartition("#")[2])


def test_every_logical_tag():
    assert list(map(short, read_obo(BAKERY, "f").axioms)) == [
        "SubClassOf(ObjectComplementOf(BK_1) BK_9)",
        "SubClassOf(BK_1 BK_2)",
        "SubClassOf(ObjectIntersectionOf(BK_1 ObjectSomeValuesFrom(BFO_0000050 BK_4)) BK_3)",
        "SubClassOf(BK_1 ObjectSomeValuesFrom(BFO_0000050 BK_4))",
        "SubClassOf(BK_1 ObjectExactCardinality(2 holds BK_5))",
        "SubClassOf(BK_1 ObjectAllValuesFrom(holds ObjectComplementOf(BK_6)))",
        "SubClassOf(BK_1 ObjectIntersectionOf(ObjectMinCardinality(1 holds BK_7) ObjectMaxCardinality(3 holds BK_7)))",
        "SubClassOf(BK_1 ObjectMinCardinality(2 holds BK_8))",
        "SubClassOf(BK_1 ObjectMaxCardinality(4 holds BK_9))",
        "SubClassOf(BK_1 ObjectAllValuesFrom(holds BK_10))",
        "SubClassOf(BK_1 ObjectIntersectionOf(ObjectSomeValuesFrom(holds BK_11) ObjectAllValuesFrom(holds BK_11)))",
        "SubClassOf(BK_1 ObjectHasValue(resembles BK_3))",
        "DisjointClasses(BK_1 BK_5)",
        "EquivalentClasses(BK_1 _a_b)",
        "TransitiveObjectProperty(BFO_0000050)",
        "ReflexiveObjectProperty(BFO_0000050)",
        "InverseObjectProperties(BFO_0000050 holds)",
        "SubObjectPropertyOf(ObjectPropertyChain(BFO_0000050 BK_20) BFO_0000050)",
        "SubObjectPropertyOf(holds BK_20)",
        "ObjectPropertyDomain(holds BK_2)",
        "ObjectPropertyRange(holds BK_5)",
        "SubObjectPropertyOf(ObjectPropertyChain(holds BFO_0000050) holds)",
        "SubObjectPropertyOf(ObjectPropertyChain(BK_20 BK_20) holds)",
        "AsymmetricObjectProperty(holds)",
        "FunctionalObjectProperty(holds)",
        "InverseFunctionalObjectProperty(holds)",
        "SymmetricObjectProperty(BK_20)",
        "EquivalentObjectProperties(BK_20 resembles)",
        "DisjointObjectProperties(BK_20 BFO_0000050)",
        "SubObjectPropertyOf(RO_0002211 BK_20)",
        "ClassAssertion(BK_1 BK_30)",
        "ObjectPropertyAssertion(BFO_0000050 BK_30 BK_31)",
        "EquivalentClasses(BK_2 ObjectIntersectionOf(crumb ObjectSomeValuesFrom(holds BK_5)))",
        "EquivalentClasses(BK_2 ObjectUnionOf(BK_1 http://example.org/Bun))",
    ]


def test_header_labels_and_declarations():
    document = read_obo("import: other.obo ! Beside this file.\n" + BAKERY, "f")
    assert (document.iri, document.version_iri) == (OBO + "bakery.owl", OBO + "bakery/2/bakery.owl")
    assert document.imports == ["other.obo"]
    assert document.labels[OBO + "BK_1"] == [Literal("loaf, tin")]
    assert {OBO + "BK_12", OBO + "BK_100"} <= document.declared[Kind.CLASS]
    assert OBO + "bakery#seen_in" in document.declared[Kind.ANNOTATION_PROPERTY]


def test_annotations():
    annotations = read_obo(BAKERY, "f", annotations=True).annotations
    notes = {short(axiom): list(map(short, notes)) for axiom, notes in annotations.of_axiom.items()}
    assert notes[r'AnnotationAssertion(IAO_0000115 BK_1 "Baked in a \"tin\"! Or {not}.")'] == [
        'Annotation(source "oven")',
        'Annotation(hasDbXref "BOOK:1")',
        'Annotation(hasDbXref "BOOK:2")',
    ]
    assert "Annotation(hasSynonymType TRADE)" in notes['AnnotationAssertion(hasExactSynonym BK_1 "pan loaf")']
    assert notes["SubClassOf(BK_1 BK_2)"] == ['Annotation(source "oven")']
    assert set(map(short, annotations.axioms)) >= {
        'AnnotationAssertion(weight BK_1 "800"^^integer)',
        "AnnotationAssertion(seen_in BK_1 BK_3)",
        'AnnotationAssertion(deprecated BK_12 "true"^^boolean)',
        'AnnotationAssertion(hasOBONamespace BK_12 "bakery")',
    }


def test_diagnostics():
    more = "property_value: holds BK:31\n[Term]\nid: BK:40\nisa: BK:1\nisa: BK:2\nis_a: BK:1 {gci_filler=BK:2}\n[Oven]"
    found = [(d.code, d.axiom.split("> ")[-1], d.severity) for d in read_obo(BAKERY + more, "f").diagnostics]
    assert [(code, line) for code, line, severity in found if severity is Severity.INFO] == [
        ("obo-macro", "treat-xrefs-as-equivalent: SHOP"),
        ("obo-macro", 'expand_expression_to: "BFO_0000051 some ?Y" []'),
    ]
    assert [(code, line) for code, line, severity in found if severity is Severity.WARNING] == [
        ("obo-unmapped-clause", "equivalent_to_chain: BK:20 BK:20"),
        ("obo-unmapped-clause", "is_anti_symmetric: true"),
        ("obo-unmapped-clause", "disjoint_over: part_of"),
        ("obo-unmapped-clause", "union_of: holds"),
        ("obo-unmapped-clause", "union_of: part_of"),
        ("obo-unmapped-clause", "property_value: holds BK:31"),
        ("obo-unknown-tag", "isa: BK:1"),
        ("obo-unmapped-clause", "is_a: BK:1 {gci_filler=BK:2}"),
        ("obo-unknown-stanza", "[Oven]"),
    ]


@pytest.mark.parametrize(
    ("id", "iri"),
    [
        ("B:a_b", OBO + "B#_a_b"),
        ("B:é/1", OBO + "B_%C3%A9%2F1"),
        ("own:a_b", "http://own/a_b"),
        ("plain", OBO + "o#plain"),
        ("owl:Thing", THING),
        (r"http\://x/y", "http://x/y"),
    ],
)
def test_identifiers(id, iri):
    text = f'ontology: o\nidspace: own http://own/ "Ours"\n [Term] ! First\n  is_a :\t{id} \nid:B:1'
    assert read_obo(text, "f").axioms == [SubClassOf(OBO + "B_1", iri)]


def test_stanzas_with_one_id_form_one_definition():
    text = "[Term]\nid: a\nintersection_of: b\n[Term]\nid: a\nintersection_of: c"
    assert list(map(short, read_obo(text, "f").axioms)) == ["EquivalentClasses(a ObjectIntersectionOf(b c))"]


def test_a_view_relation_wraps_definitions():
    text = "logical-definition-view-relation: r\n[Term]\nid: a\nunion_of: b\nunion_of: c"
    [axiom] = read_obo(text, "f").axioms
    assert short(axiom) == "EquivalentClasses(a ObjectSomeValuesFrom(r ObjectUnionOf(b c)))"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n[Term]\nname: a", "2:1: the stanza has no id"),
        ("[Term]\nid: a\nid: b", "3:4: the stanza has a second id"),
        ("ontology: o\nid: a", "2:4: id stands before the first stanza"),
        ("[Term]\nid: a\nis_a: b c", "3:6: is_a takes 1 identifier, but is given 'b c'"),
        ("[Term]\nid: a\nrelationship: r", "3:14: relationship takes 2 identifiers"),
        ('[Term]\nid: a\nrelationship: r b {all_only="tr', "3:14: relationship takes 2 identifiers"),
        ('[Term]\nid: a\nintersection_of: b{all_only="tr', "3:17: intersection_of takes 1 or 2 identifiers"),
        ("[Term]\nid: a\nrelationship: r b {cardinality=x}", "3:14: a cardinality must be a whole number"),
        ("[Term]\nid: a\n[Ter", "3:1: expected 'tag: value' or a heading"),
        ("[Typedef]\nid: r\nis_transitive: yes", "3:15: is_transitive takes true or false"),
        ("owl-axioms: Ontology(\\nSubClassOf(<a>))", "1:12: in line 2 of owl-axioms, SubClassOf takes"),
    ],
)
def test_errors(text, message):
    with pytest.raises(InputError) as error:
        read_obo(text, "f.obo")
    assert str(error.value).startswith(f"f.obo:{message}")
