"""Preferences over inferred facts, and stored profiles."""

import shutil
import tomllib
from pathlib import Path

import duckdb
import pytest
from locations import ONTOLOGIES

import elc
from elc.domains.preferences.profile import read_profile

DECIMAL = "^^<http://www.w3.org/2001/XMLSchema#decimal>"
MENU = f"""
    TransitiveObjectProperty(:has)  SubObjectPropertyOf(:topping :has)
    SubClassOf(:Soup :Dish)  SubClassOf(:Stew :Dish)  SubClassOf(:Pie :Dish)  SubClassOf(:BigSoup :Soup)
    SubClassOf(:Never :Soup)  SubClassOf(:Never <http://www.w3.org/2002/07/owl#Nothing>)
    SubClassOf(:Soup DataHasValue(:price "4"{DECIMAL}))  SubClassOf(:Stew DataHasValue(:price "8"{DECIMAL}))
    SubClassOf(:Stew ObjectSomeValuesFrom(:topping :Paste))
    SubClassOf(:Paste ObjectSomeValuesFrom(:has ObjectIntersectionOf(:Chilli DataHasValue(:heat "8"{DECIMAL}))))
    SubClassOf(:Pie ObjectHasValue(:has :pepper))  DataPropertyAssertion(:heat :pepper "2"{DECIMAL})
    ClassAssertion(:Stew :lunch)  ClassAssertion(:Dish :snack)  DataPropertyAssertion(:price :snack "2"{DECIMAL})
    ClassAssertion(:Dish :supper)  ObjectPropertyAssertion(:topping :supper :pepper)
    ClassAssertion(ObjectSomeValuesFrom(:has :Paste) :snack)"""
CHEAP = {"attributes": {"price": {"shape": "lt", "points": [0, 10]}}}
HOT = {"attributes": {"hot": {"some": "has", "that": {"property": "heat", "shape": "rt", "points": [0, 10]}}}}


def classify(db, axioms, engine="resident"):
    file = db.with_name("menu.ofn")
    file.write_text(f"Prefix(:=<http://example.org/t#>)\nOntology({axioms})")
    with elc.classify(file, db=db, engine=engine) as warehouse:
        return warehouse.reports[0]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    db = tmp_path_factory.mktemp("prefer") / "menu.duckdb"
    classify(db, MENU)
    return db


@pytest.fixture
def db(original, tmp_path):
    return Path(shutil.copy(original, tmp_path))


def scores(db, profile, **options):
    return {
        row["item"]: row["score"] for row in elc.Preferences(db, notify=lambda remark: None).rank(profile, **options)
    }


def query(db, text):
    with duckdb.connect(db, read_only=True) as connection:
        return connection.execute(text).fetchall()


def test_individuals_and_classes_rank_by_entailed_values(db):
    assert scores(db, CHEAP, where="Dish") == {"snack": 0.8, "lunch": 0.2, "supper": 0}
    assert scores(db, CHEAP | {"among": "classes"}, where="Dish") == {
        "BigSoup": 0.6,
        "Soup": 0.6,
        "Stew": 0.2,
        "Pie": 0,
    }


def test_some_is_the_supremum_over_named_and_unnamed_fillers(db):
    assert scores(db, HOT, where="Dish") == {"lunch": 0.8, "snack": 0.8, "supper": 0.2}
    assert scores(db, HOT | {"among": "classes"}, where="Dish", top=2) == {"Stew": 0.8, "Pie": 0.2}
    nominal = {"among": "classes", "attributes": {"has": {"degrees": {"Chilli": 0.9, "Paste": 0.5, "pepper": 0.3}}}}
    assert scores(db, nominal, where="Dish", top=2) == {"Stew": 0.9, "Pie": 0.3}


def test_a_graded_class_passes_to_its_superclasses_and_along_links(db):
    profile = {"attributes": {"x": {"some": "has", "that": {"class": "Dish"}}}, "graded": {"Soup": {"pepper": 0.7}}}
    assert scores(db, profile, top=1) == {"supper": 0.7}


def test_a_restriction_lists_only_what_is_provably_in_it(db):
    assert scores(db, CHEAP | {"among": "individuals"}, where="has some Chilli") == {"snack": 0.8, "lunch": 0.2}
    assert scores(db, CHEAP | {"among": "individuals"}, where="not (has some Chilli)") == {}


def test_subsumption_uses_the_class_hierarchy(db):
    profile = {"attributes": {"dish": {"class": "Dish"}, "soup": {"class": "BigSoup"}}}
    verdicts = [elc.Preferences(db).subsumes(profile, *pair).verdict for pair in (("dish", "soup"), ("soup", "dish"))]
    assert verdicts == ["entailed", "unknown"]


def test_orders_follow_links(db):
    profile = {"attributes": {"x": {"some": "topping", "that": {"class": "Taste"}}}, "among": "individuals"}
    profile["order"] = {"Taste": [["pepper", "snack"]]}
    preferences = elc.Preferences(db)
    assert preferences.prefers(profile, "x", "supper", "snack")
    assert preferences.prefers(profile, "x", "snack", "supper").verdict == "not entailed"
    assert scores(db, HOT | {"aggregate": "points", "table": [5, 2]}, where="Dish") == {
        "lunch": 5,
        "snack": 5,
        "supper": 2,
    }


def test_an_unknown_attribute_is_named(db):
    with pytest.raises(elc.InputError, match=r"attributes.prize: .* no property 'prize'; did you mean price"):
        scores(db, {"attributes": {"prize": CHEAP["attributes"]["price"]}})


def test_a_stored_ranking_follows_later_runs(db):
    preferences = elc.Preferences(db)
    assert preferences.save(CHEAP | {"name": "Cheap, hot", "where": "has some Chilli"}, {"lunch": 2}) == "cheap_hot"
    preferences.save("cheap_hot", {"snack": 5, "supper": 1})
    joined = "SELECT item, score, rating FROM ranking_cheap_hot LEFT JOIN rating USING (iri, item) ORDER BY rank"
    assert query(db, joined) == [("snack", 0.8, 5), ("lunch", 0.2, 2)]
    classify(db, MENU + "ClassAssertion(:Chilli :pepper) ClassAssertion(:Soup :supper)")
    assert query(db, joined) == [("snack", 0.8, 5), ("supper", 0.6, 1), ("lunch", 0.2, 2)]
    assert preferences.compare("cheap_hot")["kendall_tau"] == pytest.approx(1 / 3)

    assert [item.code for item in classify(db, MENU.replace(":price", ":cost")).diagnostics] == ["prefer-disabled"]
    for text in (joined, "SELECT count(*) FROM ranking_cheap_hot"):
        with pytest.raises(duckdb.Error, match="no property 'price'"):
            query(db, text)
    classify(db, MENU + "DisjointClasses(:Dish :Stew)")
    assert query(db, joined) == []
    preferences.forget("cheap_hot")
    assert query(db, "SELECT name FROM profile UNION ALL SELECT item FROM rating") == []


def test_items_are_stored_with_their_profile(tmp_path):
    db = tmp_path / "new.duckdb"
    name = elc.Preferences(db, items=ONTOLOGIES / "notebooks.csv").save(ONTOLOGIES / "cheap-fast-wide.toml", {"NB3": 5})
    elc.Preferences(db).save(name, {"nb1": 2, "nb3": None})
    assert query(db, f"SELECT item, rank, rating FROM ranking_{name} JOIN rating USING (item)") == [("nb1", 1, 2)]
    assert list(scores(db, name, top=2)) == ["nb1", "nb2"]


def test_an_imported_menu_ranks_its_dishes(tmp_path):
    elc.classify(ONTOLOGIES / "restaurant.ofn", db=tmp_path / "menu.duckdb", logic="el", engine="resident").close()
    preferences = elc.Preferences(tmp_path / "menu.duckdb", notify=lambda remark: None)
    rows = preferences.rank(ONTOLOGIES / "cheap-and-mild.toml")
    assert [(row["item"], row["score"]) for row in rows[:2]] == [("Fries", 1), ("LentilSoup", 0.875)]
    assert (len(rows), rows[-1]["item"], rows[-1]["score"], rows[-1]["missing"]) == (7, "LemonSorbet", 0.25, ["price"])
    given = ONTOLOGIES / "cheap-and-mild.toml", ONTOLOGIES / "cheap-and-mild-ratings.csv"
    before, after = (preferences.compare(one, given[1]) for one in (given[0], preferences.learn(*given)))
    assert before["ratings"] == 8
    assert after["kendall_tau"] > before["kendall_tau"] + 0.1


def test_the_bundled_profiles_are_well_formed():
    profiles = [read_profile(tomllib.loads(file.read_text("utf-8")), "", "") for file in ONTOLOGIES.glob("*.toml")]
    assert {profile.dataset for profile in profiles} == {None, "restaurant", "curry", "sushi", "burgers"}
