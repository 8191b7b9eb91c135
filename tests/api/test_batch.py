import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import psutil
import pytest
from batches import ELC, all_end, rows, until, workers, write
from locations import CASES

import elc
from elc._batch.plan import Entry, find_entries, with_names

WORK = "elc._batch.work"
PAIRS = "SELECT dataset, subclass, superclass FROM subclass_of"
VIEWS = (
    "entity",
    "subclass_of",
    "class_edge",
    "instance_of",
    "object_fact",
    "data_fact",
    "unsatisfiable",
    "diagnostic",
)
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs named pipes and signals")


@pytest.fixture
def db(tmp_path):
    return tmp_path / "out" / "all.duckdb"


def states(jobs):
    return {job.dataset: "skipped" if job.skipped else job.status for job in jobs}


@pytest.mark.slow
def test_a_batch_stores_what_classify_does(tmp_path, db):
    files = [CASES / f"{name}.ofn" for name in ("bottom", "facets", "key", "closed-recipe", "existentials")]
    assert set(states(elc.batch(*files, db=db)).values()) == {"done"}
    for file in files:
        elc.classify(file, db=tmp_path / "each.duckdb").close()
    for view in ("dataset", *VIEWS):
        query = f"SELECT t::VARCHAR FROM {view} t"
        assert (view, rows(db, query)) == (view, rows(tmp_path / "each.duckdb", query))
    counted = "SELECT dataset, count(*) FROM subclass_of GROUP BY 1"
    assert rows(db, "SELECT dataset, subsumptions FROM job WHERE subsumptions > 0") == rows(db, counted)
    assert rows(db, "SELECT bool_and(seconds > 0 AND peak_mb > 10 AND started > '2020-01-01') FROM job") == [(True,)]


def test_the_command(tmp_path, cli):
    write(tmp_path / "my menus/thai/menu.ofn", "SubClassOf(:Larb :Salad)")
    write(tmp_path / "my menus/türk/menu.ofn", "SubClassOf(:Ezme :Salad)")
    (tmp_path / "my menus/broken.owl").write_text("<!DOCTYPE html><html>404</html>")
    (tmp_path / "my menus/notes.md").write_text("Not an ontology.")
    said = cli("batch", "my menus", code=2).stderr
    assert "broken.owl:1: this is an HTML page" in said and "2 classified, 0 unchanged, 1 failed" in said
    assert "notes.md" in said
    db = tmp_path / "build/warehouse.duckdb"
    assert rows(db, PAIRS) == [("thai.menu", "Larb", "Salad"), ("türk.menu", "Ezme", "Salad")]
    assert rows(db, "SELECT dataset, status, error LIKE '%HTML%', subsumptions FROM job") == [
        ("broken", "failed", True, None),
        ("thai.menu", "done", None, 1),
        ("türk.menu", "done", None, 1),
    ]
    assert "0 classified, 2 unchanged, 0 failed" in cli("batch", "my menus/**/*.ofn").stderr
    write(tmp_path / "my menus/broken.owl", "ClassAssertion(owl:Nothing :a)")
    assert "INCONSISTENT, so no inferences are stored: broken" in cli("batch", "my menus", code=1).stderr


@pytest.mark.slow
def test_only_what_has_changed_is_run_again(tmp_path, db, monkeypatch):
    def again(**options):
        return states(elc.batch(plain, top, db=db, workers=1, missing_imports="warn", **options))

    plain = write(tmp_path / "plain.ofn", "SubClassOf(:A :B)")
    top = write(tmp_path / "top.ofn", "Import(<http://example.org/base>) SubClassOf(:A :B)")
    assert again() == {"plain": "done", "top": "done"}
    os.utime(plain, (0, 0))
    before = db.stat().st_mtime_ns
    assert again() == {"plain": "skipped", "top": "skipped"}
    assert db.stat().st_mtime_ns == before
    for parent in "CD":  # The import appears, and then changes.
        write(tmp_path / "base.ofn", f"SubClassOf(:B :{parent})", "<http://example.org/base>")
        assert again() == {"plain": "skipped", "top": "done"}
        assert rows(db, f"{PAIRS} WHERE dataset = 'top' AND subclass = 'A'") == [
            ("top", "A", "B"),
            ("top", "A", parent),
        ]
    assert again(logic="el") == {"plain": "done", "top": "done"}
    assert again(logic="el", force=True) == {"plain": "done", "top": "done"}
    monkeypatch.setenv("ELC_MAX_CONTEXTS", "7")
    assert again(logic="el") == {"plain": "done", "top": "done"}


def test_another_version_has_another_key(tmp_path, monkeypatch):
    from elc.compiler import keys as _keys

    file = write(tmp_path / "menu.ofn", "")
    before = _keys.key_of_files([file], None, {})
    monkeypatch.setattr(elc, "__version__", "99")
    monkeypatch.setattr(_keys, "code_digest", _keys.code_digest.__wrapped__)
    assert _keys.key_of_files([file], None, {}) != before


def test_a_file_that_breaks_keeps_its_earlier_results(tmp_path, db):
    file = write(tmp_path / "menu.ofn", "SubClassOf(:A :B)")
    elc.batch(file, db=db)
    write(file, "SubClassOf(:A")
    (job,) = elc.batch(file, db=db)
    assert isinstance(job.error, elc.InputError) and job.error.line
    assert (rows(db, PAIRS), rows(db, "SELECT status FROM job")) == ([("menu", "A", "B")], [("failed",)])
    write(file, "SubClassOf(:A :B)")
    assert states(elc.batch(file, db=db)) == {"menu": "skipped"}
    assert rows(db, "SELECT status, subsumptions FROM job") == [("done", 1)]


def test_a_file_takes_no_other_files_dataset(tmp_path, db):
    elc.classify(write(tmp_path / "a/menu.ofn", "SubClassOf(:A :B)"), db=db).close()
    elc.batch(write(tmp_path / "b/menu.ofn", "SubClassOf(:C :D)"), db=db)
    assert states(elc.batch(tmp_path / "a", tmp_path / "b", db=db)) == {"menu": "skipped", "b.menu": "skipped"}
    assert rows(db, PAIRS) == [("b.menu", "C", "D"), ("menu", "A", "B")]


def test_a_file_does_not_replace_a_dataset_of_which_it_was_only_a_part(tmp_path, db):
    menu = write(tmp_path / "a/menu.ofn", "SubClassOf(:A :B)")
    elc.classify(menu, write(tmp_path / "more.ofn", "SubClassOf(:B :C)"), db=db).close()
    assert states(elc.batch(menu, db=db)) == {"a.menu": "done"}
    assert ("menu", "A", "C") in rows(db, PAIRS)


def test_names():
    files = ["/x/a/m.owl", "/y/a/m.owl", "/x/go.obo", "/x/go.owl", "/x/a b.ttl", "/x/a_b.ttl", "/x/Q.owl", "/z/q.owl"]
    names = [entry.name for entry in with_names([Entry((Path(file),)) for file in files], {})]
    assert names[:4] + names[6:] == ["x.a.m", "y.a.m", "go.obo", "go.owl", "x.Q", "z.q"]
    assert len(set(names)) == len(files)


def test_job_files_and_folders(tmp_path, db):
    write(tmp_path / "in/a.ofn", "SubClassOf(:A :B)")
    write(tmp_path / "in/b [1].ofn", "SubClassOf(:B :C)")
    write(tmp_path / "in/.hidden/c.ofn", "")
    (tmp_path / "in/loop").symlink_to(tmp_path / "in")
    (tmp_path / "in/catalog-v001.xml").write_text('<?xml version="1.0"?><catalog xmlns="urn:x"></catalog>')
    (tmp_path / "in/package.json").write_text('{"name": "x"}')
    others = []
    assert [entry.files[0].name for entry in find_entries([tmp_path / "in"], others.append)] == ["a.ofn", "b [1].ofn"]
    assert [path.name for path in others] == ["catalog-v001.xml", "package.json"]
    (tmp_path / "list.txt").write_bytes("\ufeff# Menus\r\nin/b [1].ofn\r\n\r\ngone.owl\r\nin/a.*\r\n".encode())
    (tmp_path / "job.toml").write_text('[datasets.both]\nfiles = ["in/a.ofn", "in/b [1].ofn"]')
    jobs = elc.batch(tmp_path / "list.txt", tmp_path / "job.toml", db=db)
    assert states(jobs) == {"b__1_": "done", "gone": "failed", "a": "done", "both": "done"}
    assert ("both", "A", "C") in rows(db, PAIRS)
    for path, cause in {"nowhere": "no such file or folder", "*.owl": "no ontology file"}.items():
        with pytest.raises(elc.InputError, match=cause):
            elc.batch(tmp_path / path, db=db)


@posix
@pytest.mark.slow
def test_time_and_memory_cost_only_that_file(tmp_path, db):
    os.mkfifo(tmp_path / "endless.ofn")
    write(tmp_path / "huge.ofn", "\n".join(f"SubClassOf(:C{n} :C{n + 1})" for n in range(20_000)))
    write(tmp_path / "small.ofn", "SubClassOf(:A :B)")
    huge, small = elc.batch(
        tmp_path / "huge.ofn", tmp_path / "small.ofn", db=db, workers=1, memory=200, engine="resident"
    )
    assert isinstance(huge.error, elc.LimitError) and "more than 200 MB; --memory" in str(huge.error)
    (endless,) = elc.batch(tmp_path / "endless.ofn", db=db, timeout=0.2)
    assert isinstance(endless.error, elc.LimitError) and "--timeout" in str(endless.error)
    assert (small.status, rows(db, PAIRS)) == ("done", [("small", "A", "B")])


@posix
def test_a_crashed_worker_costs_only_its_file(tmp_path, db):
    def crash():
        with open(tmp_path / "fatal.ofn", "wb"):  # It opens once a worker reads it.
            for worker in workers(WORK):
                worker.send_signal(signal.SIGSEGV)
                all_end([worker])

    os.mkfifo(tmp_path / "fatal.ofn")
    files = [write(tmp_path / f"{name}.ofn", "SubClassOf(:A :B)") for name in "ab"]
    threading.Thread(target=crash, daemon=True).start()
    jobs = elc.batch(files[0], tmp_path / "fatal.ofn", files[1], db=db, workers=1)
    assert states(jobs) == {"a": "done", "fatal": "failed", "b": "done"}
    assert "killed by signal 11" in str(jobs[1].error)
    assert workers(WORK) == []


@posix
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
@pytest.mark.slow
def test_a_killed_batch_resumes(tmp_path, db, how):
    files = [write(tmp_path / f"in/{n}.ofn", f"SubClassOf(:A{n} :B)") for n in range(3)]
    os.mkfifo(tmp_path / "in/held.ofn")
    with subprocess.Popen([ELC, "batch", tmp_path / "in", "--db", db, "--workers", "2"], stderr=subprocess.PIPE) as run:
        until(lambda: db.exists() and len(rows(db, "FROM job")) == len(files))
        children = psutil.Process(run.pid).children(recursive=True)
        assert workers(WORK, run.pid)
        run.send_signal(getattr(signal, how))
        assert b"Traceback" not in run.stderr.read()
    all_end(children)
    (tmp_path / "in/held.ofn").unlink()
    write(tmp_path / "in/held.ofn", "SubClassOf(:H :B)")
    assert states(elc.batch(tmp_path / "in", db=db)) == {"0": "skipped", "1": "skipped", "2": "skipped", "held": "done"}


KILLED_AT = """
import importlib, os, signal, sys, elc
module, name, when = sys.argv[1].split()
module = importlib.import_module(module)
step = getattr(module, name)
def fatal(*arguments):
    if when == "after":
        step(*arguments)
    os.kill(os.getpid(), signal.SIGKILL)
setattr(module, name, fatal)
elc.batch(*sys.argv[3:], db=sys.argv[2], workers=1)
"""


@posix
@pytest.mark.slow
def test_a_kill_at_any_step_of_storing_leaves_all_or_nothing(tmp_path, db):
    file = write(tmp_path / "menu.ofn", "SubClassOf(:A :Old)")
    elc.batch(file, db=db)
    write(file, "SubClassOf(:A :New)")
    steps = [
        "elc._batch.run _job after",
        "elc._batch.store store_parcels before",
        "elc._batch.store store_parcels after",
    ]
    steps += ["elc.warehouse.jobs store_attempts after", "os replace before", "os replace after"]
    for step in steps:
        assert subprocess.run([sys.executable, "-c", KILLED_AT, step, db, file]).returncode == -signal.SIGKILL
        assert rows(db, PAIRS) == [("menu", "A", "New" if step == steps[-1] else "Old")]
    assert states(elc.batch(file, db=db)) == {"menu": "skipped"}


@pytest.mark.slow
def test_two_batches_at_once_cannot_take_one_name(tmp_path, db):
    def meanwhile(job, total):
        elc.batch(write(tmp_path / "b/menu.ofn", "SubClassOf(:C :D)"), db=db)

    first = write(tmp_path / "a/menu.ofn", "SubClassOf(:A :B)")
    with pytest.raises(elc.EngineError, match="run the batch again"):
        elc.batch(first, db=db, finished=meanwhile)
    elc.batch(first, db=db)
    assert rows(db, PAIRS) == [("a.menu", "A", "B"), ("menu", "C", "D")]
