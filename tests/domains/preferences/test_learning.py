"""Learning from ratings, and the measures of agreement."""

import random
import tomllib

import pytest
from locations import ONTOLOGIES

import elc
from elc.domains.preferences.agreement import agreement, kendall_tau
from elc.domains.preferences.concepts import Rule
from elc.domains.preferences.learning import learn_rules


def test_the_five_measures():
    assert set(agreement([0, 0.5, 0.5, 1], [0, 0.5, 0.5, 1]).values()) == {1}
    assert list(agreement([0, 0.5, 1], [1, 0.5, 0]).values()) == [-1, 0, 0, 0, 0]
    # The places weigh 0, 1 and 4, so swapping the lower two costs 2 of the 8 that a reversal costs.
    assert list(agreement([0.4, 0.3, 0.9], [0.25, 0.5, 1]).values()) == pytest.approx([1 / 3, 0.75, 0.25, 0.8, 0.6])
    assert (kendall_tau([1, 2, 2, 3], [1, 1, 2, 2]), kendall_tau([1, 2], [1, 1])) == (3 / 20**0.5, None)


def test_rules_are_recovered():
    points = [(x / 4, y / 4) for x in range(5) for y in range(5)]
    rated = [1 if x >= 0.75 and y >= 0.5 else 0.5 if y == 1 else 0 for x, y in points]
    degrees = dict(zip("xy", zip(*points, strict=True), strict=True))
    assert learn_rules(degrees, rated) == [Rule(1, (("x", 0.625), ("y", 0.375))), Rule(0.5, (("y", 0.875),))]


def test_a_simulated_user_is_learned_over_cycles(tmp_path):
    chance = random.Random(1)
    items = {f"i{n}": (chance.randrange(100), chance.randrange(100), chance.choice("abc")) for n in range(200)}
    rows = "".join(f"{name},{x},{y},{brand}\n" for name, (x, y, brand) in items.items())
    (tmp_path / "items.csv").write_text("item,x,y,brand\n" + rows)
    hidden = {name: 0.7 * max(0, 1 - abs(x - 50) / 50) + 0.3 * (brand == "c") for name, (x, _, brand) in items.items()}
    rising = {"shape": "rt", "points": [0, 100]}
    profile = {"attributes": {"x": rising, "y": rising, "brand": {"palette": ["a"]}}}
    preferences, ratings, taus = elc.Preferences(tmp_path / "none.duckdb", items=tmp_path / "items.csv"), {}, []
    for _ in range(4):
        unrated = {row["item"]: row["score"] for row in preferences.rank(profile) if row["item"] not in ratings}
        taus.append(kendall_tau(list(unrated.values()), [hidden[name] for name in unrated]))
        shown = [*list(unrated)[:8], *chance.sample(sorted(unrated), 4)]
        ratings |= {name: min(5, max(1, round(1 + 4 * hidden[name] + chance.gauss(0, 0.3)))) for name in shown}
        profile = preferences.learn(profile, ratings)
    assert taus[0] < 0.2 < 0.7 < taus[-1]
    x, y, brand = profile["attributes"].values()
    assert (x["shape"], next(iter(brand["degrees"])), y["weight"] < 0.15) == ("trz", "c", True)
    assert preferences.compare(preferences.learn(profile, ratings, rules=True), ratings)["kendall_tau"] > 0.8


def test_learn_stores_what_it_prints(cli, tmp_path):
    (tmp_path / "stars.csv").write_text("Stars;Notebook\n2;nb1\n5;nb2\n1;nb3\n")
    given = ONTOLOGIES / "cheap-fast-wide.toml", "--items", ONTOLOGIES / "notebooks.csv", "--ratings", "stars.csv"
    learned = tomllib.loads(cli("prefer", "learn", *given, "--save").stdout)
    preferences = elc.Preferences(tmp_path / "build" / "warehouse.duckdb")
    assert preferences.definition("cheap-fast-wide") == learned
    assert list(preferences.compare("cheap-fast-wide").values())[:3] == [3, 1, 1]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("nb1,6", ":2: the rating '6' is none of"),
        ("nb9,1", ":2: there is no item"),
        ("nb1,1\nNB1,2", ":3: 'NB1' has two"),
    ],
)
def test_a_bad_rating_is_located(tmp_path, rows, message):
    (tmp_path / "stars.csv").write_text(f"item,rating\n{rows}\n")
    preferences = elc.Preferences(tmp_path / "none.duckdb", items=ONTOLOGIES / "notebooks.csv")
    with pytest.raises(elc.InputError, match=f"stars.csv{message}"):
        preferences.compare(ONTOLOGIES / "cheap-fast-wide.toml", tmp_path / "stars.csv")
