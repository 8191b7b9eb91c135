"""Scoring a table of items, and the reading of profiles and tables."""

import json
import tomllib

import pytest
from locations import ONTOLOGIES

import elc
from elc.domains.preferences.sql import items as prefer_items

PROFILE, NOTEBOOKS = ONTOLOGIES / "cheap-fast-wide.toml", ONTOLOGIES / "notebooks.csv"
PRICE = {"shape": "lt", "points": [400, 700]}


@pytest.fixture
def table(tmp_path):
    def preferences(content, **options):
        (tmp_path / "items.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return elc.Preferences(tmp_path / "none.duckdb", items=tmp_path / "items.csv", **options)

    return preferences


def scores(rows):
    return {row["item"]: round(row["score"], 6) for row in rows}


def test_table_2_without_a_warehouse(cli, tmp_path):
    rows = json.loads(cli("prefer", "rank", PROFILE, "--items", NOTEBOOKS, "--format", "json").stdout)
    published = {
        "nb1": [1, 0.66, 0.5, 0.8],
        "nb2": [0.66, 0.72, 1, 0.73],
        "nb4": [0, 0.4, 0.5, 0.22],
        "nb3": [0.18, 0.12, 0, 0.13],
    }
    assert [row["item"] for row in rows] == list(published)
    for row in rows:
        assert [*row["degrees"].values(), row["score"]] == pytest.approx(published[row["item"]], abs=0.015)
    assert list(tmp_path.iterdir()) == []


def test_other_weights_put_nb2_first():
    preferences = elc.Preferences(items=NOTEBOOKS)
    profile = preferences.definition(PROFILE)
    for attribute, weight in zip(profile["attributes"].values(), (1, 1, 2), strict=True):
        attribute["weight"] = weight
    assert scores(preferences.rank(profile, top=2)) == pytest.approx({"nb2": 0.85, "nb1": 0.67}, abs=0.01)
    assert tomllib.loads(preferences.text(profile)) == profile


@pytest.mark.parametrize(
    ("attribute", "expected"),
    [
        ({"shape": "lt", "points": [1, 5]}, [1, 0.75, 0.25, 0, 0, 0]),
        ({"shape": "rt", "points": [1, 5], "missing": 0.5}, [0, 0.25, 0.75, 1, 1, 0.5]),
        ({"shape": "trz", "points": [1, 3, 5, 9]}, [0, 0.5, 1, 0.75, 0, 0]),
        ({"shape": "inv", "points": [1, 3, 5, 9]}, [1, 0.5, 0, 0.25, 1, 0]),
        ({"shapes": [{"shape": "rt", "points": [0, 4]}, {"shape": "lt", "points": [4, 8]}]}, [0, 0.5, 1, 0.5, 0, 0]),
        ({"degrees": {"2.0": 0.9, "6": 0.2}, "missing": 1}, [0, 0.9, 0, 0.2, 0, 1]),
        ({"palette": [4, 0]}, [0.5, 0, 1, 0, 0, 0]),
        ({"shape": "rt", "points": [1, 5], "top": 1}, [0, 0, 0, 1, 1, 0]),
    ],
)
def test_predicates(table, attribute, expected):
    rows = table("item,x\na,0\nb,2\nc,4\nd,6\ne,10\nf,\n").rank({"attributes": {"x": attribute}})
    assert scores(rows) == dict(zip("abcdef", expected, strict=True))
    assert {row["item"]: row["missing"] for row in rows if row["missing"]} == {"f": ["x"]}


RULES = [{"score": 0.8, "when": {"x": 0.9, "y": 0.7}}, {"score": 0.6, "when": {"x": 0.8, "z": 0.5}}]


@pytest.mark.parametrize(
    ("settings", "score", "shares"),
    [
        ({"aggregate": "weighted-average"}, 0.7, [0.3, 0.2, 0.2]),
        ({"aggregate": "owa", "owa": [2, 2, 0]}, 0.75, [0.45, 0.15, 0.15]),
        ({"aggregate": "minimum"}, 0.6, [0, 0.3, 0.3]),
        ({"aggregate": "maximum"}, 0.9, [0.9, 0, 0]),
        ({"aggregate": "product"}, 0.324, None),
        ({"aggregate": "lukasiewicz"}, 0.1, None),
        ({"aggregate": "probabilistic-sum"}, 0.984, None),
        ({"aggregate": "bounded-sum"}, 1, None),
        ({"aggregate": "rules", "rules": RULES}, 0.6, [0.3, 0, 0.3]),
    ],
)
def test_aggregates(table, settings, score, shares):
    attributes = {name: {"shape": "rt", "points": [0, 10]} for name in "xyz"}
    best, worst = table("item,x,y,z\na,9,6,6\nb,0,0,0\n").rank({**settings, "attributes": attributes})
    assert (best["score"], worst["score"], sum(worst["shares"].values())) == (score, 0, 0)
    assert list(best["shares"].values()) == pytest.approx(shares or [score * part / 21 for part in (9, 6, 6)])


def test_top_keeps_every_tie(table):
    preferences = table("item,price\nbest,1\nworst,690\n" + "".join(f"i{n},500\n" for n in range(300)))
    ranks = [[row["rank"] for row in preferences.rank({"attributes": {"price": PRICE}}, top=top)] for top in (1, 2)]
    assert ranks == [[1], [1] + [2] * 300]


def test_graded_assertions_on_a_conjunction_pass_to_its_parts():
    profile = {
        "attributes": {"sturdy": {"class": "Sturdy"}, "price": PRICE},
        "concepts": {"Bargain": {"all": [{"class": "Sturdy"}, {"property": "price", **PRICE}]}},
        "graded": {"Sturdy": {"nb1": 0.4, "nb4": 0.9}, "Bargain": {"nb3": 0.7}},
    }
    preferences = elc.Preferences(items=NOTEBOOKS)
    assert scores(preferences.rank(profile, concept="Bargain")) == {"nb3": 0.7, "nb1": 0.4, "nb2": 0, "nb4": 0}
    assert scores(preferences.rank(profile, concept="sturdy")) == {"nb4": 0.9, "nb3": 0.7, "nb1": 0.4, "nb2": 0}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            '[attributes.prize]\nshape = "lt"\npoints = [1, 2]',
            "attributes.prize: .* no column 'prize'; did you mean price",
        ),
        ('[attributes.price]\nshape = "lt"\npoints = [1, 2]\nweight = -1', "attributes.price.weight: -1 is negative"),
        ('[attributes.price]\nshape = "lt"\npoints = [2, 1]', "attributes.price.points: 2 and 1 are out of order"),
        ('[attributes.price]\nshape = "trz"\npoints = [1, 2]', "attributes.price.points: the shape trz takes 4"),
        ('[attributes.price]\nshape = "lt"\npoints = [1, nan]', r"attributes.price.points\[2\]: this must be a number"),
        ('[attributes.price]\nshape = "lt"\npoints = [1, 2]\nwieght = 1', "attributes.price: .* did you mean weight"),
        ("[attributes.brand]\ndegrees = { Acer = 2 }", "attributes.brand.degrees.Acer: 2 is above 1"),
        ('[attributes.brand]\npalette = ["Acer"]\nweight = 0', "aggregate: all weights are 0"),
        ('[attributes.a]\nconcept = "A"\n[concepts.A]\nconcept = "A"', "concepts.A: this is defined by way of itself"),
        ('where = "Dish"\n[attributes.brand]\npalette = ["Acer"]', "where: this needs an ontology"),
        ('[attributes.a]\nclass = "A"\n[graded.A]\nnb9 = 1', "attributes.a: there is no item 'nb9'"),
        ("", "it has no attribute"),
    ],
)
def test_a_bad_profile_names_the_entry(tmp_path, text, message):
    (tmp_path / "taste.toml").write_text(text)
    with pytest.raises(elc.InputError, match=f"taste.toml: {message}"):
        elc.Preferences(items=NOTEBOOKS).rank(tmp_path / "taste.toml")


@pytest.mark.parametrize(
    "content",
    [
        "Price\n\nName; Price (EUR) \r\nCafé;550,00 €\r\n;\r\nb;1.000,00 €\r\n".encode("utf-16"),
        "name\tPRICE\nCafé\t5.5e2\nb\t1000".encode("cp1252"),
    ],
)
def test_tables_as_people_save_them(table, content):
    assert scores(table(content, encoding="cp1252").rank({"attributes": {"price": PRICE}})) == {"Café": 0.5, "b": 0}


@pytest.mark.parametrize("small", [0, prefer_items.SMALL_BYTES])
@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("b,cheap", "price: 'cheap' is no number"),
        ("b,inf", "price: 'inf'"),
        (",3", "the first column"),
        ("b,3,50", "it has more"),
    ],
)
def test_a_bad_row_is_located_by_either_reader(table, monkeypatch, small, row, message):
    monkeypatch.setattr(prefer_items, "SMALL_BYTES", small)
    with pytest.raises(elc.InputError, match=f"items.csv:3: {message}"):
        table(f"item,price\na,1\n{row}\n").rank({"attributes": {"price": PRICE}})


def test_a_table_that_is_likely_misread(table):
    with pytest.warns(UserWarning, match="the row 'Total' is ranked as an item"):
        table("item,price\na,1\nTotal,1\n").rank({"attributes": {"price": PRICE}})
    with pytest.raises(elc.InputError, match="'price' is the first column"):
        table("price,item\n1,a\n").rank({"attributes": {"price": PRICE}})


def test_names_stay_text_for_either_reader(table, monkeypatch):
    name, value, remarks = "it's $1; --", "O'Neill ?", []
    profile = {"attributes": {"price": PRICE, name: {"palette": [value, "nobody"]}}}
    preferences = table(f"item,price,{name}\na'),550, o'neill ?\nb,,x\n", notify=remarks.append)
    careful = preferences.rank(profile)
    assert careful[0]["shares"] == {"price": 0.25, name: 0.5}
    assert [remark.message for remark in remarks] == [f"attributes.\"{name}\": nothing has the value 'nobody'"]
    monkeypatch.setattr(prefer_items, "SMALL_BYTES", 0)
    monkeypatch.delattr(prefer_items, "load_items")
    assert preferences.rank(profile) == careful
