"""The view Preferences, its routes, and the rankings from memory that make its sliders quick."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pytest

import elc

MARKUP = "<img src=x onerror=alert(1)>"
SHOP = f"""
Prefix(:=<http://example.org/shop#>) Ontology(
AnnotationAssertion(rdfs:label :a "{MARKUP}")
DataPropertyAssertion(:price :a "10"^^xsd:integer) DataPropertyAssertion(:brand :a "O'Neil")
DataPropertyAssertion(:price :b "20"^^xsd:integer) DataPropertyAssertion(:brand :b "{MARKUP}")
DataPropertyAssertion(:price :c "30"^^xsd:integer) ClassAssertion(:Used :c)
)"""
CHEAP = {"dataset": "shop", "attributes": {"price": {"shape": "lt", "points": [10, 30]}}}


def stock(db, text=SHOP):
    db.with_name("shop.ofn").write_text(text)
    elc.classify(db.with_name("shop.ofn"), db=db).close()
    return db


@pytest.fixture
def shop(tmp_path):
    return stock(tmp_path / "shop.duckdb")


def stored(client):
    return {one["name"]: one for one in client.get("/api/prefer/profiles").json()}


def test_a_profile_from_its_making_to_its_deletion(shop, serve, visit):
    from playwright.sync_api import expect

    client = serve(shop)
    page = visit(client, "prefer", width=360)
    names, state = page.locator(".best .name"), page.locator(".state")
    expect(page.locator(".offers")).to_contain_text("price 10 to 30")
    page.get_by_label("Name", exact=True).fill("Ann's pick")
    page.get_by_role("button", name="Create profile").click()
    expect(names).to_have_text([MARKUP, "b", "c"])
    page.get_by_label("price: shape").select_option("rt")
    expect(names).to_have_text(["c", "b", MARKUP])
    page.get_by_role("button", name="Add attribute").click()
    expect(page.locator(".best li", has=page.locator(".lacking")).locator(".name")).to_have_text("c")
    page.get_by_label("price: weight").press("Home")
    expect(names).to_have_text(["b", MARKUP, "c"])
    page.get_by_label("Move O'Neil up").press("Enter")
    expect(names).to_have_text([MARKUP, "b", "c"])
    assert page.locator("main").evaluate("main => main.scrollWidth") <= 360

    # A new run keeps the unsaved edits and the focus.
    stock(shop, SHOP.replace("ClassAssertion(:Used :c)", "ClassAssertion(:Used :d)"))
    expect(names).to_have_text([MARKUP, "b", "c", "d"])
    expect(page.get_by_label("Move O'Neil up")).to_be_focused()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(state).to_have_text("Saved")
    attributes = stored(client)["ann_s_pick"]["definition"]["attributes"]
    assert attributes["brand"]["palette"] == ["O'Neil", MARKUP]
    assert attributes["price"] == {"shape": "rt", "points": [10, 30], "weight": 0}

    page.get_by_label("Remove the attribute brand").click()
    expect(page.get_by_role("alert")).to_contain_text("all weights are 0")
    expect(names).to_have_count(0)
    page.get_by_role("button", name="Delete", exact=True).click()
    page.get_by_role("button", name="Keep it").click()
    assert list(stored(client)) == ["ann_s_pick"]
    page.get_by_role("button", name="Delete", exact=True).click()
    page.get_by_role("button", name="Delete profile").click()
    expect(page.get_by_role("heading", name="New profile")).to_be_visible()
    assert stored(client) == {}


@pytest.mark.slow
def test_ratings_learning_and_what_the_page_cannot_edit(examples, tmp_path, serve, visit):
    from playwright.sync_api import expect

    db = shutil.copy(examples, tmp_path / "copy.duckdb")
    preferences = elc.Preferences(db, notify=lambda remark: None)
    mine = preferences.definition("cheap_and_mild") | {"name": "mine"}
    mine["attributes"]["vegan"] = {"class": "VeganFood", "top": 50}
    preferences.save(mine)
    client = serve(db)
    page = visit(client, "prefer?profile=gone")
    page.get_by_role("combobox", name="Profile").select_option("mine")
    expect(page.locator(".kept")).to_contain_text("VeganFood")
    expect(page.get_by_label("Only what is provably")).to_have_value("VegetarianFood")
    expect(page.locator(".best li")).to_have_count(len(preferences.rank(mine)))
    price = page.get_by_role("region", name="price")
    expect(price.locator("svg text").first).not_to_have_text("0")

    page.evaluate("""() => [[0, 4], [1, 1], [0, 0], [4, 4], [5, 4]].forEach(([row, star]) =>
        document.querySelectorAll(".best li")[row].querySelectorAll("input")[star].click())""")
    expect(page.locator(".state")).to_have_text("Saved")
    assert sorted(one["rating"] for one in stored(client)["mine"]["ratings"]) == [1, 2, 5, 5]

    before = price.locator("svg").get_attribute("aria-label")
    page.get_by_role("button", name="Learn from my ratings").click()
    expect(price.locator("svg")).not_to_have_attribute("aria-label", before)
    page.get_by_role("button", name="Undo learning").click()
    expect(price.locator("svg")).to_have_attribute("aria-label", before)

    # A point pushes the next along.
    page.get_by_label("price: Ideal up to, as a number").fill("20")
    page.get_by_role("button", name="Save", exact=True).focus()
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_have_text("mine is saved.")
    saved = preferences.definition("mine")
    assert saved["attributes"]["price"].pop("points") == [20, 20.1]
    del mine["attributes"]["price"]["points"]
    assert saved == mine


def test_routes(shop, serve, monkeypatch):
    client = serve(shop)
    # A file with the profile's name is not read.
    monkeypatch.chdir(shop.parent)
    shop.with_name("mine").write_text("not TOML")

    def post(route, **body):
        return client.post(f"/api/prefer/{route}", json=body)

    made = [post("profiles", name=name, definition=CHEAP).status_code for name in ("mine", "mine", "Mine", "a/b", "")]
    assert made == [201, 409, 400, 400, 400]
    with ThreadPoolExecutor() as pool:
        list(
            pool.map(
                lambda pair: post("ratings", name="mine", ratings=dict([pair])), zip("abc", (1, 3, 5), strict=True)
            )
        )
    assert [one["rating"] for one in stored(client)["mine"]["ratings"]] == [1, 3, 5]
    assert post("learn", name="mine", definition=CHEAP).json()["definition"]["attributes"]["price"]["shape"] == "rt"
    for ratings in ("mine", {"a": 6}, {"a": True}, {"o'clock": 1}):
        assert post("ratings", name="mine", ratings=ratings).status_code == 400
    assert post("rank", definition="mine").status_code == 400
    assert post("ratings", name="shop.ofn", ratings={}).status_code == 404
    assert client.get("/api/prefer/properties", params={"dataset": "o'clock"}).status_code == 404
    tie = post("rank", top=1, definition={"attributes": {"brand": {"palette": ["it's"]}}}).json()
    assert (len(tie["items"]), tie["tied"]) == (1, 2)
    assert tie["warnings"] == ['attributes.brand: nothing has the value "it\'s"']
    assert client.delete("/api/prefer/profiles", params={"name": "mine"}).json() == []


def test_the_ranges_of_classes_are_those_of_the_menu(client, examples):
    found = client.get("/api/prefer/properties", params={"dataset": "restaurant"}).json()
    with elc.Warehouse(examples) as warehouse:
        prices = warehouse.sql("SELECT min(price)::DOUBLE, max(price)::DOUBLE FROM menu_dish").fetchall()
    assert [(one["low"], one["high"]) for one in found if one["name"] == "price"] == prices
    heats = client.get("/api/prefer/values", params={"dataset": "curry", "property": "hasSpiciness"}).json()
    assert heats.index("Hot") < heats.index("Spiciness")


def test_a_ranking_from_memory_is_that_from_the_file(examples):
    remarks = []
    kept = elc.Preferences(examples, notify=remarks.append)
    steps = [(1, ["Hot", "Mild"]), (2, ["Hot", "Mild"]), (3, ["Mild", "Hot"]), (3, ["Medium"])]
    for weight, palette in steps:
        heat = {"some": "hasIngredient", "that": {"property": "hasSpiciness", "palette": palette}, "weight": weight}
        attributes = {"heat": heat, "coconut": {"class": "CoconutBasedCurry"}}
        profile, said = {"dataset": "curry", "where": "Curry", "attributes": attributes}, []
        remarks.clear()
        assert kept.rank(profile) == elc.Preferences(examples, notify=said.append).rank(profile)
        assert remarks == said


def test_memory_holds_no_file_and_follows_a_run(shop):
    preferences = elc.Preferences(shop)
    assert [preferences.rank(CHEAP)[0]["item"] for _ in range(3)] == ["a"] * 3
    duckdb.connect(shop).close()
    stock(shop, SHOP.replace('"10"', '"40"'))
    assert preferences.rank(CHEAP)[0]["item"] == "b"
