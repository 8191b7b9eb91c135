"""Input at the nesting limit goes through every stage, and small input that would run away is stopped."""

import re
import sys
from decimal import Decimal
from fractions import Fraction

import pytest
from repeats import quick_first

import elc
from elc.datalog.parse import parse
from elc.owl.dataset import load_dataset, read_file
from elc.owl.expressions import DatatypeRestriction, Literal
from elc.owl.values import patterns
from elc.owl.values.literals import Value
from elc.owl.values.numerals import read_decimal, write_decimal
from elc.owl.values.sets import value_set
from elc.owl.vocabulary import LANG_STRING, RDF

FRAMES = "Prefix: : <urn:t#>\nOntology:\nObjectProperty: r\nClass: B\nClass: A\n"


def functional(levels, opener="ObjectSomeValuesFrom(:r ", inner=":B"):
    return opener * levels + inner + ")" * levels


def texts(levels):
    """Each has the deep part on its sixth line."""
    axiom, start = f"SubClassOf(:A {functional(levels)})", "Prefix(:=<urn:t#>)"
    return {
        "ofn": f"{start}\n\n\n\nOntology(\n{axiom})",
        "omn": f"{FRAMES}SubClassOf: {'r some (' * levels}B{')' * levels}",
        "swrl": f"\n\n\n\n\nA(?x) -> ({'r some ' * (levels - 1)}B)(?x)",
        "obo": f"format-version: 1.4\n\n\n\n\nowl-axioms: {start} Ontology({axiom})\n",
    }


@pytest.fixture(autouse=True)
def usual_stack():
    """No test may live on the recursion limit that an earlier one raised."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(1000)
    yield
    sys.setrecursionlimit(before)


@pytest.mark.parametrize("syntax", texts(1))
@pytest.mark.parametrize("levels", [7, 200, 1000])
def test_the_limit_is_adjustable(tmp_path, monkeypatch, syntax, levels):
    if levels != 200:
        monkeypatch.setenv("ELC_MAX_NESTING", str(levels))
    names, path = tmp_path / "names.omn", tmp_path / f"deep.{syntax}"
    names.write_text(FRAMES)
    path.write_text(texts(levels)[syntax])
    assert len(load_dataset([names, path]).document.axioms) == 1
    path.write_text(texts(levels + 1)[syntax])
    with pytest.raises(elc.LimitError, match=f"more than {levels} deep; raise ELC_MAX_NESTING") as caught:
        load_dataset([names, path])
    assert (caught.value.file, caught.value.line) == (str(path), 6)


def test_the_limit_has_a_ceiling(ontology, monkeypatch):
    monkeypatch.setenv("ELC_MAX_NESTING", "1000000")
    with pytest.raises(elc.LimitError, match="more than 2000 deep; ELC_MAX_NESTING cannot allow more"):
        read_file(ontology(f"SubClassOf(:A {functional(100_000)})"))


@pytest.mark.parametrize("levels", quick_first([200, 400]))
def test_every_stage_at_the_limit(ontology, tmp_path, monkeypatch, levels):
    monkeypatch.setenv("ELC_MAX_NESTING", str(levels))
    union = functional(levels, "ObjectUnionOf(:B ", ":C")
    values = functional(levels - 1, "DataComplementOf(", "xsd:integer")
    path = ontology(
        f"SubClassOf(:A {functional(levels)}) SubClassOf(ObjectSomeValuesFrom(:r owl:Thing) :Z) "
        f"SubClassOf(:D ObjectIntersectionOf(:Z {functional(levels - 1, 'ObjectIntersectionOf(:B ')})) "
        f"SubClassOf(:E {union}) SubClassOf(:F DataSomeValuesFrom(:p {values}))"
    )
    elc.compile(path, build=tmp_path / "build", logic="el")
    with elc.run(tmp_path / "build", engine="resident") as warehouse:
        assert [row[0] for row in warehouse.subsumers("A").fetchall()] == ["Z"]
        found = warehouse.query("r some " * levels + "B", engine="resident", notify=lambda remark: None)
        assert [row[0] for row in found.fetchall()] == ["A"]
        assert warehouse.explain("A SubClassOf Z").to_markdown().count("r some") > levels
        for kind in ("ofn", "ttl", "owl"):
            warehouse.export(tmp_path / f"out.{kind}", inferred="none", notify=lambda remark: None)
            assert set(read_file(tmp_path / f"out.{kind}").axioms) == set(read_file(path).axioms)


def test_many_openers_that_are_never_closed(tmp_path):
    (path := tmp_path / "rules.swrl").write_text("declare class A\nA(?x) -> A(?x)\n" + '\\"' * 200_000)
    with pytest.raises(elc.InputError, match=r"rules\.swrl:3:2: the string is never closed"):
        read_file(path)
    with pytest.raises(elc.ElcError, match=re.escape("p.dl:2: expected a name, found '/*'")):
        parse("p(1).\n" + "/* " * 200_000, "p.dl")


SLOW, TEXT = '"^(a|aa)+b"', f'"{"a" * 80}cb"'


@pytest.mark.parametrize(
    "atom",
    [
        f"BuiltInAtom(swrlb:matches Variable(:v) {SLOW})",
        f'BuiltInAtom(swrlb:replace Variable(:w) Variable(:v) {SLOW} "")',
        f"BuiltInAtom(swrlb:tokenize Variable(:w) Variable(:v) {SLOW})",
        f"DataRangeAtom(DatatypeRestriction(xsd:string xsd:pattern {SLOW.replace('^', '')}) Variable(:v))",
    ],
)
def test_a_pattern_that_backtracks_stops_the_run(ontology, monkeypatch, atom):
    monkeypatch.setattr(patterns, "MAX_MATCH_SECONDS", 0.05)
    body = f"DataPropertyAtom(:p Variable(:x) Variable(:v)) {atom}"
    path = ontology(f"DataPropertyAssertion(:p :a {TEXT}) DLSafeRule(Body({body}) Head(ClassAtom(:B Variable(:x))))")
    with pytest.raises(elc.LimitError, match=re.escape("(a|aa)+b") + '" was stopped'):
        elc.classify(path, engine="resident")


@pytest.mark.parametrize("pattern", ["((a{1000}){1000}){1000}", "(" * 40 + "ab" + ")+" * 40])
def test_a_pattern_that_would_fill_memory_is_refused(pattern):
    with pytest.raises(elc.LimitError, match="too large"):
        patterns.compile_pattern(pattern)


def test_every_case_of_the_letter_i_matches_every_other():
    assert all(patterns.compile_pattern(one, True, "i").fullmatch(other) for one in "iIıİ" for other in "iIıİ")


def test_a_long_language_range_does_not_backtrack():
    values = value_set(DatatypeRestriction(LANG_STRING, ((RDF + "langRange", Literal("de" + "-aa" * 30 + "-b")),)), {})
    assert Value("text", "x", "de" + "-aa" * 60) not in values
    assert Value("text", "x", "de" + "-aa" * 60 + "-b") in values


@pytest.mark.parametrize("text", ["1234567" * 3000, "-1" + "0" * 9000, "-0." + "0" * 5000 + "987" * 2000], ids=len)
def test_long_numerals_are_exact(text):
    assert read_decimal(text) == Fraction(Decimal(text))
    assert write_decimal(read_decimal(text)) == text


def defined(count, template):
    chain = " ".join(f"DatatypeDefinition(:d{at} {template.format(f':d{at + 1}')})" for at in range(count))
    use = 'SubClassOf(DataSomeValuesFrom(:p :d0) :B) DataPropertyAssertion(:p :a "x")'
    return f"{chain} DatatypeDefinition(:d{count} xsd:string) {use}"


def test_a_datatype_that_is_used_twice_is_worked_out_once(ontology):
    with elc.classify(ontology(defined(50, "DataUnionOf({0} {0})")), engine="resident") as warehouse:
        assert warehouse.sql("SELECT individual, class FROM instance_of").fetchall() == [("a", "B")]


PAIRS = " ".join(f'DatatypeRestriction(xsd:string xsd:pattern "a{at}" xsd:pattern "b{at}")' for at in range(40))


@pytest.mark.parametrize(
    "axioms, cause",
    [
        (defined(5000, "{}"), "too long; raise ELC_MAX_NESTING"),
        (f"SubObjectPropertyOf(ObjectPropertyChain({':r ' * 5000}) :s)", "too long; raise ELC_MAX_NESTING"),
        (defined(1, f"DataUnionOf({PAIRS})"), "more than 1,000,000 cases"),
    ],
    ids=["definitions", "chain", "patterns"],
)
def test_flat_input_that_unfolds_too_far(ontology, axioms, cause):
    with pytest.raises(elc.LimitError, match=cause):
        elc.classify(ontology(axioms), engine="resident")
