"""One small case for each thing that the decision procedure settles, and for each way in which it can stop short."""

import subprocess
import sys

import pytest
from hermit.comparison import ask_elc, ask_models
from repeats import slow_among

import elc
from elc.reasoner.models import budget

X, Y, V = "Variable(:x)", "Variable(:y)", "Variable(:v)"
LASSI = """
    SubClassOf(:Lassi ObjectUnionOf(:Sweet :Salty)) SubClassOf(:Sweet :Priced) SubClassOf(:Salty :Priced)
    ClassAssertion(:Lassi :glass)"""


def between(low, high):
    return f'DatatypeRestriction(xsd:integer xsd:minInclusive "{low}"^^xsd:int xsd:maxInclusive "{high}"^^xsd:int)'


def rows(text):
    return {tuple(row.split()) for row in text.split(";") if row}


# The axioms, and all rows that follow.
CASES = {
    "unions": (
        LASSI,
        "subclass Lassi Priced; subclass Sweet Priced; subclass Salty Priced; instance glass Lassi;"
        "instance glass Priced",
    ),
    "negation": (
        "SubClassOf(ObjectComplementOf(:Mild) :Hot) SubClassOf(:Vindaloo ObjectComplementOf(:Mild))",
        "subclass Vindaloo Hot",
    ),
    "merging": (
        """SubClassOf(:Thali ObjectMaxCardinality(2 :has)) DisjointClasses(:Rice :Dal)
        SubClassOf(:Thali ObjectIntersectionOf(
            ObjectSomeValuesFrom(:has :Rice) ObjectSomeValuesFrom(:has :Dal) ObjectSomeValuesFrom(:has :Hot)))
        SubClassOf(ObjectSomeValuesFrom(:has ObjectIntersectionOf(:Hot ObjectUnionOf(:Rice :Dal))) :Spicy)""",
        "subclass Thali Spicy",
    ),
    "merging into the parent on a cycle": (
        """InverseFunctionalObjectProperty(:feeds) SubClassOf(:Starter ObjectSomeValuesFrom(:feeds :Starter))
        SubClassOf(:Starter ObjectSomeValuesFrom(ObjectInverseOf(:feeds) :Sour))""",
        "subclass Starter Sour",
    ),
    "a chain with an inverse through an unnamed filler": (
        """SubObjectPropertyOf(ObjectPropertyChain(:has ObjectInverseOf(:grows)) :from)
        ClassAssertion(ObjectSomeValuesFrom(:has ObjectUnionOf(:Clove :Mace)) :korma)
        SubClassOf(ObjectUnionOf(:Clove :Mace) ObjectHasValue(ObjectInverseOf(:grows) :kerala))""",
        "link korma from kerala",
    ),
    "nominals with counting": (
        """SubClassOf(:Dish ObjectHasValue(:on :menu))
        ClassAssertion(ObjectMaxCardinality(2 ObjectInverseOf(:on)) :menu)
        SubClassOf(:Pair ObjectMinCardinality(2 :has :Dish)) SubClassOf(:Feast ObjectMinCardinality(3 :has :Dish))""",
        "unsatisfiable Feast",
    ),
    "counting values": (
        f"""DisjointDataProperties(:open :shut) DataPropertyRange(:open {between(1, 7)})
        DataPropertyRange(:shut {between(1, 7)}) SubClassOf(:Cafe DataMinCardinality(5 :open))
        SubClassOf(:Lazy ObjectIntersectionOf(:Cafe DataMinCardinality(2 :shut)))
        SubClassOf(:Idle ObjectIntersectionOf(:Cafe DataMinCardinality(3 :shut)))""",
        "subclass Lazy Cafe; unsatisfiable Idle",
    ),
    "values that fill their range": (
        f"ClassAssertion(DataMinCardinality(2 :heat {between(1, 2)}) :dal)",
        "value dal heat 1; value dal heat 2",
    ),
    "cases of a value": (
        f"""SubClassOf(:Curry DataSomeValuesFrom(:heat {between(1, 9)}))
        SubClassOf(DataSomeValuesFrom(:heat {between(0, 4)}) :Rated)
        SubClassOf(DataSomeValuesFrom(:heat {between(5, 10)}) :Rated)""",
        "subclass Curry Rated",
    ),
    "a key on too few values": (
        """HasKey(owl:Thing () (:vegan)) SubClassOf(owl:Thing DataSomeValuesFrom(:vegan xsd:boolean))
        DifferentIndividuals(:dal :korma :naan)""",
        "inconsistent",
    ),
    "a key in either case": (
        """HasKey(ObjectUnionOf(:Sweet :Salty) (:in) ()) SubClassOf(:Lassi ObjectUnionOf(:Sweet :Salty))
        ClassAssertion(:Lassi :one) ClassAssertion(ObjectUnionOf(:Sweet :Salty) :other)
        ObjectPropertyAssertion(:in :one :glass) ObjectPropertyAssertion(:in :other :glass)""",
        "instance one Lassi; instance other Lassi; link one in glass; link other in glass",
    ),
    "differentFrom by inference": (
        f"""ClassAssertion(ObjectMinCardinality(3 :has) :thali) ClassAssertion(ObjectMaxCardinality(2 :has) :dal)
        DLSafeRule(Body(DifferentIndividualsAtom({X} {Y})) Head(ObjectPropertyAtom(:unlike {X} {Y})))""",
        "link thali unlike dal; link dal unlike thali",
    ),
    "rules across cases": (
        f"""ClassAssertion(ObjectUnionOf(:Sweet :Salty) :lassi)
        DLSafeRule(Body(ClassAtom(:Sweet {X})) Head(ClassAtom(:Priced {X})))
        DLSafeRule(Body(ClassAtom(:Salty {X})) Head(ClassAtom(:Priced {X})))""",
        "instance lassi Priced",
    ),
    "a rule over a transitive property": (
        f"""TransitiveObjectProperty(:has) ClassAssertion(ObjectSomeValuesFrom(:has ObjectUnionOf(:Paste :Oil)) :korma)
        SubClassOf(ObjectUnionOf(:Paste :Oil) ObjectHasValue(:has :nut))
        DLSafeRule(Body(ObjectPropertyAtom(:has {X} {Y})) Head(ClassAtom(:Used {Y})))""",
        "link korma has nut; instance nut Used",
    ),
    "a built-in in either case": (
        f"""ClassAssertion(ObjectUnionOf(DataHasValue(:heat "3"^^xsd:int) DataHasValue(:heat "4"^^xsd:int)) :phall)
        DLSafeRule(
            Body(DataPropertyAtom(:heat {X} {V})
                BuiltInAtom(<http://www.w3.org/2003/11/swrlb#greaterThan> {V} "2"^^xsd:int))
            Head(ClassAtom(:Hot {X})))""",
        "instance phall Hot",
    ),
    "the top property": (
        """SubClassOf(:Smoke ObjectAllValuesFrom(owl:topObjectProperty :Smoky))
        ClassAssertion(ObjectUnionOf(:Smoke ObjectSomeValuesFrom(:has :Smoke)) :tandoor)""",
        "subclass Smoke Smoky; instance tandoor Smoky",
    ),
    "billions for classes": (
        """SubClassOf(:Sack ObjectExactCardinality(5000000000 :has))
        SubClassOf(ObjectMinCardinality(4999999999 :has) :Big) SubClassOf(ObjectMinCardinality(5000000001 :has) :Huge)
        SubClassOf(:Torn ObjectIntersectionOf(:Sack ObjectMaxCardinality(4294967296 :has)))""",
        "subclass Sack Big; unsatisfiable Torn",
    ),
    "billions for individuals": (
        """ClassAssertion(ObjectExactCardinality(5000000000 :has) :sack) ObjectPropertyAssertion(:has :sack :grain)
        SubClassOf(ObjectMinCardinality(4999999999 :has) :Big)
        SubClassOf(ObjectMinCardinality(5000000001 :has) :Huge)""",
        "instance sack Big; link sack has grain",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_it_is_decided(name, ontology):
    axioms, expected = CASES[name]
    found = ask_elc(ontology(axioms), engine="resident")
    assert (found.rows, found.complete, found.undecided) == (rows(expected), True, set())


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_every_engine_stores_what_is_decided(name, ontology, engine):
    axioms, expected = CASES[name]
    assert ask_elc(ontology(axioms), engine=engine)[:2] == (rows(expected), True)


# Cases at the edges of the procedure's shortcuts: the axioms, and a row that follows.
EDGES = {
    "a bundle merges with its parent": (
        """SubClassOf(:Sack ObjectMinCardinality(10 :has :Grain)) SubClassOf(:Grain ObjectHasSelf(:has))
        InverseFunctionalObjectProperty(:has)""",
        "unsatisfiable Sack",
    ),
    "a bundle merges with an individual": (
        """SubClassOf(:Sack ObjectMinCardinality(10 :has ObjectSomeValuesFrom(:in :Husk)))
        SubClassOf(:Husk ObjectIntersectionOf(ObjectMaxCardinality(2 ObjectInverseOf(:in))
            ObjectHasValue(ObjectInverseOf(:in) :one) ObjectHasValue(ObjectInverseOf(:in) :other)))
        DifferentIndividuals(:one :other)""",
        "unsatisfiable Sack",
    ),
    "an individual counts a bundle before any choice": (
        """ClassAssertion(ObjectMinCardinality(10 :has ObjectHasValue(:from :goa)) :sack)
        ClassAssertion(ObjectMaxCardinality(20 :has) :sack) ObjectPropertyAssertion(:has :sack :grain)
        ClassAssertion(ObjectMaxCardinality(20 ObjectInverseOf(:from)) :goa)""",
        "link sack has grain",
    ),
    "a blocker is pruned when its ancestor merges with an individual": (
        """ClassAssertion(ObjectSomeValuesFrom(:r :C1) :a) ClassAssertion(ObjectSomeValuesFrom(:q :C2) :a)
        SubClassOf(:C1 ObjectHasValue(:w :n)) SubClassOf(:C1 ObjectSomeValuesFrom(:r :P))
        SubClassOf(:C2 ObjectSomeValuesFrom(:r :P)) SubClassOf(:C2 ObjectAllValuesFrom(:r :K))
        SubClassOf(:P ObjectUnionOf(:K :G)) SubClassOf(:K ObjectSomeValuesFrom(:r :D))
        SubClassOf(:D ObjectSomeValuesFrom(:r :E)) SubClassOf(:E ObjectHasValue(:s :m))
        SubClassOf(:W ObjectHasValue(:z :n))
        SubClassOf(:W ObjectAllValuesFrom(:z ObjectAllValuesFrom(ObjectInverseOf(:w) ObjectOneOf(:o))))
        SubClassOf(:W ObjectSomeValuesFrom(:y ObjectSomeValuesFrom(:y
            ObjectIntersectionOf(ObjectOneOf(:m) ObjectAllValuesFrom(ObjectInverseOf(:s) :Y)))))
        DisjointClasses(:Y :E)""",
        "unsatisfiable W",
    ),
    "a key on many values that must overlap": (
        f"""HasKey(owl:Thing () (:seat)) ClassAssertion(DataMinCardinality(20 :seat {between(1, 39)}) :party)
        ClassAssertion(DataMinCardinality(20 :seat {between(1, 39)}) :group) ClassAssertion(:Booked :party)""",
        "instance group Booked",
    ),
    "an irregular chain starts with a property of another": (
        """SubObjectPropertyOf(ObjectPropertyChain(:s :e) :r) SubObjectPropertyOf(ObjectPropertyChain(:r :f) :s)
        SubObjectPropertyOf(ObjectPropertyChain(:c :d) :r) SubClassOf(:Z ObjectAllValuesFrom(:r :Y))
        SubClassOf(:A ObjectAllValuesFrom(:s :B))
        SubClassOf(:A ObjectSomeValuesFrom(:c ObjectSomeValuesFrom(:d ObjectSomeValuesFrom(:f :C))))
        SubClassOf(:C ObjectComplementOf(:B))""",
        "unsatisfiable A",
    ),
    "an irregular chain joins individuals in either case": (
        """SubObjectPropertyOf(ObjectPropertyChain(:e :r :f) :r)
        ClassAssertion(ObjectSomeValuesFrom(:e ObjectSomeValuesFrom(:e ObjectOneOf(:m :n))) :a)
        ObjectPropertyAssertion(:r :m :k) ObjectPropertyAssertion(:r :n :k)
        ObjectPropertyAssertion(:f :k :l) ObjectPropertyAssertion(:f :l :b)""",
        "link a r b",
    ),
}


@pytest.mark.parametrize("name", slow_among(EDGES, "a key on many values that must overlap"))
def test_the_row_is_found_or_its_subject_is_undecided(name, ontology):
    axioms, expected = EDGES[name]
    found, row = ask_models(ontology(axioms).read_text(), 0.1), tuple(expected.split())
    assert ("inconsistent",) not in found.rows
    assert row in found.rows or row[1] in found.undecided


@pytest.mark.parametrize(
    ("axioms", "code"),
    [
        (
            """SubObjectPropertyOf(ObjectPropertyChain(:has :near :in) :near)
            SubClassOf(:Thali ObjectIntersectionOf(ObjectSomeValuesFrom(:has :Dal) ObjectAllValuesFrom(:near :Hot)))
            SubClassOf(:Dal ObjectSomeValuesFrom(:near ObjectSomeValuesFrom(:in :Pot)))""",
            "partial-chain",
        ),
        (
            """TransitiveObjectProperty(:has)
            SubClassOf(:Thali ObjectIntersectionOf(ObjectSomeValuesFrom(:has :Dal) ObjectMaxCardinality(2 :has)))""",
            "partial-composite-property",
        ),
    ],
)
def test_beyond_owl_2_dl_only_the_classes_concerned_are_undecided(axioms, code, ontology):
    with elc.classify(ontology(f"{LASSI} {axioms} SubClassOf(:Feast :Thali)"), engine="resident") as warehouse:
        assert warehouse.sql("SELECT entity FROM undecided ORDER BY 1").fetchall() == [("Feast",), ("Thali",)]
        assert not warehouse.reports[0].complete
        assert {diagnostic.code for diagnostic in warehouse.reports[0].diagnostics} == {code}
        assert warehouse.subsumers("Lassi").select("name").fetchall() == [("Priced",)]


def test_a_spent_budget_names_the_option_and_keeps_what_el_gives(ontology):
    with elc.classify(ontology(LASSI), engine="resident", effort=0) as warehouse:
        (diagnostic,) = warehouse.reports[0].diagnostics
        assert (diagnostic.code, "--effort" in diagnostic.message) == ("budget-models", True)
        assert not warehouse.reports[0].complete
        assert all("--effort" in reason for (reason,) in warehouse.sql("SELECT reason FROM undecided").fetchall())
        assert warehouse.subsumers("Sweet").select("name").fetchall() == [("Priced",)]


def test_progress_is_reported(ontology, monkeypatch):
    monkeypatch.setattr(budget, "_PULSE", 10)
    elc.classify(ontology(LASSI), engine="resident", progress=(said := []).append).close()
    lines = [line for line in said if line.startswith("menu: deciding, ")]
    assert len(set(lines)) > 1
    assert all(line.endswith("% of the budget used") for line in lines)


def test_the_limits_of_the_calculus_are_accepted_and_do_not_cut_answers(ontology, monkeypatch, cli):
    monkeypatch.setenv("ELC_MAX_CONTEXTS", "0")
    monkeypatch.setenv("ELC_MAX_CONTEXT_ROUNDS", "0")
    assert ask_elc(ontology(LASSI), engine="resident", depth=0)[:2] == (rows(CASES["unions"][1]), True)
    cli("compile", ontology(LASSI), "--depth", 1)


def test_an_ontology_within_el_does_not_import_the_models(ontology):
    script = """if True:
        import sys, elc
        for file in sys.argv[1:]:
            elc.classify(file, engine="resident").close()
            print(any(name.startswith("elc.reasoner.models") for name in sys.modules))"""
    within = ontology("SubClassOf(:Dal ObjectSomeValuesFrom(:has :Lentil)) ClassAssertion(:Dal :tarka)", "el.ofn")
    done = subprocess.run([sys.executable, "-c", script, within, ontology(LASSI)], capture_output=True, text=True)
    assert done.stdout.split() == ["False", "True"], done.stderr
