import pytest

from elc.base.diagnostics import Severity
from elc.base.errors import InputError
from elc.owl import axioms as ax
from elc.owl import expressions as ex
from elc.owl.expressions import Literal
from elc.owl.swrl import Rule, SameIndividualAtom, Variable
from elc.owl.syntax.functional.reader import read_functional
from elc.owl.vocabulary import LABEL, LANG_STRING, RDFS, THING, XSD


def read(axioms, **options):
    return read_functional(f"Prefix(:=<>)\nOntology(\n{axioms}\n)", "f.ofn", **options)


def test_header():
    text = "# Bread\nPrefix( b: = <x#> )\nOntology ( <o> # Which?\n <o/1> Import(b:m) Declaration(Class(b:A#1)))# End"
    document = read_functional(text, "f")
    assert (document.iri, document.version_iri, document.imports) == ("o", "o/1", ["x#m"])
    assert (document.prefixes, document.declared[ax.Kind.CLASS]) == ({"b": "x#"}, {"x#A#1"})


@pytest.mark.parametrize(
    ("written", "literal"),
    [
        (r'"a\"b\\c\d # )"', Literal('a"b\\c\\d # )')),
        ('"two\nlines"@EN-gb', Literal("two\nlines", LANG_STRING, "en-gb")),
        ('"+01" ^^ xsd:int', Literal("+01", XSD + "int")),
        ('"a@b@fr"^^rdf:PlainLiteral', Literal("a@b", LANG_STRING, "fr")),
        ('"a@"^^rdf:PlainLiteral', Literal("a")),
        ('"a@b.org"^^rdf:PlainLiteral', Literal("a@b.org")),
    ],
)
def test_literals(written, literal):
    assert read(f"DataPropertyAssertion(:p _:x {written})").axioms == [ax.DataPropertyAssertion("p", "_:x", literal)]


def test_tolerates_short_lists_and_odd_iris():
    assert read(
        "SubObjectPropertyOf(ObjectPropertyChain(:p) <a b|c>) SubClassOf(owl:Thing ObjectUnionOf(:A))"
    ).axioms == [
        ax.SubObjectPropertyOf(("p",), "a b|c"),
        ax.SubClassOf(THING, ex.ObjectUnionOf(("A",))),
    ]


def test_an_inverse_of_an_inverse_is_the_property():
    assert read("SymmetricObjectProperty(ObjectInverseOf(ObjectInverseOf(:p)))").axioms == [
        ax.SymmetricObjectProperty("p")
    ]


def test_a_rule_keeps_its_name_and_switch_without_annotations():
    notes = 'Annotation(rdfs:label "r1") Annotation(swrla:isRuleEnabled "false"^^xsd:boolean)'
    [rule] = read(f"DLSafeRule({notes} Body(SameAsAtom(IndividualVariable(:x) :a)) Head())").axioms
    assert (rule, rule.name) == (Rule((SameIndividualAtom(Variable("x"), "a"),), (), enabled=False), "r1")


def test_a_repeated_axiom_keeps_all_its_annotations():
    document = read("SubClassOf(Annotation(:p :u) :A :B) SubClassOf(Annotation(:p :v) :A :B)", annotations=True)
    notes = (ax.Annotation("p", "u"), ax.Annotation("p", "v"))
    assert document.annotations.of_axiom == {ax.SubClassOf("A", "B"): notes}


@pytest.mark.parametrize(
    "axiom",
    [
        "SubClassOf(:A ObjectComplementOf(DataSomeValuesFrom(:p :q :less)))",
        "DescriptionGraph(:g Nodes(NodeAssertion(:A :n)) Edges() MainClasses(:A))",
    ],
)
def test_reports_what_the_model_cannot_hold(axiom):
    document = read(f"{axiom} SubClassOf(:A :B)")
    assert document.axioms == [ax.SubClassOf("A", "B")]
    assert [(d.code, d.axiom, d.severity) for d in document.diagnostics] == [
        ("unsupported-construct", axiom, Severity.WARNING)
    ]


@pytest.mark.parametrize(
    ("axiom", "message"),
    [
        ("SubClassOf(:A)", "3:1: SubClassOf takes (class class), but is given (IRI)"),
        ('SubClassOf(:A ObjectComplementOf("b"))', "3:15: ObjectComplementOf takes (class), but is given (literal)"),
        ("SubClassOf(:A _:b)", "3:1: SubClassOf takes (class class), but is given (IRI anonymous-individual)"),
        ("SubClassOf(:A x:B)", "3:15: the prefix 'x:' of 'x:B' is not declared"),
        ("SubclassOf(:A :B)", "3:1: 'SubclassOf' is not a constructor of OWL 2 or SWRL"),
        ("ObjectUnionOf(:A :B)", "3:1: expected an axiom, but found: class-expression"),
        ('DataPropertyAssertion(:p :a "b)', "3:29: the string is never closed"),
        ("SubClassOf(:A <B)", "3:15: the IRI is never closed"),
        ("SubClassOf(:A :B", "4:2: the file ends before Ontology( is closed"),
        (") SubClassOf(:A :B)", "3:3: 'SubClassOf(' follows the parenthesis that closes the ontology"),
        pytest.param(
            "ObjectComplementOf(" * 9999,
            "3:3820: expressions are nested more than 200 deep; raise ELC_MAX_NESTING to allow more",
            id="deep",
        ),
    ],
)
def test_errors(axiom, message):
    with pytest.raises(InputError) as error:
        read(axiom)
    assert str(error.value) == f"f.ofn:{message}"


@pytest.mark.parametrize("label", ["rdfs:label", f"<{LABEL}>", "w3:01/rdf-schema#label", "r:label"])
def test_labels_are_kept_however_the_property_is_spelled(label):
    prefixes = f"Prefix(r:=<{RDFS}>) Prefix(w3:=<http://www.w3.org/2000/>)"
    assertions = (
        f'AnnotationAssertion(Annotation(r:comment "c") {label} <A> "a") AnnotationAssertion(r:comment <A> "b")'
    )
    assert read_functional(f"{prefixes} Ontology({assertions})", "f").labels == {"A": [Literal("a")]}
