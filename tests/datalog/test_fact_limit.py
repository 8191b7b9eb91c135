import subprocess
import sys

import pytest
from repeats import quick_on

import elc
from elc.datalog.engines import start
from elc.datalog.engines.resident import Resident
from elc.datalog.parse import parse

CUBE = """
    .decl item(a: number) .input item
    .decl cube(a: number, b: number, c: number) .output cube
    cube(a, b, c) :- item(a), item(b), item(c).
"""
PATHS = parse("""
    .decl arc(a: number, b: number) .input arc
    .decl path(a: number, b: number)
    .decl from_zero(b: number) .output from_zero
    path(a, b) :- arc(a, b).
    path(a, c) :- path(a, b), path(b, c).
    from_zero(b) :- path(0, b).
""")
LINE = {"arc": [(number, number + 1) for number in range(20)]}
ALL_ROWS = 20 + 20 * 21 // 2 + 20


def from_zero(engine, most_rows):
    with start(engine, PATHS, most_rows=most_rows) as (evaluation, _):
        evaluation.add(LINE)
        return sorted(evaluation.rows("from_zero"))


def test_a_result_at_the_limit_is_whole(engine):
    assert from_zero(engine, ALL_ROWS) == [(number,) for number in range(1, 21)]


@pytest.mark.parametrize("most_rows", [0, 19, 50, ALL_ROWS - 1])
def test_a_result_past_the_limit_is_refused_and_never_cut_short(engine, most_rows):
    with pytest.raises(elc.LimitError, match=f"more than {most_rows} facts .ELC_MAX_FACTS"):
        from_zero(engine, most_rows)


def test_a_row_counts_once_however_often_it_is_derived(engine):
    program = parse("""
        .decl item(a: number) .input item
        .decl lesser(a: number) .output lesser
        lesser(a) :- item(a), item(b), a < b.
    """)
    with start(engine, program, most_rows=59) as (evaluation, _):
        evaluation.add({"item": [(number,) for number in range(30)]})
        assert len(evaluation.rows("lesser")) == 29


def cube_in_little_memory(engine, most_rows, megabytes):
    """Eight billion rows follow from one rule."""
    script = f"""if True:
        import resource, duckdb, elc
        from elc.datalog.engines import start
        from elc.datalog.parse import parse
        try:
            with start({engine!r}, parse({CUBE!r}), most_rows={most_rows}) as (evaluation, connection):
                connection.execute("SET memory_limit = '{megabytes}MB'; SET max_temp_directory_size = '1MB'")
                used = int(open("/proc/self/statm").read().split()[5]) * resource.getpagesize()
                resource.setrlimit(resource.RLIMIT_DATA, (used + {megabytes << 20},) * 2)
                evaluation.add({{"item": [(number,) for number in range(2000)]}})
                evaluation.rows("cube")
        except elc.ElcError as error:
            print(type(error).__name__, error)"""
    if sys.platform != "linux":
        pytest.skip("only Linux enforces the cap on memory")
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert not done.stderr
    return done.stdout


@quick_on("numpy")
def test_one_huge_join_is_stopped_before_it_fills_the_memory(engine):
    said = cube_in_little_memory(engine, 5000, 500)
    assert said.startswith("LimitError") and "5,000 facts (ELC_MAX_FACTS)" in said


@quick_on("numpy")
def test_an_engine_that_runs_out_of_memory_says_so(engine):
    if engine == "pydatalog":
        pytest.skip("it takes too long to fill the memory")
    assert cube_in_little_memory(engine, None, 30).startswith(f"EngineError the run on {engine} ran out of memory; ")


def test_rows_that_were_taken_back_do_not_count():
    resident = Resident(PATHS, ALL_ROWS)
    for _ in range(2):
        with pytest.raises(elc.LimitError), resident.supposing({"arc": [*LINE["arc"], (20, 0)]}):
            pass
        with resident.supposing(LINE):
            assert resident.size("from_zero") == 20


def test_the_variable_stops_a_run_and_keeps_the_warehouse(cli, ontology, tmp_path, monkeypatch):
    file = ontology(" ".join(f"SubClassOf(:C{number} :C{number + 1})" for number in range(100)))
    db = tmp_path / "w.duckdb"
    elc.classify(file, db=db).close()
    before = db.read_bytes()
    monkeypatch.setenv("ELC_MAX_FACTS", "3000")
    assert "3,000 facts (ELC_MAX_FACTS)" in cli("classify", file, "--db", db, code=3).stderr
    assert db.read_bytes() == before
