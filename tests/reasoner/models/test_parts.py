"""An ontology that is decided by modules gives the rows that it gives in one piece."""

from types import SimpleNamespace

import pytest
from answers import VIEWS
from hermit.comparison import ask_models, disputed, sample
from random_ontologies import GENERATORS, functional
from repeats import slow_among

import elc
from elc.reasoner.models import decide, parts

NS = "http://example.org/t#"


def by_cases(dish):
    """Only reasoning by cases finds that the dish is priced. Two such branches share no name."""
    return f"""
        SubClassOf(:{dish} ObjectUnionOf(:Hot{dish} :Cold{dish})) SubClassOf(:Small{dish} :{dish})
        SubClassOf(:Hot{dish} :Priced{dish}) SubClassOf(:Cold{dish} :Priced{dish})
        SubClassOf(:{dish} ObjectSomeValuesFrom(:in{dish} owl:Thing))
        SubClassOf(:{dish} ObjectAllValuesFrom(:in{dish} :Cup{dish}))"""


DRINKS = "".join(map(by_cases, ("Lassi", "Chai", "Coffee", "Soda")))
WITHIN_EL = """
    SubClassOf(:Dal ObjectSomeValuesFrom(:has :Lentil)) SubClassOf(:Lentil :Pulse) SubClassOf(:Tarka :Dal)
    SubClassOf(ObjectSomeValuesFrom(:has :Pulse) :Filling)"""


def set_sizes(monkeypatch, largest=0):
    monkeypatch.setattr(parts, "LARGEST_WHOLE", 0)
    monkeypatch.setattr(parts, "LARGEST_PART", largest)
    monkeypatch.setattr(parts, "_FEWEST", 1)
    # A collection after each tiny part would take nearly all of the time.
    monkeypatch.setattr(decide, "gc", SimpleNamespace(collect=lambda: 0))


@pytest.fixture
def decided(monkeypatch):
    """The subjects of each part that was handed to the procedure."""
    seen = []

    def recorded(*arguments):
        for module, subjects in parts.parts(*arguments):
            seen.append(subjects)
            yield module, subjects

    monkeypatch.setattr(decide, "parts", recorded)
    return seen


@pytest.fixture
def in_parts(ontology, monkeypatch, decided):
    """Classifies in one piece and by modules, and gives the warehouse of the latter if all rows agree."""

    def rows(warehouse):
        views = {view: warehouse.sql(f"FROM {view} ORDER BY ALL").fetchall() for view in (*VIEWS, "class_edge")}
        return views, warehouse.sql("SELECT consistent, complete FROM dataset").fetchall()

    def classify(axioms, **sizes):
        with elc.classify(ontology(axioms), engine="resident") as whole:
            expected = rows(whole)
        assert len(decided) == 1
        decided.clear()
        set_sizes(monkeypatch, **sizes)
        warehouse = elc.classify(ontology(axioms), engine="resident")
        assert rows(warehouse) == expected
        assert warehouse.reports[0].complete
        return warehouse

    return classify


def subsumers(warehouse, name):
    return {name for (name,) in warehouse.subsumers(name).select("name").fetchall()}


@pytest.mark.parametrize("largest", [0, 1000], ids=["halved", "doubled"])
def test_classes(in_parts, decided, largest):
    with in_parts(
        f"{DRINKS} SubClassOf(:Odd ObjectComplementOf(:PricedChai)) SubClassOf(:Odd :Chai)", largest=largest
    ) as warehouse:
        assert subsumers(warehouse, "SmallSoda") == {"Soda", "PricedSoda"}
        assert warehouse.sql("SELECT class FROM unsatisfiable").fetchall() == [("Odd",)]
        assert ("SmallSoda", "CupSoda") in warehouse.sql("SELECT class, filler FROM class_edge").fetchall()
    asked = [iri for subjects in decided for iri in subjects.classes]
    assert len(decided) > 3
    assert len(asked) == len(set(asked))


def test_the_first_part_has_the_individuals(in_parts, decided):
    with in_parts(
        f"{DRINKS} ClassAssertion(:Lassi :glass) ObjectPropertyAssertion(:inLassi :glass :clay)"
    ) as warehouse:
        types = warehouse.sql("SELECT individual, class FROM instance_of ORDER BY ALL").fetchall()
    assert types == [("clay", "CupLassi"), ("glass", "Lassi"), ("glass", "PricedLassi")]
    first, *later = decided
    assert (sorted(first.individuals), first.classes) == ([f"{NS}clay", f"{NS}glass"], ())
    assert later and not any(subjects.individuals for subjects in later)


def test_a_module_with_a_nominal_gets_the_assertions(in_parts, decided):
    axioms = """
        SubClassOf(:Special ObjectOneOf(:mango :rose)) ClassAssertion(:HotLassi :mango) ClassAssertion(:Lassi :rose)"""
    with in_parts(DRINKS + axioms) as warehouse:
        assert subsumers(warehouse, "Special") == {"PricedLassi"}
    assert len(decided) > 3


def test_a_module_with_the_top_property_gets_the_assertions(in_parts, decided):
    axioms = """
        SubClassOf(:Fast ObjectAllValuesFrom(owl:topObjectProperty ObjectComplementOf(:PricedLassi)))
        ClassAssertion(:Lassi :glass)"""
    with in_parts(DRINKS + axioms) as warehouse:
        assert warehouse.sql("SELECT class FROM unsatisfiable").fetchall() == [("Fast",)]
    assert len(decided) > 3


def test_an_assertion_reaches_every_class_through_the_top_property(in_parts):
    axioms = """
        SubClassOf(:Lassi ObjectAllValuesFrom(owl:topObjectProperty :Served)) ClassAssertion(:Lassi :glass)"""
    with in_parts(DRINKS + axioms) as warehouse:
        assert subsumers(warehouse, "Chai") == {"PricedChai", "Served"}


def test_a_module_within_el_is_passed_over(in_parts, decided):
    with in_parts(DRINKS + WITHIN_EL) as warehouse:
        assert subsumers(warehouse, "Tarka") == {"Dal", "Filling"}
    asked = {iri.removeprefix(NS) for subjects in decided for iri in subjects.classes}
    assert {"Lassi", "SmallChai"} <= asked
    assert not asked & {"Tarka", "Dal"}


def test_inconsistent_assertions_are_found(in_parts, decided):
    axioms = "ClassAssertion(:Lassi :glass) ClassAssertion(ObjectComplementOf(:PricedLassi) :glass)"
    with in_parts(f"{DRINKS} {axioms}") as warehouse:
        assert warehouse.sql("SELECT consistent FROM dataset").fetchall() == [(False,)]
    assert [subjects.classes for subjects in decided] == [()]


def test_an_ontology_stays_whole_if_its_individuals_need_most_of_it(in_parts, decided):
    in_parts(f"{by_cases('Lassi')} ClassAssertion(:SmallLassi :glass)").close()
    (subjects,) = decided
    assert subjects.classes and subjects.individuals


@pytest.mark.parametrize("logic", slow_among(GENERATORS, "counting"))
def test_random_ontologies_give_the_entailed_rows(logic, monkeypatch, decided):
    set_sizes(monkeypatch)
    for seed, expected in sample(logic).items():
        found = ask_models(functional(GENERATORS[logic](seed).ontology()))
        assert (seed, found.complete, disputed(found, expected)) == (seed, True, set())
    assert len(decided) > len(sample(logic))
