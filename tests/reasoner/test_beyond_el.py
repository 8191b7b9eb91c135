import pytest
from answers import answers
from hermit.comparison import ask_elc, disputed, sample
from locations import CASES
from random_ontologies import GENERATORS, functional
from repeats import quick_first, quick_on

import elc

NESTED = CASES / "nested-cases.ofn"


@pytest.mark.parametrize("logic", quick_first(GENERATORS, 3))
@pytest.mark.parametrize("part", [slice(1), pytest.param(slice(1, None), marks=pytest.mark.slow)], ids=["one", "rest"])
def test_against_hermit(logic, part, tmp_path):
    for seed, expected in list(sample(logic).items())[part]:
        (tmp_path / "random.ofn").write_text(functional(GENERATORS[logic](seed).ontology()))
        found = ask_elc(tmp_path / "random.ofn", engine="resident")
        assert (seed, found.complete, found.undecided, disputed(found, expected)) == (seed, True, set(), set())


@pytest.mark.parametrize(("options", "found"), [({}, True), ({"depth": 1}, True), ({"logic": "el"}, False)])
def test_logic_and_depth(options, found):
    assert ("subclass Set Priced" in answers(NESTED, **options)) == found


@pytest.mark.slow
def test_a_build_keeps_its_logic(cli):
    for logic, rows in (("el", ""), ("extended", "Priced\n")):
        cli("compile", NESTED, "--logic", logic)
        cli("run")
        assert cli("subsumers", "Set").stdout == rows


@quick_on("resident")
def test_at_the_budget_the_results_so_far_are_kept(engine):
    with elc.classify(CASES / "closed-recipe.ofn", engine=engine, effort=0) as warehouse:
        assert "budget-models" in [diagnostic.code for diagnostic in warehouse.reports[0].diagnostics]
        assert warehouse.subsumers("Dal").select("name").fetchall() == [("Dish",)]


@quick_on("numpy")
def test_class_edge(ontology, engine):
    file = ontology("""
        TransitiveObjectProperty(:has) SubObjectPropertyOf(:base :has) SubObjectPropertyOf(:has :involves)
        SubObjectPropertyOf(ObjectPropertyChain(:has :grownIn) :sourcedFrom)
        SubClassOf(:Korma :Curry) SubClassOf(:Curry ObjectSomeValuesFrom(:base ObjectSomeValuesFrom(:has :Seed)))
        SubClassOf(:Seed :Spice) SubClassOf(:Spice ObjectHasValue(:grownIn :goa)) ClassAssertion(:Place :goa)
        SubClassOf(:Odd ObjectIntersectionOf(:Curry owl:Nothing))""")
    with elc.classify(file, engine=engine) as warehouse:
        edges = warehouse.sql("SELECT class, property, filler FROM class_edge ORDER BY ALL").fetchall()
    of_curries = [(role, filler) for role in ("has", "involves") for filler in ("Seed", "Spice")] + [
        ("sourcedFrom", "Place")
    ]
    of_spices = [(name, "grownIn", "Place") for name in ("Seed", "Spice")]
    assert edges == [(name, *edge) for name in ("Curry", "Korma") for edge in of_curries] + of_spices
