"""An answer gets a warning only if an entity that it depends on is undecided."""

import pytest
from repeats import quick_first

import elc

DECIDED = """
    SubClassOf(:Dal :Stew) SubClassOf(:Stew :Dish) ClassAssertion(:Dal :lunch)
    SubClassOf(:Dish ObjectUnionOf(:Hot :Cold)) SubClassOf(:Hot :Served) SubClassOf(:Cold :Served)
    Declaration(ObjectProperty(:has))
"""
# The datatype is unknown, so Odd stays undecided with any budget.
ODD = DECIDED + "SubClassOf(:Odd DataSomeValuesFrom(:tint xsd:colour))"


def remarks(ask, *words, **options):
    said = []
    ask(*words, **options, notify=said.append)
    return [remark for remark in said if remark.severity == "warning"]


@pytest.mark.parametrize(
    ("expression", "listing", "direct", "warns"),
    [
        ("Dal", "superclasses", False, False),
        ("Dal", "superclasses", True, False),
        ("Dal", "equivalents", False, False),
        ("Dal", "instances", False, False),
        ("Dal", "instances", True, True),
        ("Dish", "subclasses", False, True),
        ("Odd", "superclasses", False, True),
        ("Odd", "equivalents", False, True),
    ],
)
def test_a_query_depends_on_some_entities(ontology, expression, listing, direct, warns):
    file = ontology(ODD)
    with elc.classify(file) as warehouse:
        assert warehouse.sql("SELECT entity FROM undecided").fetchall() == [("Odd",)]
        # The first is answered from the views, and the second by reasoning again.
        for text in (expression, f"{expression} and Thing"):
            said = remarks(warehouse.query, text, listing, direct=direct)
            assert [remark.code for remark in said] == ["query-incomplete"] * warns
            for remark in said:
                assert remark.file == str(file) and "Odd" in remark.statement and "--effort" not in remark.message


@pytest.mark.parametrize("listing", quick_first(["subclasses", "superclasses", "equivalents", "instances"]))
@pytest.mark.parametrize("expression", ["A", "A and B"])
def test_every_answer_depends_on_consistency_and_on_unread_input(ontology, expression, listing):
    with elc.classify(ontology("SubClassOf(:A ObjectUnionOf(:B :C))"), effort=0) as warehouse:
        (remark,) = remarks(warehouse.query, expression, listing)
        assert "budget-models" in remark.message and "--effort" in remark.message
        assert remarks(warehouse.query, expression, listing, effort=1) == []
    with elc.classify(ontology("Import(<urn:example:absent>) SubClassOf(:A :B)"), missing_imports="warn") as warehouse:
        (remark,) = remarks(warehouse.query, expression, listing)
        assert "missing-import" in remark.message


def test_subsumers_warns_only_of_its_class(cli, ontology):
    file = ontology(ODD)
    cli("classify", file)
    for source in ([], [file]):
        done = cli("subsumers", "Dal", *source)
        assert done.stdout.split() == ["Dish", "Served", "Stew"]
        assert "warning" not in done.stderr and "missing" not in done.stderr
        said = cli("subsumers", "Odd", *source).stderr
        assert "answers may be missing" in said and "menu.ofn: Odd" in said


def test_a_check_warns_only_if_it_depends_on_what_is_undecided(ontology):
    with elc.classify(ontology(ODD)) as warehouse:
        assert [remark.code for remark in remarks(warehouse.check, "unsatisfiable-classes")] == ["check-incomplete"]
        assert warehouse.check("incomplete").select("offender").fetchall() == [("partial-data-range",), ("Odd",)]


def test_find_dishes_decides_more_with_more_effort(ontology):
    with elc.classify(ontology(DECIDED + "SubClassOf(:Dal ObjectSomeValuesFrom(:has :Lentil))")) as warehouse:
        wishes = {"dishes": "Stew", "diet": "Served"}
        (remark,) = remarks(warehouse.find_dishes, **wishes, effort=0)
        assert remark.code == "menu-incomplete" and "--effort" in remark.message
        assert remarks(warehouse.find_dishes, **wishes) == []
        assert warehouse.find_dishes(**wishes).select("dish, answer").fetchall() == [("Dal", "yes"), ("lunch", "yes")]


@pytest.mark.slow
def test_the_examples_print_no_warning(cli):
    commands = [
        ["init"],
        ["compile"],
        ["run", "--fail-on", "incomplete"],
        ["sql", "SELECT subclass FROM subclass_of WHERE superclass = 'SpicyCurry'"],
        ["subsumers", "ButterPaneer"],
        ["query", "VegetarianCurry and not SpicyCurry and not (hasIngredient some Peanut)"],
        ["query", "Curry and 'has ingredient' some 'garam masala'"],
        ["query", "Platter and hasPrice some xsd:decimal[< 20]", "--list", "instances"],
        ["menu", "find", "--dataset", "burgers", "--diet", "vegetarian", "--without", "Peanut"],
        ["menu", "import", "ontologies/restaurant.csv"],
        ["menu", "find", "--diet", "vegetarian", "--without", "peanut"],
    ]
    for words in commands:
        said = cli(*words).stderr
        assert "warning" not in said and "may be missing" not in said, words
    assert cli("sql", "SELECT DISTINCT complete FROM dataset", "--format", "csv").stdout.split() == ["complete", "true"]
