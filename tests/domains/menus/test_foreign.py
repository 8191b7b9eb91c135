"""`find` on menus that somebody else wrote."""

import pytest

import elc

PIES = """
SubObjectPropertyOf(:hasFilling :hasIngredient) SubObjectPropertyOf(:hasCrust :hasIngredient)
InverseObjectProperties(:hasFilling :isFillingOf) FunctionalObjectProperty(:hasCrust)
DisjointClasses(:Pie :Apple :Walnut :Ham :Pastry :Crumble)
SubClassOf(:NamedPie :Pie)
EquivalentClasses(:VegetarianPie ObjectIntersectionOf(:Pie ObjectComplementOf(ObjectSomeValuesFrom(:hasFilling :Ham))))
EquivalentClasses(:NonVegetarianPie ObjectIntersectionOf(:Pie ObjectComplementOf(:VegetarianPie)))
"""


def pie(name, *fillings, crust=":Pastry", closed=True, price=None):
    parts = [f"ObjectSomeValuesFrom(:hasFilling {filling})" for filling in fillings]
    parts += [f"ObjectAllValuesFrom(:hasFilling ObjectUnionOf({' '.join(fillings * 2)}))"] * closed
    parts += [f'DataHasValue(:hasPrice "{price}"^^xsd:decimal)'] * (price is not None)
    parts += [f"ObjectSomeValuesFrom(:hasCrust {crust})"]
    return f"SubClassOf(:{name} ObjectIntersectionOf(:NamedPie {' '.join(parts)}))\n"


@pytest.fixture
def ask(ontology):
    """The answers by dish, each with what is missing, and all the remarks."""

    def run(axioms, **wishes):
        remarks = []
        with elc.classify(ontology(axioms)) as warehouse:
            rows = warehouse.find_dishes(**wishes, notify=remarks.append).fetchall()
        found = {dish: ": ".join([answer, *missing]) for dish, _, answer, _, missing, *_ in rows}
        return found, "\n".join(remark.message for remark in remarks)

    return run


def test_diets_things_and_prices_by_its_own_names(ask):
    menu = PIES + pie("Plain", ":Apple", price=4) + pie("Nutty", ":Apple", ":Walnut", price=4) + pie("Pork", ":Ham")
    menu += pie("Dear", ":Apple", price=4.01) + pie("Unpriced", ":Apple") + pie("Open", ":Apple", closed=False, price=3)
    menu += pie("NutCrust", ":Apple", crust=":Walnut") + pie("Broken", ":Apple") + "SubClassOf(:Broken :Ham)"
    found, remarks = ask(menu, diet="vegetarian", without="walnuts", max_price=4)
    assert found == {
        "Plain": "yes",
        "Open": "unknown: Open: close the recipe with 'hasFilling only'",
        "Unpriced": "unknown: Unpriced: give it one price",
        **dict.fromkeys(["Dear", "NutCrust", "Nutty", "Pork"], "no"),
    }
    assert "'vegetarian' means VegetarianPie" in remarks
    assert "no Walnut by hasCrust or hasFilling" in remarks
    assert "contradict themselves, and are not listed: Broken" in remarks


NESTED = (
    PIES
    + """
SubClassOf(:Crumble ObjectSomeValuesFrom(:madeOf ObjectSomeValuesFrom(:madeOf :Walnut)))
SubClassOf(ObjectUnionOf(:Apple :Pastry) ObjectAllValuesFrom(:madeOf owl:Nothing))
ObjectPropertyDomain(:hasIngredient :Pie) SubClassOf(:Pie ObjectAllValuesFrom(:madeOf owl:Nothing))
"""
    + pie("Plain", ":Apple")
    + pie("Topped", ":Apple", ":Crumble")
    + pie("Pork", ":Ham", ":Apple")
)


def test_parts_of_parts_count_by_any_property(ask):
    assert ask(NESTED, without="Walnut")[0] == {
        "Plain": "yes",
        "Pork": "unknown: Ham: nothing shows that it is free of Walnut",
        "Topped": "no",
    }


def test_naming_a_property_never_hides_what_another_one_shows(ask):
    found, remarks = ask(NESTED, without="Walnut", ingredient_property="hasFilling")
    assert found == {"Plain": "yes", "Pork": "yes", "Topped": "no"}
    assert "a yes does not cover" in remarks and "madeOf" in remarks


def test_a_property_of_unclear_meaning_leaves_it_unknown(ask):
    menu = PIES + pie("Plain", ":Apple") + "SubClassOf(:Plain ObjectSomeValuesFrom(:servedBeside :Walnut))"
    assert ask(menu, without="Walnut")[0] == {"Plain": "unknown: Plain: close the recipe with 'servedBeside only'"}


def test_individuals_inverses_and_traces(ask):
    menu = """
        InverseObjectProperties(:contains :isContainedIn) DisjointClasses(:MilkAllergen :EggAllergen)
        ClassAssertion(:Dish :flan) ClassAssertion(:MilkAllergen :casein)
        ObjectPropertyAssertion(:isContainedIn :casein :flan)
        ClassAssertion(ObjectIntersectionOf(:Dish ObjectAllValuesFrom(:contains :EggAllergen)
            ObjectSomeValuesFrom(:hasTracesOf :MilkAllergen)) :meringue)"""
    assert ask(menu, without="dairy")[0] == {"flan": "no", "meringue": "no"}
    assert ask(menu, without="dairy", allow_traces=True)[0] == {"flan": "no", "meringue": "yes"}


@pytest.mark.parametrize(
    ("axioms", "wishes", "message"),
    [
        ("SubClassOf(:Tart :Kuchen)", {}, "name the class of the dishes in menu with --dishes"),
        ("SubClassOf(:Tart ObjectSomeValuesFrom(:mit :Nuss))", {"dishes": "Tart", "without": "Nuss"}, "uses mit"),
        (PIES + pie("Plain", ":Apple"), {"diet": "vegan"}, "there is no class 'vegan'"),
        (PIES + pie("Plain", ":Apple"), {"max_spiciness": 1}, "--diet 'not SpicyCurry'"),
    ],
)
def test_what_cannot_be_told_is_asked_for(ask, axioms, wishes, message):
    with pytest.raises(elc.InputError, match=message):
        ask(axioms, **wishes)


def test_another_price_limit_does_not_run_the_reasoner_again(ontology):
    menu = PIES + pie("Plain", ":Apple", price=4) + pie("Nutty", ":Walnut", price=6)
    with elc.classify(ontology(menu)) as warehouse:

        def ask(**wishes):
            stages = []
            rows = warehouse.find_dishes(**wishes, progress=stages.append, notify=lambda remark: None).fetchall()
            return [row[0] for row in rows if row[2] == "yes"], bool(stages)

        assert ask(diet="vegetarian", max_price=5) == (["Plain"], True)
        assert ask(diet="vegetarian", max_price=7) == (["Nutty", "Plain"], False)
        assert ask(diet="vegetarian", without="walnuts", max_price=7) == (["Plain"], True)
