from locations import SYNTAXES

from elc.owl.axioms import Annotation, ClassAssertion, Declaration, HasKey, Kind, SubClassOf
from elc.owl.expressions import Literal, ObjectMinCardinality, ObjectSomeValuesFrom
from elc.owl.render import functional
from elc.owl.swrl import BuiltInAtom, Rule
from elc.owl.syntax.functional.reader import read_functional
from elc.owl.vocabulary import LANG_STRING, XSD


def read_back(nodes):
    return read_functional(f"Ontology({' '.join(map(functional, nodes))})", "f", annotations=True)


def test_every_constructor_reads_back():
    text = (SYNTAXES / "bakery.ofn").read_text(encoding="utf-8")
    first = read_functional(text, "f", annotations=True)
    declarations = [Declaration(kind, iri) for kind in Kind for iri in first.declared[kind]]
    second = read_back([*declarations, *first.axioms, *first.annotations.axioms])
    assert (second.axioms, second.declared) == (first.axioms, first.declared)
    assert second.annotations.axioms == first.annotations.axioms
    assert [rule.name for rule in second.axioms if isinstance(rule, Rule)] == ["heavy", ""]


def test_empty_lists_and_anonymous_individuals_read_back():
    axioms = [HasKey("A", (), ("d",)), Rule((BuiltInAtom("b", ()),), ()), ClassAssertion("A", "_:x")]
    assert read_back(axioms).axioms == axioms


def test_nested_annotations_read_back():
    annotation = Annotation("p", "v", (Annotation("q", Literal("w")),))
    assert read_back([annotation]).annotations.of_ontology == [annotation]


def test_literals():
    assert functional(Literal('a "b" \\')) == r'"a \"b\" \\"'
    assert functional(Literal("pain", LANG_STRING, "fr")) == '"pain"@fr'
    assert functional(Literal("01", XSD + "int")) == f'"01"^^<{XSD}int>'


def test_names_can_be_shortened():
    axiom = SubClassOf("x#A", ObjectMinCardinality(0, "x#p"))
    assert functional(axiom, lambda iri: iri[2:]) == "SubClassOf(A ObjectMinCardinality(0 p))"


def test_the_deepest_expression_that_can_be_read_can_be_written():
    expression = "A"
    for _ in range(200):
        expression = ObjectSomeValuesFrom("p", expression)
    assert read_back([SubClassOf("B", expression)]).axioms == [SubClassOf("B", expression)]
