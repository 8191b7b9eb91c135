"""Subsumption, the order logic, and the four theorems that relate it to scoring, on seeded random facts."""

import random
from fractions import Fraction
from itertools import product

import duckdb
import pytest
from locations import ONTOLOGIES

import elc
from elc.domains.preferences import concepts as c
from elc.domains.preferences.profile import read_profile
from elc.domains.preferences.sql import orders as prefer_orders
from elc.domains.preferences.sql.scores import Scope, degrees_of
from elc.domains.preferences.subsumption import subsumes

NOTEBOOKS = ONTOLOGIES / "notebooks.csv"
A, B = {"class": "A"}, {"class": "B"}


def shape(kind, *points, property="x"):
    return {"property": property, "shape": kind, "points": list(points)}


def some(filler):
    return {"some": "r", "that": filler}


def both(*shapes):
    return {"property": "x", "shapes": [{"shape": one["shape"], "points": one["points"]} for one in shapes]}


@pytest.mark.parametrize(
    ("general", "specific", "verdict"),
    [
        (A, {"all": [A, B]}, "entailed"),
        ({"all": [some(A), some(B)]}, some({"all": [A, B]}), "entailed"),
        (some({"all": [A, B]}), {"all": [some(A), some(B)]}, "not entailed"),
        (shape("lt", 400, 800), shape("lt", 400, 700), "entailed"),
        (shape("lt", 300, 900), shape("lt", 400, 700), "not entailed"),
        (shape("trz", 0, 2, 3, 5), both(shape("rt", 0, 2), shape("lt", 3, 5)), "entailed"),
        (shape("trz", 0, 2, 3, 5), {"all": [shape("rt", 0, 2), shape("lt", 3, 5)]}, "unknown"),
        # The two agree at every point of a shape, and differ only where the specific ones cross.
        (shape("inv", -1, 0, 1, 2), both(shape("rt", 0, 1), shape("lt", 0, 1)), "unknown"),
        ({"property": "x", "palette": ["a", "b"]}, {"property": "x", "degrees": {"B": 0.5}}, "entailed"),
        (A, {"class": "A and B"}, "unknown"),
        (A, {"top": 2, **A}, "entailed"),
        ({"aggregate": "maximum", "parts": [A, B]}, A, "unknown"),
    ],
)
def test_subsumption(tmp_path, general, specific, verdict):
    profile = {"attributes": {"general": general, "specific": specific}}
    assert elc.Preferences(tmp_path / "none.duckdb").subsumes(profile, "general", "specific").verdict == verdict


def random_shape(chance):
    kind = chance.choice(list(c.HEIGHTS))
    return c.Shape(kind, tuple(sorted(chance.sample(range(6), len(c.HEIGHTS[kind])))))


def test_predicates_compare_as_on_a_fine_grid():
    chance, grid, verdicts = random.Random(0), [Fraction(step, 12) for step in range(61)], set()
    for _ in range(40):
        upper, *lower = (random_shape(chance) for _ in range(3))
        expected = all(
            min(c.degree_at(one.kind, one.points, x) for one in lower) <= c.degree_at(upper.kind, upper.points, x)
            for x in grid
        )
        assert subsumes(c.Value("x", (upper,)), c.Value("x", tuple(lower))) == expected
        verdicts.add(expected)
    assert verdicts == {True, False}


class World:
    """Eight things with random values and links."""

    def __init__(self, seed):
        chance, self.connection = random.Random(seed), duckdb.connect()
        self.links = {(chance.randrange(8), chance.randrange(8)) for _ in range(12)}
        self.x, self.y = (c.Value(name, (random_shape(chance),)) for name in "xy")

        def rows(members, columns):
            return f"FROM (VALUES {', '.join(map(str, members))}) t({columns})"

        values = [[(chance.randrange(8), chance.randrange(11) / 2, "") for _ in range(12)] for _ in "xy"]
        self.scope = Scope(
            read_profile({"attributes": {"a": A}}, "", ""),
            "SELECT range AS id FROM range(8)",
            values={name: rows(members, "id, number, value") for name, members in zip("xy", values, strict=True)},
            edges={"r": rows(self.links, "source, target")},
        )

    def generated(self, concept):
        degrees = dict(self.connection.sql(degrees_of(self.scope, concept, self.scope.items)).fetchall())
        return {(a, b) for a, b in product(degrees, repeat=2) if degrees[a] <= degrees[b]}, degrees

    def order(self, concept):
        return set(self.connection.sql(prefer_orders.pairs(self.scope, concept, self.scope.items)).fetchall())

    def fillers(self, source):
        return [target for start, target in self.links if start == source]


@pytest.fixture(params=range(3))
def world(request):
    return World(request.param)


def test_theorem_1_some(world):
    generated, degrees = world.generated(c.Some("r", world.x))
    # The theorem overlooks that fillers of degree 0 tie with none in a score, and beat none in an order.
    overlooked = {(a, b) for a, b in generated if not degrees[b] and world.fillers(a) and not world.fillers(b)}
    assert world.order(c.Some("r", world.x)) == generated - overlooked


def test_theorem_2_top(world):
    for count in (1, 4):
        assert world.order(c.Best(count, world.x)) == world.generated(c.Best(count, world.x))[0]


def test_theorem_3_conjunction_and_the_constructors_on_its_partial_order(world):
    conjunction = c.Aggregate(c.MINIMUM, (world.x, world.y))
    order, every = world.order(conjunction), set(product(range(8), repeat=2))
    assert order == world.generated(world.x)[0] & world.generated(world.y)[0]
    assert order <= world.generated(conjunction)[0]
    matched = {
        (a, b) for a, b in every if all(any((f, g) in order for g in world.fillers(b)) for f in world.fillers(a))
    }
    assert world.order(c.Some("r", conjunction)) == matched
    above = {a: {b for b in range(8) if (a, b) in order and (b, a) not in order} for a in range(8)}
    assert world.order(c.Best(2, conjunction)) == order | {(a, b) for a, b in every if len(above[a]) >= 2}


@pytest.mark.parametrize("seed", range(2))
def test_theorem_4_point_tables(tmp_path, seed):
    chance = random.Random(seed)
    rows = "".join(f"i{n},{chance.randrange(6)},{chance.choice(['', *range(6)])}\n" for n in range(20))
    (tmp_path / "items.csv").write_text("item,x,y\n" + rows)
    x, y = (shape(one.kind, *one.points, property=name) for name in "xy" for one in [random_shape(chance)])
    attributes = {"x": x, "y": y | {"missing": 0.5}, "both": {"all": [x, y]}}
    profile = {"attributes": {name: one | {"weight": chance.randint(1, 4)} for name, one in attributes.items()}}
    preferences = elc.Preferences(items=tmp_path / "items.csv")
    ranks = [
        {row["item"]: row["rank"] for row in preferences.rank(one)} for one in (profile, preferences.order(profile))
    ]
    assert ranks[0] == ranks[1]


ORDERS = {
    "aggregate": "points",
    "table": [10, 6, 3],
    "attributes": {"looks": {"class": "Looks"}, "price": shape("lt", 300, 1000, property="price")},
    "concepts": {"Feel": {"all": [{"class": "Looks"}, {"class": "Keys"}]}},
    "order": {"Looks": [["nb4", "nb2"]], "Feel": [["nb2", "nb3"]]},
}


def test_levels_and_points():
    rows = elc.Preferences(items=NOTEBOOKS).rank(ORDERS)
    assert [(row["item"], row["score"], *row["levels"].values()) for row in rows] == [
        ("nb1", 20, 1, 1),
        ("nb2", 12, 2, 2),
        ("nb4", 10, 1, 4),
        ("nb3", 6, 3, 3),
    ]


@pytest.mark.parametrize(
    ("question", "holds"),
    [("looks nb4 nb3", True), ("looks nb3 nb4", False), ("Keys nb2 nb3", True), ("Feel nb4 nb3", False)],
)
def test_the_instance_order_problem(question, holds):
    assert bool(elc.Preferences(items=NOTEBOOKS).prefers(ORDERS, *question.split())) == holds
