import pytest

from elc.base.diagnostics import Severity
from elc.base.errors import InputError
from elc.owl import render
from elc.owl.axioms import Kind
from elc.owl.expressions import ObjectSomeValuesFrom
from elc.owl.syntax.manchester.expressions import ExpressionParser
from elc.owl.syntax.manchester.reader import manchester_header, read_manchester
from elc.owl.syntax.manchester.tokens import Tokens


def read(frames, **options):
    return read_manchester(f"Prefix: : <x#>\nOntology:\n{frames}", "f.omn", **options)


def axioms(frames, **options):
    return [render.functional(axiom, lambda iri: iri.split("#")[-1]) for axiom in read(frames, **options).axioms]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("B or C and not D", "ObjectUnionOf(B ObjectIntersectionOf(C ObjectComplementOf(D)))"),
        ("p some B and C", "ObjectIntersectionOf(ObjectSomeValuesFrom(p B) C)"),
        ("B that p min 2 AND C", "ObjectIntersectionOf(B ObjectMinCardinality(2 p) C)"),
        ("not p ONLY q some B", "ObjectComplementOf(ObjectAllValuesFrom(p ObjectSomeValuesFrom(q B)))"),
        ("inv(p) some Self", "ObjectHasSelf(ObjectInverseOf(p))"),
        ("p some {_:a}", "ObjectSomeValuesFrom(p ObjectOneOf(_:a))"),
        ("p some (not {1.5})", 'DataSomeValuesFrom(p DataComplementOf(DataOneOf("1.5"^^decimal)))'),
        ("p value -1e3", 'DataHasValue(p "-1e3"^^double)'),
        ('p value "a # b"@EN # A comment', 'DataHasValue(p "a # b"@en)'),
        (
            "p only int[<5,>2]",
            'DataAllValuesFrom(p DatatypeRestriction(int maxExclusive "5"^^integer minExclusive "2"^^integer))',
        ),
    ],
)
def test_expressions(written, expected):
    assert axioms(f"Class: A SubClassOf: {written}") == [f"SubClassOf(A {expected})"]


@pytest.mark.parametrize(
    ("rest", "declared"),
    [
        ("DataProperty: p", None),
        ("Individual: a Facts: p 3", None),
        ("Individual: a Facts: q 3 EquivalentProperties: p, q", None),
        ("", {Kind.DATA_PROPERTY: {"x#p"}}),
    ],
)
def test_the_kind_of_a_property_may_come_from_elsewhere(rest, declared):
    frames = f"Class: A SubClassOf: p min 1 {rest}"
    assert axioms(frames, declared=declared)[0] == "SubClassOf(A DataMinCardinality(1 p))"
    assert read(frames, declared=declared).diagnostics == []


def test_assumptions_are_reported():
    document = read("Class: A SubClassOf: p min 1 Rule: A(?x), near(?x, 5) -> A(?x)")
    assert [(d.code, d.axiom, d.severity) for d in document.diagnostics] == [
        ("undeclared-predicate", "<x#near>", Severity.WARNING),
        ("assumed-object-property", "<x#p>", Severity.INFO),
    ]


def test_a_frame_takes_a_word_from_its_built_in_meaning():
    frames = "Class: float SubClassOf: p some float ObjectProperty: contains Rule: contains(?x, ?y) ->"
    subclass, rule = read(frames).axioms
    assert subclass.superclass == ObjectSomeValuesFrom("x#p", "x#float")
    assert rule.body[0].property == "x#contains"


def test_header():
    text = 'Ontology: <urn:o> Import: <urn:m> Annotations: note "Class: No" # Class: No\nClass: A Class: p some B'
    header = manchester_header(text, "f")
    assert (header.iri, header.imports, header.axioms) == ("urn:o", ["urn:m"], [])
    assert header.declared[Kind.CLASS] == {"urn:o#A"}


def test_an_expression_with_another_resolver():
    class Labels:
        def iri(self, name):
            return name.strip("'").upper()

        def kinds(self, iri):
            return set()

    tokens = Tokens("'has part' some 'rye flour' SubClassOf bread")
    assert ExpressionParser(tokens, Labels()).class_expression() == ObjectSomeValuesFrom("HAS PART", "RYE FLOUR")
    assert tokens.current == "SubClassOf"


@pytest.mark.parametrize(("opening", "levels"), [("p some (", 1), ("not (", 1), ("(A or B and ", 2)])
def test_nesting_limit(opening, levels):
    def nested(depth):
        return f"Class: A SubClassOf: {opening * depth}A{')' * depth}"

    assert len(read(nested(200 // levels)).axioms) == 1
    for depth in (200 // levels + 1, 5000):
        with pytest.raises(InputError, match="nested more than 200 deep"):
            read(nested(depth))


@pytest.mark.parametrize(
    ("frames", "message"),
    [
        ("Class: A SubClassOf: p some", "3:28: expected a class expression, but found the end of the text"),
        ("Class: A SubClassOf: (B Class: C", "3:25: expected ')', but found 'Class:'"),
        ("Class: A SubClassOf: y:B", "3:22: the prefix 'y:' of 'y:B' is not declared"),
        ("Class: A SubClassOf: _:b", "3:22: expected a class expression, but found an anonymous individual"),
        ("Class: A Domain: B", "3:10: expected a comma, a section of this frame, or a new frame"),
        ("ObjectProperty: p Individual: a Facts: p 1", "3:40: <x#p> is an object property, but is used as a data"),
        ("Individual: a Facts: p 1, p b", "3:27: <x#p> is a data property, but is used as an object property"),
        ("DataProperty: p Characteristics: Transitive", "3:34: expected a characteristic"),
        ("Class: A Rule: A(1) -> A(?x)", "3:16: the atom has a literal where it takes an individual"),
        ("Class: A Rule: A(?x, ?y) -> A(?x)", "3:17: the atom has 2 arguments, but takes 1"),
        pytest.param("Annotations: " * 5000, "3:2627: expressions are nested more than 200 deep", id="deep"),
    ],
)
def test_errors(frames, message):
    with pytest.raises(InputError) as error:
        read(frames)
    assert str(error.value).startswith(f"f.omn:{message}")
