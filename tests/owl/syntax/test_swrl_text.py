"""Rules as they are typed in Protégé's SWRL tab."""

import random

import pytest

from elc import InputError
from elc.owl import expressions as e
from elc.owl import swrl
from elc.owl.axioms import Kind
from elc.owl.dataset import load_dataset
from elc.owl.vocabulary import SQWRL, SWRLB, XSD

T = "http://example.org/cars#"
CARS = f"""Prefix(:=<{T}>) Prefix(map:=<http://example.org/map#>) Prefix(old:=<http://example.org/old#>)
Ontology(<http://example.org/cars>
    Declaration(Class(:Car)) Declaration(Class(:Fast)) Declaration(DataProperty(:speed)) Declaration(Class(:Fußgänger))
    AnnotationAssertion(rdfs:label :speed "top speed") Declaration(Class(map:Lane)) Declaration(Class(old:Lane))
    ObjectPropertyAssertion(:follows :ego :van))"""
C, D, S = (swrl.Variable(f"urn:swrl:var#{name}") for name in "cds")
FAST = swrl.Rule(
    (
        swrl.ClassAtom(T + "Car", C),
        swrl.DataPropertyAtom(T + "speed", C, S),
        swrl.BuiltInAtom(SWRLB + "greaterThan", (S, e.Literal("50", XSD + "integer"))),
    ),
    (swrl.ClassAtom(T + "Fast", C),),
)
PLAIN = "Car(?c) ^ speed(?c, ?s) ^ swrlb:greaterThan(?s, 50) -> Fast(?c)"


@pytest.fixture
def read(tmp_path):
    def read(*texts, suffix=".swrl", encoding="utf-8"):
        paths = [tmp_path / f"rules{number or ''}{suffix}" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding=encoding)
        (tmp_path / "cars.ofn").write_text(CARS, encoding="utf-8")
        document = load_dataset([*paths, tmp_path / "cars.ofn"]).document
        return document, [axiom for axiom in document.axioms if isinstance(axiom, swrl.Rule)]

    return read


@pytest.mark.parametrize("suffix", [".swrl", ".txt"])
@pytest.mark.parametrize(
    ("text", "name"),
    [
        (PLAIN, None),
        ("Car(?c)∧speed(?c,?s)∧swrlb:greaterThan(?s,50)→Fast(?c).", None),
        ("too-fast: Car(?c), speed(?c, ?s), greaterThan(?s, 50) -> Fast(?c);", "too-fast"),
        (f"Rule 7: {PLAIN}", "Rule 7"),
        ("// a\n[too fast]\n  Car(?c) # b\n  ^ speed(?c, ?s) ^\n greaterThan(?s, 50) ->\r\n Fast(?c) // c", "too fast"),
        (f":Car(?c) ^ 'top speed'(?c, ?s) ^ swrlb:greaterThan(?s, \"50\"^^xsd:integer) -> <{T}Fast>(?c)", None),
        ("cars:Car(?c) ^ autogen0:speed(?c, ?s) ^ swrlb:greaterThan(?s, 50) -> Fast(?c)", None),
        (f"@prefix x: <{T}> .\nS1: x:{PLAIN}", "S1"),
    ],
)
def test_spellings_of_one_rule(read, text, name, suffix):
    _, rules = read(text, suffix=suffix)
    assert rules == [FAST]
    assert rules[0].name == (name or f"rules{suffix}:1")


def test_every_kind_of_atom(read):
    _, (first, second, third) = read(
        "(Car and follows some map:Lane)(?c) ^ differentFrom(?c, van) ^ owl:sameAs(?c, ?d) ^ speed(?d, ?s)\n"
        "  ^ xsd:decimal[> -.5](?s) -> Fußgänger(?c) ^ speed(?c, 2.5)\n"
        "-> follows(van, ego)\n"
        "Car(?c) ˚ sqwrl:makeSet(?s, ?c) . sqwrl:size(?d, ?s) -> sqwrl:select(?d)",
        encoding="utf-16",
    )
    lane = e.ObjectSomeValuesFrom(T + "follows", "http://example.org/map#Lane")
    assert first.body == (
        swrl.ClassAtom(e.ObjectIntersectionOf((T + "Car", lane)), C),
        swrl.DifferentIndividualsAtom(C, T + "van"),
        swrl.SameIndividualAtom(C, D),
        swrl.DataPropertyAtom(T + "speed", D, S),
        swrl.DataRangeAtom(
            e.DatatypeRestriction(XSD + "decimal", ((XSD + "minExclusive", e.Literal("-.5", XSD + "decimal")),)), S
        ),
    )
    assert first.head[1] == swrl.DataPropertyAtom(T + "speed", C, e.Literal("2.5", XSD + "decimal"))
    assert second == swrl.Rule((), (swrl.ObjectPropertyAtom(T + "follows", T + "van", T + "ego"),))
    assert [atom.builtin for atom in third.body[1:] + third.head] == [SQWRL + n for n in ("makeSet", "size", "select")]
    assert third.name == "rules.swrl:4"


def test_declarations_hold_for_every_rule_file(read):
    document, (rule,) = read(
        "Slow(?c) ^ gap(?c, ?s) -> map:near(?c, depot)",
        "declare class Slow,Car\ndeclare data property gap\ndeclare object property map:near\ndeclare individual depot",
    )
    assert rule.body == (swrl.ClassAtom(T + "Slow", C), swrl.DataPropertyAtom(T + "gap", C, S))
    assert rule.head == (swrl.ObjectPropertyAtom("http://example.org/map#near", C, T + "depot"),)
    assert T + "Slow" in document.declared[Kind.CLASS]


def test_a_file_with_every_rule_in_comments(read):
    assert read(f"# {PLAIN}")[1] == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nCar(?c) -> Fats(?c)", r":2:12: no file of the dataset has the name 'Fats'; did you mean Fast\?"),
        ("car(?c) -> Fast(?c)", ":1:1: .*did you mean Car.*declare class"),
        ("Car(?c) ^ follows(?c, vna) -> Fast(?c)", ":1:23: .*did you mean van"),
        ("Lane(?c) -> Fast(?c)", ":1:1: 'Lane' is ambiguous; write <http://example.org/map#Lane> or <"),
        ("Car(?c) -> speed(?c)", ":1:12: speed is a data property, but is used as a class"),
        ("Car(?c) -> follows(?c, Car)", ":1:12: Car is a class, but is used as an individual"),
        ("Car(?c) ->", ":1:11: the rule has no head"),
        ("Car(?c) Fast(?c) -> Fast(?c)", r":1:9: expected '\^' or '->'"),
        ("Car(?c) -> Fast(?c) -> Car(?c)", r":1:21: expected '\^', or a new line"),
        ("declare thing A", ":1:1: `declare` takes class"),
        ("declare class speed", ":1:15: speed is already a data property"),
    ],
)
def test_mistakes_are_located(read, text, message):
    with pytest.raises(InputError, match="rules.swrl" + message):
        read(text)


def test_damaged_files_give_rules_or_a_located_error(read):
    chance, text = random.Random(1), f"prefix x: <{T}>\ndeclare class A, x:B\n[n] {PLAIN}\nm: (A or B)(?c) -> A(van)\n"
    for _ in range(300):
        at = chance.randrange(len(text))
        try:
            read(text[:at] + chance.choice(["", *"()[]<>'\"\\?:^.,\n_→"]) + text[at + chance.randrange(4) :])
        except InputError as error:
            assert error.line
