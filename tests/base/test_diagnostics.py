import re

import pytest
from answers import answers
from locations import CASES, CHECKOUT
from repeats import quick_first

import elc
from elc.compiler.normalise.partial_features import Gap

SOME = "SubClassOf(:X ObjectSomeValuesFrom(:r :Y))"


@pytest.mark.parametrize(
    ("axiom", "code"),
    [
        ("SubClassOf(:A ObjectUnionOf(:B :C))", "partial-union"),
        ("SubClassOf(:A ObjectOneOf(:b :c))", "partial-one-of"),
        ("SubClassOf(ObjectComplementOf(:B) :A)", "partial-complement"),
        ("SubClassOf(:A ObjectAllValuesFrom(:r :B))" + SOME, "partial-universal"),
        ("SubClassOf(:A ObjectMaxCardinality(2 :r :B))", "partial-cardinality"),
        ("InverseObjectProperties(:s :r)" + SOME, "partial-inverse"),
        ("FunctionalObjectProperty(:r)" + SOME, "partial-functional"),
        ("DisjointObjectProperties(:r :s)" + SOME, "partial-property-constraint"),
        ("SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) ObjectPropertyRange(:t :A)" + SOME, "partial-chain-range"),
        ("SubClassOf(:A DataSomeValuesFrom(:p xsd:colour))", "partial-data-range"),
        ("SubObjectPropertyOf(ObjectPropertyChain(:r owl:topObjectProperty) :t)", "partial-top-property"),
        ('SubClassOf(:A DataHasValue(:p "x"^^xsd:integer))', "partial-literal"),
    ],
)
def test_an_axiom_beyond_el_is_decided_or_reported(ontology, axiom, code):
    (report,) = elc.classify(ontology(axiom), engine="pydatalog").reports
    left = [code] if code in ("partial-data-range", "partial-literal") else []
    assert ([item.code for item in report.diagnostics], report.complete) == (left, not left)
    with elc.classify(ontology(axiom), engine="pydatalog", logic="el") as warehouse:
        ((found, severity, text),) = warehouse.sql("SELECT code, severity, axiom FROM diagnostic").fetchall()
        assert (found, severity, text.partition("(")[0]) == (code, "warning", axiom.partition("(")[0])
        assert warehouse.sql("SELECT complete FROM dataset").fetchall() == [(False,)]
        names = {name for (name,) in warehouse.sql("SELECT name FROM entity").fetchall()}
        assert names == set(re.findall(r"[ (]:(\w+)", axiom))


def test_what_touches_only_individuals_is_used_in_full(ontology):
    file = ontology("InverseObjectProperties(:s :r) FunctionalObjectProperty(:r) ObjectPropertyAssertion(:r :a :b)")
    assert elc.classify(file).reports[0].complete


@pytest.mark.parametrize(
    ("bound", "codes"), quick_first([("minInclusive", ["partial-data-cases"]), ("minExclusive", [])])
)
def test_a_value_that_must_meet_one_of_two_ranges_is_decided_or_reported(ontology, bound, codes):
    file = ontology(f"""
        SubClassOf(:Dish DataSomeValuesFrom(:price xsd:integer))
        SubClassOf(DataSomeValuesFrom(:price DatatypeRestriction(xsd:integer xsd:maxExclusive "5"^^xsd:int)) :Priced)
        SubClassOf(DataSomeValuesFrom(:price DatatypeRestriction(xsd:integer xsd:{bound} "5"^^xsd:int)) :Priced)""")
    assert [item.code for item in elc.classify(file, logic="el").reports[0].diagnostics] == codes
    assert elc.classify(file).reports[0].complete
    assert answers(file) == (["subclass Dish Priced"] if bound == "minInclusive" else [])


def test_each_axiom_that_shares_an_expression_is_reported(ontology):
    file = ontology("".join(f"SubClassOf(:{name} ObjectSomeValuesFrom(:r ObjectUnionOf(:X :Y)))" for name in "AB"))
    assert [item.code for item in elc.classify(file, logic="el").reports[0].diagnostics] == ["partial-union"] * 2


def test_the_usable_part_is_used(ontology):
    file = ontology("""
        SubClassOf(:A ObjectIntersectionOf(:B ObjectExactCardinality(2 :r :X)
            ObjectAllValuesFrom(:s ObjectUnionOf(:X :Y))))
        SubClassOf(ObjectMinCardinality(1 :r :X) :C)
        SubClassOf(ObjectAllValuesFrom(:s ObjectUnionOf(:Y :X)) :D)""")
    assert answers(file) == ["subclass A B", "subclass A C", "subclass A D"]


def test_the_budget_for_nominals_is_reported(monkeypatch):
    monkeypatch.setenv("ELC_MAX_SUPPOSED", "0")
    file = CASES / "nominal-supposed.ofn"
    assert elc.classify(file).reports[0].complete
    (report,) = elc.classify(file, logic="el").reports
    assert ([item.code for item in report.diagnostics], report.complete) == (["budget-nominals"], False)


def test_every_gap_is_documented():
    page = (CHECKOUT / "docs/reference/diagnostics.md").read_text()
    assert [gap.code for gap in Gap if f"`{gap.code}`" not in page] == []


def test_every_code_is_documented():
    names = ("reference/diagnostics.md", "ontologies/export.md")
    pages = "".join((CHECKOUT / "docs" / name).read_text() for name in names)
    folders = ("api", "base", "compiler", "domains", "owl", "reasoner", "warehouse")
    sources = (file for folder in folders for file in (CHECKOUT / folder).rglob("*.py"))
    codes = {code for file in sources for code in re.findall(r'Diagnostic\(\s*"([a-z-]+)"', file.read_text())}
    assert codes and [code for code in sorted(codes) if f"`{code}`" not in pages] == []
