"""The bundled scenarios, the Decider, and `elc drive`."""

import csv
import gc
import json
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest
from repeats import quick_first

import elc
from elc import ontologies

FOLDER = Path(ontologies.__file__).parent
DRIVING = [FOLDER / name for name in ontologies.DATASETS["driving"]]
SCENARIOS = FOLDER / "driving-scenarios.jsonl"
SHOWN = ("givesWayTo", "MustStop", "MustBrake", "MustPullOver", "MayPassSignal")
# Model-labelled from the traffic rules, with a text for each frame.
DECISIONS = {
    "priority-to-the-right": ["ego givesWayTo van", "cyclist givesWayTo ego"],
    "left-turn": ["ego givesWayTo bus", ""],
    "stop-sign": ["ego MustStop, ego givesWayTo truck", "ego givesWayTo truck"],
    "priority-road": ["van givesWayTo ego", "ego givesWayTo bus"],
    "roundabout": ["ego givesWayTo cyclist", "truck givesWayTo ego"],
    "red-then-green": ["bus MustStop, ego MustStop", "bus MayPassSignal, ego MayPassSignal, ego givesWayTo bus"],
    "amber": ["ego MustStop", "ego MayPassSignal"],
    "following": ["", "", "ego MustBrake"],
    "wet-road": ["ego MustBrake", ""],
    "speed-limit": ["", "ego MustBrake", ""],
    "crossing": ["ego givesWayTo child", "ego MustStop, ego givesWayTo child", ""],
    "ambulance-behind": ["", "ego MustPullOver, van MustPullOver, ego givesWayTo ambulance, van givesWayTo ambulance"],
    "fire-engine-at-junction": ["engine givesWayTo ego", "ego givesWayTo engine"],
}


def following(number, ego="ego", gap=20):
    entities = [{"id": ego, "types": ["Car"], "speed": 14.5, "gap": gap, "follows": "van"}, {"id": "van"}]
    return {"frame": number, "entities": entities}


def lines(*frames):
    return "".join(f"{frame if isinstance(frame, str) else json.dumps(frame)}\n" for frame in frames)


def rows(db, query):
    with elc.Warehouse(db) as warehouse:
        return warehouse.sql(query).fetchall()


@pytest.fixture(scope="module")
def decider():
    return elc.Decider(*DRIVING)


@pytest.mark.parametrize("method", ["resident", "typed", "typed-by-row"])
def test_the_scenarios(method):
    decider, found, fired = elc.Decider(*DRIVING, method=method), {}, set()
    for decision in decider.drive(SCENARIOS):
        text = ", ".join(" ".join(fact) for fact in decision.facts if fact[1] in SHOWN)
        found.setdefault(decision.scenario, []).append(text)
        fired.update(decision.rules)
        assert not decision.diagnostics
    assert found == DECISIONS
    assert fired == {row["rule"] for row in decider.table()}
    assert not decider.diagnostics


def test_frames_are_independent(decider):
    first = decider(following(1))
    assert first.rules == ("keep-distance",)
    assert ("ego", "Car") not in first.facts
    assert decider(following(2, gap=29)).rules == ()
    with pytest.raises(elc.InputError, match="the frame contradicts the ontology about ego"):
        decider({"entities": [{"id": "ego", "types": ["Car", "Pedestrian"]}]})
    assert decider(json.dumps(following(1))) == first


def test_memory_stays_flat(decider):
    def blocks_after(numbers):
        for number in numbers:
            decider(following(number, f"car{number}", 20 + number / 10_000))
        gc.collect()
        return sys.getallocatedblocks()

    # The first frames fill the caches of names.
    before = blocks_after(range(1200))
    assert blocks_after(range(1200, 2200)) - before < 300


def test_values_stay_exact_and_doubts_are_told(ontology, tmp_path):
    (tmp_path / "r.swrl").write_text(
        "declare data property n, half\ndeclare class Other\nn(?x, ?n) ^ swrlb:multiply(?h, ?n, 0.5) -> half(?x, ?h)\n"
        "other: Thing(?x) ^ n(?x, 1) ^ differentFrom(?x, b) -> Other(?x)"
    )
    decider = elc.Decider(ontology("ClassAssertion(:A :a) ClassAssertion(:A :b)"), tmp_path / "r.swrl")
    decision = decider('{"frame": "f", "entities": [{"id": "x", "n": 12345678901234567890123456789012345}]}')
    assert decision.facts == (("x", "half", Decimal("6172839450617283945061728394506172.5")),)
    assert decision.to_json() == (
        '{"frame": "f", "facts": [["x", "half", 6172839450617283945061728394506172.5]], "rules": ["r.swrl:3"]}'
    )
    assert [item.code for item in decider({"entities": [{"id": "x", "n": "a"}]}).diagnostics] == ["rule-type-mismatch"]
    # A frame's own individual differs from b. Whether the ontology's a does is open.
    decision = decider({"entities": [{"id": "x", "n": 1}, {"id": "a", "n": 1}]})
    assert [fact for fact in decision.facts if fact[1] == "Other"] == [("x", "Other")]
    assert [item.code for item in decision.diagnostics] == ["partial-different"]


def test_a_stream_goes_on_after_bad_and_inconsistent_frames(cli, tmp_path):
    clash = {"frame": 3, "entities": [{"id": "ego", "types": ["Car", "Lane"]}]}
    frames = lines(following(1), '{"frame": 2, "entities": [{"id": "x", "types": "Cra"}]}', clash, following(4, gap=40))
    done = cli("drive", *DRIVING, "--frames", "-", "--table", "table.csv", "--engine", "duckdb", input=frames, code=1)
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(answer["frame"], answer.get("status"), answer.get("rules")) for answer in answers] == [
        (1, None, ["keep-distance"]),
        (2, "bad", None),
        (3, "inconsistent", None),
        (4, None, []),
    ]
    assert ["ego", "MustBrake"] in answers[0]["facts"]
    assert "standard input:2: types of 'x': the ontology has no class 'Cra'; did you mean Car?" in done.stderr
    db = tmp_path / "build/warehouse.duckdb"
    assert rows(db, "SELECT list(status ORDER BY position) FROM frame") == [
        (["decided", "bad", "inconsistent", "decided"],)
    ]
    assert rows(db, "SELECT frame, number FROM frame_fact WHERE property = 'gap' ORDER BY 1") == [("1", 20), ("4", 40)]
    assert rows(db, "SELECT frame, subject FROM decision WHERE class = 'MustBrake'") == [("1", "ego")]
    assert rows(db, "SELECT engine FROM dataset") == [("duckdb",)]
    table = {row["rule"]: row for row in csv.DictReader((tmp_path / "table.csv").read_text().splitlines())}
    assert table["red-signal"]["conditions"] == "faces({OrdinaryVehicle}, {RedSignal})"
    assert rows(db, "SELECT count(*) FROM decision_table WHERE well_typed") == [(len(table),)]


def test_a_runaway_rule_costs_only_its_frame(cli, ontology, tmp_path):
    (tmp_path / "r.swrl").write_text("declare data property n\nup: n(?x, ?n) ^ swrlb:add(?m, ?n, 1) -> n(?x, ?m)")
    frames = lines({"entities": [{"id": "x", "n": 1}]}, {"entities": [{"id": "x"}]})
    done = cli("drive", ontology(""), "r.swrl", "--frames", "-", "--no-store", input=frames, code=3)
    stopped, fine = map(json.loads, done.stdout.splitlines())
    assert (stopped["status"], fine["facts"]) == ("limit", [])
    assert "the rule up was still making new values" in stopped["error"]
    assert not (tmp_path / "build").exists()


def test_drives_outlast_runs_and_only_a_file_replaces_its_own(ontology, tmp_path):
    db, file, frame = tmp_path / "w.duckdb", ontology("SubClassOf(:Car :Vehicle)"), {"id": "x", "types": "Car"}
    decider, paths = elc.Decider(file), [tmp_path / "day.jsonl", tmp_path / "day.jsonl", tmp_path / "day.txt"]
    for path in paths:
        path.write_text(lines({"entities": [frame]}))
        list(decider.drive(path, db=db))
    drives = "SELECT drive, class, up_to_date FROM decision JOIN drive ON drive = name ORDER BY 1"
    assert rows(db, drives) == [("day", "Vehicle", True), ("day-2", "Vehicle", True)]
    elc.classify(ontology("SubClassOf(:Car :Machine)"), db=db).close()
    assert rows(db, drives) == [("day", "Vehicle", False), ("day-2", "Vehicle", False)]

    before = db.read_bytes()
    paths[0].write_text("<html>")
    with pytest.raises(elc.InputError, match="this is a web page"):
        list(decider.drive(paths[0], db=db))
    assert db.read_bytes() == before


@pytest.mark.parametrize(
    ("sent", "code"), quick_first([(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)])
)
def test_answers_stream_and_a_signal_loses_nothing_stored(ontology, tmp_path, sent, code):
    db, file = tmp_path / "w.duckdb", ontology("SubClassOf(:Car :Vehicle)")
    elc.classify(file, db=db, dataset="earlier").close()
    command = [Path(sys.executable).with_name("elc"), "drive", file, "--frames", "-", "--db", db]
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        # A test that runs in the background would pass on its deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        for number in (1, 2):
            print(
                json.dumps({"frame": number, "entities": [{"id": "x", "types": "Car"}]}), file=process.stdin, flush=True
            )
            assert json.loads(process.stdout.readline()) == {"frame": number, "facts": [["x", "Vehicle"]], "rules": []}
        process.send_signal(sent)
        assert process.wait() == code
    kept = [] if sent == signal.SIGKILL else [("stdin", "1", False), ("stdin", "2", False)]
    assert rows(db, "SELECT name, frame, finished FROM frame JOIN drive ON drive = name ORDER BY position") == kept
    assert rows(db, "SELECT subclass FROM subclass_of WHERE dataset = 'earlier'") == [("Car",)]
    assert {path.name for path in tmp_path.iterdir()} == {"menu.ofn", "w.duckdb", ".w.duckdb.lock"}
