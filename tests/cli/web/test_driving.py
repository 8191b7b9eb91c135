import json
import shutil

import pytest

import elc

BUNDLED = {"dataset": "driving", "drive": "driving-scenarios"}
MARKUP, QUOTES = "<img src=x onerror=alert(1)>", 'it\'s "a\\b"'


def drawn(page):
    return set(page.eval_on_selector_all("[data-entity]", "all => all.map(one => one.dataset.entity)"))


def reach(page, words):
    page.locator(".where strong").get_by_text(words, exact=True).wait_for()


def explained(page, name):
    page.get_by_role("button", name=f"Why? {name}", exact=True).click()
    page.locator("dialog .axioms").wait_for()
    text = page.inner_text("dialog")
    page.keyboard.press("Escape")
    page.locator("dialog").wait_for(state="detached")
    return text


def write(path, frames):
    path.write_text("".join(json.dumps({"frame": at, **frame}) + "\n" for at, frame in enumerate(frames, 1)))
    return path


def test_routes(client):
    [drive] = client.get("/api/driving/drives").json()
    assert (drive["frames"], drive["undecided"], drive["finished"], drive["up_to_date"]) == (29, 0, True, True)
    outline = client.get("/api/driving/outline", params=BUNDLED).json()
    assert outline["road"] and outline["scenario_count"] == len(outline["scenarios"]) == 13
    assert {rule["rule"]: rule["actions"] for rule in outline["rules"]}["stop-sign"] == ["MustStop({OrdinaryVehicle})"]

    def frames(**params):
        return client.get("/api/driving/frames", params=BUNDLED | params)

    page = frames(scenario="following", offset=2).json()
    [frame] = page["frames"]
    assert (page["total"], frame["position"], frame["rules"]) == (3, 17, ["keep-distance"])
    assert ("ego", "MustBrake", False) in [(one["subject"], one["class"], one["asserted"]) for one in frame["facts"]]
    assert frames(offset=29).json() == {"total": 29, "frames": []}
    assert [frames(**bad).status_code for bad in ({"limit": 201}, {"offset": -1}, {"drive": "x"})] == [400, 400, 404]


def test_stepping_through_the_bundled_scenarios(client, examples, visit):
    page = visit(client, "driving", width=360)
    lines = (examples.parent / "ontologies/driving-scenarios.jsonl").read_text().splitlines()
    for at, line in enumerate(lines, 1):
        reach(page, f"{at} of 29")
        assert drawn(page) == {entity["id"] for entity in json.loads(line)["entities"]}
        # Only the child of the last crossing frame is nowhere in particular.
        assert page.locator(".unplaced").count() == (at == 25)
        assert page.evaluate("document.querySelector('main').scrollWidth") <= 360
        page.keyboard.press("ArrowRight")

    page.locator(".heading select").last.select_option("red-then-green")
    reach(page, "1 of 2")
    assert page.locator(".lamp.red").count() == 2 and page.locator(".new, .yields").count() == 0
    page.get_by_role("button", name="Play").click()
    reach(page, "2 of 2")
    new = page.locator(".main .new > span:first-child").all_inner_texts()
    assert new == ["bus MayPassSignal", "ego MayPassSignal", "ego givesWayTo bus"]
    assert page.inner_text(".gone") == "No longer: bus MustStop; ego MustStop"
    assert "Decided for ego: MayPassSignal, givesWayTo bus." in page.get_attribute(".drawing", "aria-label")
    assert "faces({Vehicle}, {GreenSignal})" in page.inner_text(".rules") and page.locator(".yields").count() == 1
    assert "GreenSignal" in explained(page, "ego givesWayTo bus")
    page.wait_for_url("**step=2*")
    page.reload()
    reach(page, "2 of 2")

    page = visit(client, "driving?scenario=speed-limit&step=2")
    assert "postedLimit" in explained(page, "lane speedLimit 30 km/h")


@pytest.mark.slow
def test_odd_failed_and_long_drives(examples, serve, visit, tmp_path):
    sources = [shutil.copy(examples.parent / "ontologies" / name, tmp_path) for name in ("driving.omn", "driving.swrl")]
    crowd = [{"id": name, "approaches": "j", "arrivesFrom": "east"} for name in "ab"]
    crowd += [{"id": "j", "types": ["Junction"]}, {"id": "c", "follows": "d"}, {"id": "d", "follows": "c"}]
    scenes = [
        [{"id": MARKUP, "types": ["Car"], "follows": QUOTES, "speed": 20, "gap": 1}, {"id": QUOTES}, *crowd],
        [{"id": "ego", "types": ["Car", "Pedestrian"]}],
        [{"id": "ego", "types": ["Cra"]}],
        *[[{"id": "ego", "speed": speed}] for speed in range(4, 601)],
    ]
    db, frames = tmp_path / "w.duckdb", write(tmp_path / "odd.jsonl", [{"entities": scene} for scene in scenes])
    list(elc.Decider(*sources).drive(frames, db=db))
    page = visit(serve(db), "driving?drive=gone&step=7")
    assert "The drive gone is not in the warehouse" in page.inner_text("main")
    assert drawn(page) == {MARKUP, QUOTES, *"abcdj"} and page.locator("main img").count() == 0
    assert "gap" in explained(page, f"{MARKUP} TooClose")
    page.get_by_text("What else follows").click()
    assert "follows" in explained(page, f"{MARKUP} isBehind {QUOTES}")
    page.get_by_role("button", name="Next").click()
    assert "Pedestrian" in explained(page, "the frame is inconsistent")
    page.get_by_role("button", name="Next").click()
    assert "did you mean Car?" in page.inner_text(".decisions .error")
    page.get_by_role("slider").fill("600")
    reach(page, "600 of 600")
    assert "speed 600 m/s" in page.inner_text(".stated")
    assert page.evaluate("performance.getEntries().filter(one => one.name.includes('driving/frames')).length") <= 4


@pytest.fixture
def farm(tmp_path):
    source = tmp_path / "farm.omn"
    source.write_text(
        "Prefix: : <https://example.org/farm#>\nOntology: <https://example.org/farm>\n"
        "Class: Vehicle\nClass: Crop\nObjectProperty: reaps\n Domain: Vehicle\n Range: Crop\n"
    )
    return source


@pytest.mark.slow
def test_no_drive_then_another_vocabulary_unfinished_and_out_of_date(farm, serve, visit, tmp_path):
    db = tmp_path / "w.duckdb"
    elc.classify(farm, db=db).close()
    client = serve(db)
    page = visit(client, "driving")
    assert page.inner_text("h1") == "Driving" and "elc drive" in page.inner_text(".empty")

    frames = write(tmp_path / "day.jsonl", [{"entities": [{"id": "combine", "reaps": "rye"}, {"id": "rye"}]}] * 3)
    answers = elc.Decider(farm).drive(frames, db=db)
    next(answers)
    answers.close()
    farm.write_text(farm.read_text() + "Class: Barn\n")
    elc.classify(farm, db=db).close()
    page.get_by_text("This drive is out of date").wait_for()
    assert "This drive is unfinished" in page.inner_text("main")
    assert drawn(page) == {"combine", "rye"} and page.locator(".graph .arrow").count() == 1
    assert page.locator(".main li > span").all_inner_texts() == ["combine Vehicle", "rye Crop"]
