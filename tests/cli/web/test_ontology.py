from urllib.parse import quote

import duckdb
import pytest

import elc
from elc.warehouse import sources

T = "http://example.org/t#"
MARKUP = "<img src=x onerror=alert(1)> 'it'"
MENU = rf"""
    SubClassOf(:Dish :Food) EquivalentClasses(:Dish :Meal) SubClassOf(:Dal :Dish) SubClassOf(:Lentil :Pulse)
    SubClassOf(:Dal ObjectSomeValuesFrom(:has :Lentil)) AnnotationAssertion(rdfs:label :Dal "{MARKUP}")
    EquivalentClasses(:PulseDish ObjectIntersectionOf(:Dish ObjectSomeValuesFrom(:has :Pulse)))
    SubClassOf(:Pulse :Legume) SubClassOf(:Legume ObjectIntersectionOf(:Pulse :Food))
    DisjointClasses(:Dish :Pulse) SubClassOf(:Odd :Dish) SubClassOf(:Odd :Pulse)
    ClassAssertion(:Dal :lunch) ClassAssertion(:Food :Dal)
    ObjectPropertyAssertion(:with :lunch :rice) SubObjectPropertyOf(:with :near)
    DataPropertyAssertion(:note :lunch "a \"b\" \\ c"@en) DataPropertyAssertion(:note :lunch "7"^^xsd:integer)
    DataPropertyAssertion(:note :lunch "plain") SubDataPropertyOf(:note :remark)
    {" ".join(f"SubClassOf(:Kind{n:03} :Lentil) Declaration(Class(:Old{n:03}))" for n in range(250))}"""
OPEN = " ".join(f"SubClassOf(:A{n} ObjectMaxCardinality(3 :has :B))" for n in range(60))


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ontology")
    for name, axioms in {"menu": MENU, "open": OPEN, "broken": "ClassAssertion(owl:Nothing :x)"}.items():
        (folder / f"{name}.ofn").write_text(f"Prefix(:=<{T}>) Ontology({axioms})", encoding="utf-8")
        logic = "el" if name == "open" else "extended"
        elc.classify(folder / f"{name}.ofn", db=folder / "w.duckdb", logic=logic).close()
    return folder / "w.duckdb"


def test_the_routes(db, serve):
    client = serve(db)

    def get(route, status=200, **params):
        answer = client.get(f"/api/{route}", params={"dataset": "menu", **params})
        assert answer.status_code == status, answer.text
        return answer.json()

    def branch(**params):
        nodes = get("ontology/tree", **params)["items"]
        return [("=".join(e["name"] for e in [n["entity"], *n["equivalents"]]), n["children"]) for n in nodes]

    def marked(page):
        return {fact["value"] or fact["object"]["name"]: fact["asserted"] for fact in page["items"]}

    assert branch() == [("Unsatisfiable classes", 1), ("Food", 2), ("No parent or child", 250), ("Individuals", 3)]
    assert branch(parent=T + "Food") == [("Dish=Meal", 1), ("Legume=Pulse", 1)]
    assert branch(parent=T + "Meal") == [("PulseDish", 1)]
    assert branch(parent=T + "Lentil", offset=249) == [("Kind249", 0)]
    dal, meal, pulse = (get("ontology/entity", iri=T + name) for name in ("Dal", "Meal", "Pulse"))
    assert [step["parent"] for step in dal["path"]] == ["", T + "Food", T + "Dish", T + "PulseDish"]
    assert marked(dal["facts"]["parents"]) == {"PulseDish": False}
    assert marked(dal["facts"]["ancestors"]) == {"PulseDish": False, "Dish": True, "Meal": False, "Food": False}
    assert (marked(meal["facts"]["equivalents"]), marked(meal["facts"]["parents"])) == ({"Dish": True}, {"Food": False})
    assert marked(pulse["facts"]["equivalents"]) == {"Legume": False}
    assert get("ontology/entity", iri=T + "Dal", kind="individual")["path"][-1]["parent"] == "@individuals"
    assert [get("ontology/entity", iri=T + name)["unsatisfiable"] for name in ("Odd", "Old000")] == [True, False]

    lunch = get("ontology/entity", iri=T + "lunch", kind="individual")
    assert [page["total"] for page in lunch["facts"].values()] == [5, 2, 0, 6]
    facts = [fact for one in (dal, pulse, lunch) for page in one["facts"].values() for fact in page["items"]]
    statements = [fact["statement"] for fact in facts if not fact["asserted"]]
    for listing, first in {"superclasses": "PulseDish", "equivalents": "PulseDish", "instances": "lunch"}.items():
        found = get("ontology/query", expression="Dish and has some Pulse # a comment", listing=listing)["items"]
        statements += [match["statement"] for match in found if match["entity"]["name"] == first] or ["missing"]
    assert {get("explain", statement=statement)["verdict"] for statement in statements} == {"entailed"}

    assert [one["name"] for one in get("ontology/search", text="PULSE")["items"]] == ["Pulse", "PulseDish"]
    totals = [get("ontology/search", text=text)["total"] for text in ("'it' img", f"<{T}rice>", "%", " ", "kind")]
    assert totals == [2, 1, 0, 0, 250]
    assert get("ontology/inferred")["total"] == get("ontology/summary")["inferred"] > 0
    assert "no dataset 'gone'" in get("ontology/tree", 400, dataset="gone")["error"]
    assert "no class" in get("ontology/facts", 400, iri=T + "lunch", relation="parents")["error"]
    assert "offset" in get("ontology/inferred", 400, offset=-1)["error"]


def test_a_walk_through_the_hierarchy(db, serve, visit):
    from playwright.sync_api import expect

    page = visit(serve(db), "ontology?dataset=menu", 360)
    rows, heading = page.get_by_role("treeitem"), page.locator(".details h2")
    expect(rows).to_have_count(4)
    page.get_by_role("tree").focus()
    for key, shown in [("ArrowDown", 4), ("ArrowRight", 6), ("ArrowRight", 6), ("ArrowRight", 7), ("ArrowLeft", 6)]:
        page.keyboard.press(key)
        expect(rows).to_have_count(shown)
    page.keyboard.press("Enter")
    expect(heading).to_have_text("Dish")
    chosen = page.get_by_role("treeitem", selected=True)
    expect(chosen).to_contain_text("Dish ≡ Meal")

    search = page.get_by_role("combobox", name="Search")
    search.fill("kind 249")
    search.press("Enter")
    expect(chosen).to_have_text("Kind249")
    expect(chosen).to_be_in_viewport()
    page.get_by_role("treeitem", name="Show more (200 hidden)").click()
    expect(page.get_by_role("treeitem", name="Show more (100 hidden)")).to_be_visible()
    page.locator(".parents").get_by_role("link", name="Lentil").click()
    page.locator(".children").get_by_role("button", name="Show more (200 left)").click()
    expect(page.locator(".children li")).to_have_count(100)
    page.go_back()
    expect(heading).to_have_text("Kind249")

    search.fill("onerror")
    page.get_by_role("option", name=MARKUP).first.click()
    expect(heading).to_have_text(MARKUP)
    expect(page.locator(".ancestors li", has_text="asserted")).to_have_text("Dishasserted")
    page.locator(".parents li", has_text="inferred").get_by_role("button").click()
    expect(page.get_by_role("dialog")).to_contain_text("Lentil SubClassOf Pulse")
    assert page.locator("main img, dialog img").count() == 0
    assert page.locator("main").evaluate("main => main.scrollWidth") <= 360


@pytest.mark.slow
def test_the_panels_and_what_is_amiss(db, serve, visit):
    from playwright.sync_api import expect

    page = visit(serve(db), f"ontology?dataset=menu&class={quote(T)}Odd")

    def explained(name, axiom):
        page.get_by_role("button", name=name).click()
        expect(page.get_by_role("dialog").locator(".axioms")).to_contain_text(axiom)
        page.keyboard.press("Escape")

    explained("Odd is unsatisfiable", "Odd SubClassOf Pulse")
    explained("classes are unsatisfiable", "DisjointWith")
    page.get_by_role("tab", name="Inferred").click()
    explained("Meal is a subclass of Food", "Dish SubClassOf Food")
    page.get_by_role("tab", name="Inferred").press("ArrowRight")
    box = page.get_by_label("Class expression")
    box.fill("has some Puls")
    box.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("Puls")
    box.fill("has some Pulse")
    box.press("Enter")
    expect(page.locator(".result li")).to_have_count(2)
    expect(page.locator(".result .notice")).to_contain_text("are not listed: Odd")
    explained("PulseDish is among the subclasses", "EquivalentTo")
    page.reload()
    expect(page.locator(".result li")).to_have_count(2)

    page.get_by_label("Dataset").first.select_option("open")
    page.get_by_role("button", name="See the diagnostics").click()
    page.locator("#panel-diagnostics summary", has_text="60").first.click()
    page.get_by_role("button", name="Show more (10 left)").click()
    expect(page.locator("#panel-diagnostics li")).to_have_count(60)
    page.evaluate(f"location.hash = '#/ontology?dataset=open&class={T.replace('#', '%23')}B'")
    expect(page.locator(".details .undecided")).to_contain_text("This class is undecided")
    page.evaluate("location.hash = '#/ontology?dataset=menu&class=gone'")
    expect(page.locator(".details")).to_contain_text("has no class <gone>")
    page.evaluate("location.hash = '#/ontology?dataset=gone'")
    expect(page.get_by_text("has no dataset gone. This is broken.")).to_be_visible()
    explained("the dataset is inconsistent", "Nothing")


def test_a_stored_document_is_read_once_and_no_caller_can_change_it(db, monkeypatch):
    with duckdb.connect(db, read_only=True) as connection:
        sources.stored_document(connection, "open")
        reads, unpack = [], sources.unpack
        monkeypatch.setattr(sources, "unpack", lambda packed: reads.append(packed) or unpack(packed))
        document, options = sources.stored_document(connection, "menu")
        for held in (*document.labels.values(), *document.declared.values(), document.axioms, document.prefixes):
            held.clear()
        options["depth"] = -1
        assert sources.stored_document(connection, "menu") == unpack(reads[0])
        assert len(reads) == 1
