"""Class expressions as queries."""

import json

import pytest

import elc
from elc.reasoner.query import Question
from elc.warehouse.file import open_for_reading
from elc.warehouse.questions.asking import Asking
from elc.warehouse.questions.expressions import read_expression

LUNCH = """
    SubClassOf(:Soup :Dish) EquivalentClasses(:Dish :Meal) DisjointClasses(:Dish :Pulse)
    SubClassOf(:Lentil :Pulse) SubClassOf(:Pea :Pulse)
    EquivalentClasses(:PulseDish ObjectIntersectionOf(:Dish ObjectSomeValuesFrom(:has :Pulse)))
    SubClassOf(:Dal ObjectIntersectionOf(:Soup ObjectSomeValuesFrom(:has :Lentil))) SubClassOf(:TarkaDal :Dal)
    SubClassOf(:PeaSoup ObjectIntersectionOf(:Soup ObjectSomeValuesFrom(:has :Pea)))
    SubClassOf(:Mistake ObjectIntersectionOf(:Dal :Pea))
    ClassAssertion(:Dal :bowl) ClassAssertion(:PulseDish :plate) DataPropertyAssertion(:price :bowl "4"^^xsd:integer)
    DatatypeDefinition(:cheap DatatypeRestriction(xsd:integer xsd:maxInclusive "5"^^xsd:integer))
    AnnotationAssertion(rdfs:label :PeaSoup "cook's soup") AnnotationAssertion(rdfs:label :has "made with")
    AnnotationAssertion(rdfs:label :Pea "Lentil")
    Declaration(Class(<http://example.org/a#Bread>)) Declaration(Class(<http://example.org/b#Bread>))"""
DINNER = """
    SubClassOf(:Soup :Dish) DisjointClasses(:Beef :Leek)
    SubClassOf(:Broth ObjectIntersectionOf(:Soup ObjectAllValuesFrom(:has :Leek))) SubClassOf(:Chowder :Soup)"""


def write(folder, name, axioms):
    (folder / f"{name}.ofn").write_text(f"Prefix(:=<http://example.org/t#>) Ontology({axioms})")
    return folder / f"{name}.ofn"


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    """The files are gone by the time of the queries."""
    folder = tmp_path_factory.mktemp("query")
    for name, axioms in {"lunch": LUNCH, "dinner": DINNER}.items():
        elc.classify(path := write(folder, name, axioms), db=folder / "w.duckdb").close()
        path.unlink()
    return folder / "w.duckdb"


def ask(db, *arguments, **options):
    remarks = []
    with elc.Warehouse(db) as warehouse:
        rows = warehouse.query(*arguments, **options, notify=remarks.append).fetchall()
    return " ".join(row[0] for row in rows), [remark.code for remark in remarks]


@pytest.mark.parametrize(
    ("expression", "listing", "direct", "expected"),
    [
        ("Soup and has some Pulse", "subclasses", False, "Dal PeaSoup TarkaDal"),
        ("Dish and has some Pulse", "subclasses", True, "Dal PeaSoup PulseDish"),
        ("Soup and has some Lentil", "superclasses", False, "Dish Meal PulseDish Soup"),
        ("Soup and has some Lentil", "superclasses", True, "PulseDish Soup"),
        ("Meal and has some Pulse", "equivalents", False, "PulseDish"),
        ("Dish and has some Pulse", "instances", False, "bowl plate"),
        ("Dish and has some Pulse", "instances", True, "plate"),
        ("price some xsd:integer[< 5] and price some cheap", "instances", False, "bowl"),
        ("'made with' some 'Lentil'", "subclasses", False, "PeaSoup"),
        (r"'cook\'s soup' or :Dal or <http://example.org/t#Pea>", "subclasses", False, "Dal Pea PeaSoup TarkaDal"),
        ("owl:Thing", "instances", False, "bowl plate"),
    ],
)
def test_listings(db, expression, listing, direct, expected):
    assert ask(db, expression, listing, direct=direct, dataset="lunch")[0] == expected


@pytest.mark.parametrize(
    ("name", "listing", "direct", "expected"),
    [
        ("PulseDish", "subclasses", False, "Dal PeaSoup TarkaDal"),
        ("Meal", "subclasses", True, "Dish PulseDish Soup"),
        ("tarkadal", "superclasses", True, "Dal"),
        ("Meal", "equivalents", False, "Dish"),
        ("PulseDish", "instances", True, "plate"),
        ("Mistake", "superclasses", False, "owl:Nothing"),
    ],
)
def test_a_name_is_answered_without_reasoning(db, name, listing, direct, expected):
    stages = []
    assert (ask(db, name, listing, direct=direct, progress=stages.append)[0], stages) == (expected, [])


def test_only_a_closed_recipe_is_free_of_something(db):
    beefless = "Soup and not (has some Beef)"
    assert ask(db, beefless)[0] == "Broth"
    assert ask(db, beefless, logic="el")[1] == ["query-incomplete"]


def test_the_stored_options_apply(tmp_path):
    elc.classify(write(tmp_path, "dinner", DINNER), db=tmp_path / "w.duckdb", logic="el").close()
    assert ask(tmp_path / "w.duckdb", "has only (Leek or Beef)") == ("", ["query-incomplete"])
    assert ask(tmp_path / "w.duckdb", "has only (Leek or Beef)", logic="extended")[0] == "Broth"


def test_an_empty_answer_differs_from_an_unsatisfiable_expression(db):
    assert ask(db, "Dal and PeaSoup") == ("", ["query-left-out"])
    assert ask(db, "Dal and Pulse") == ("", ["query-unsatisfiable", "query-left-out"])
    assert ask(db, "Dal and Pulse", "equivalents") == ("owl:Nothing", ["query-unsatisfiable"])


@pytest.mark.parametrize("expression", ["A", "A and B"])
def test_a_missing_import_is_a_python_warning(ontology, expression):
    path = ontology("Import(<http://example.org/gone>) SubClassOf(:C :A) SubClassOf(:C :B)")
    with elc.classify(path, missing_imports="warn") as warehouse, pytest.warns(match="missing.*1 × missing-import"):
        assert warehouse.query(expression).fetchall() == [("C", "http://example.org/t#C", None, "menu")]


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("Dal and has some Lentl", "expression:1:18: nothing is named 'Lentl'; did you mean Lentil"),
        ("Dal and (has some Pea", "expression:1:22: expected ')', but found the end of the text"),
        ("Dal Soup", "expression:1:5: expected 'and', 'or' or the end of the expression, but found 'Soup'"),
        ("", "expression:1:1: expected a class expression, but found the end of the text"),
        ("Dal and Bread", "'Bread' is ambiguous; write <http://example.org/a#Bread> or <http://example.org/b#Bread>"),
        ("has some bowl", "expression:1:10: expected a class, but bowl is an individual"),
        ("Dal some Pea", "expression:1:1: expected an object property, but Dal is a class"),
        ("Dal and Broth", "expression:1:9: 'Broth' is not in the dataset lunch, only in dinner"),
        ("Soup and Dish", "its names occur in the datasets dinner, lunch; choose one with --dataset"),
        ("Dal\udcff", "expression: this is not valid Unicode"),
    ],
)
def test_bad_expressions(db, expression, message):
    with pytest.raises(elc.InputError) as error:
        ask(db, expression)
    assert message in str(error.value)


def test_many_questions_in_one_run(db):
    asked = [
        ("Soup and has some Pulse", "subclasses", True),
        ("has some Lentil", "instances"),
        ("Dal and Pea", "equivalents"),
    ]
    with open_for_reading(db) as connection:
        questions = [Question(read_expression(connection, text, "lunch")[1], *rest) for text, *rest in asked]
        answers = Asking(connection, "lunch").answers(questions)
    found = [(sorted(iri.partition("#")[2] for iri in answer.iris), answer.unsatisfiable) for answer in answers]
    assert found == [(["Dal", "PeaSoup"], False), (["bowl"], False), ([], True)]


def test_the_command(cli, db, ontology):
    done = cli("query", "Dal or PeaSoup", "--db", db)
    assert [line.split(None, 1) for line in done.stdout.splitlines()[2:]] == [
        ["Dal"],
        ["PeaSoup", "cook's soup"],
        ["TarkaDal"],
    ]
    # On a busy machine, the stages that take long are named too.
    said = [line for line in done.stderr.splitlines() if not line.startswith("lunch: ")]
    assert said == ["info: classes that can have no member are not listed: Mistake"]
    done = cli("query", "Dal", "--list", "instances", "--db", db, "--format", "json")
    assert json.loads(done.stdout) == [
        {"name": "bowl", "iri": "http://example.org/t#bowl", "label": None, "dataset": "lunch"}
    ]
    done = cli("query", "A", ontology("ClassAssertion(:A :a) SubClassOf(:A owl:Nothing)"), "--format", "csv", code=1)
    assert done.stdout == "name,iri,label,dataset\n"
    assert "the dataset menu is inconsistent" in done.stderr
