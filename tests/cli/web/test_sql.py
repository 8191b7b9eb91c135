"""The SQL console, and the guards of `Warehouse.guarded_sql` behind it."""

import shutil
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress

import duckdb
import psutil
import pytest
from batches import workers

import elc
from elc.warehouse import guarded as _guarded
from elc.warehouse.file import open_for_reading
from elc.warehouse.guarded.work import lock_down

# One call of a scalar function, which an interrupt does not stop.
ENDLESS = "SELECT levenshtein(repeat('a', 900000), repeat('b', 900000))"
WARNINGS = "Warnings and notes, by kind"
WORK = "elc.warehouse.guarded.work"
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def db(examples, tmp_path):
    return shutil.copy(examples, tmp_path / "it's.duckdb")


@pytest.fixture
def ask(db):
    with elc.Warehouse(db) as warehouse:
        yield warehouse.guarded_sql


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def add_dataset(db, name, axioms):
    source = db.with_name("added.ofn")
    source.write_text(f"Prefix(:=<http://example.org/>) Ontology({axioms})")
    elc.classify(source, db=db, dataset=name).close()


def test_each_example_runs_and_the_views_are_the_public_ones(client):
    catalog = client.get("/api/sql/catalog").json()
    without_rows = []
    for example in catalog["examples"]:
        result = client.post("/api/sql/query", json={"query": example["query"]}).raise_for_status().json()
        without_rows += [example["title"]] * (not result["rows"])
    assert len(catalog["examples"]) == 11
    assert set(without_rows) <= {"Classes that can have no member", "Inferred links between individuals", WARNINGS}
    views = {view["name"]: [column["name"] for column in view["columns"]] for view in catalog["views"]}
    assert views["unsatisfiable"] == ["dataset", "class", "class_iri"]
    assert "ranking_cheap_and_mild" in views
    assert not [name for name in views if name.startswith(("elc_", "duckdb_", "sqlite_"))]


def test_the_example_of_warnings_lists_them(serve, ontology, tmp_path):
    """The bundled ontologies give none."""
    elc.classify(ontology("SubClassOf(:A ObjectUnionOf(:B :C))"), db=tmp_path / "w.duckdb", logic="el").close()
    client = serve(tmp_path / "w.duckdb")
    (query,) = [one["query"] for one in client.get("/api/sql/catalog").json()["examples"] if one["title"] == WARNINGS]
    rows = client.post("/api/sql/query", json={"query": query}).json()["rows"]
    assert [row[:3] for row in rows] == [["menu", "warning", "partial-union"]]


def test_values_are_exact_and_a_cut_is_told(ask):
    answer = ask("SELECT 9007199254740993 AS a, 1.50 AS a, NULL::INT AS b, '' AS c, ['é;'] AS d; -- done")
    assert answer["columns"] == ["a", "a", "b", "c", "d"]
    assert answer["types"][:2] == ["BIGINT", "DECIMAL(3,2)"]
    assert answer["rows"] == [("9007199254740993", "1.50", None, "", "[é;]")]
    whole = ask("FROM range(3) ORDER BY 1 DESC", rows=3)
    assert (whole["rows"], whole["cut"]) == ([("2",), ("1",), ("0",)], None)
    first = ask("FROM range(1000000000000)", rows=2)
    assert (first["rows"], first["cut"]) == ([("0",), ("1",)], "rows")
    long = ask("SELECT repeat('x', 400) AS x FROM range(5)", characters=1000)
    assert (len(long["rows"]), long["cut"]) == (2, "characters")
    assert ask("DESCRIBE dataset")["rows"][0][0] == "name"
    with pytest.raises(elc.InputError, match="xxx…") as failure:
        ask("SELECT error(repeat('x', 1000000))")
    assert len(str(failure.value)) < 3000
    with pytest.raises(elc.InputError, match="rows must be more than 0"):
        ask("SELECT 1", rows=0)


def test_nothing_but_the_warehouse_is_within_reach(ask, db, tmp_path):
    secret, out = tmp_path / "secret.csv", tmp_path / "out"
    secret.write_text("word\nhidden\n")
    own, before = str(db).replace("'", "''"), (db.read_bytes(), sorted(tmp_path.iterdir()))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        # The settings must hold these off even without the check of the query.
        outside = [
            f"FROM '{secret}'",
            f"FROM read_text('{secret}')",
            f"FROM read_blob('{own}')",
            f"FROM read_blob('{own}.wal')",
            f"FROM glob('{tmp_path}/*')",
            f"FROM query('FROM read_csv(''{secret}'')')",
            f"FROM '{url}/rows.csv'",
            f"INSTALL httpfs FROM '{url}'",
            f"LOAD '{out}.duckdb_extension'",
            f"ATTACH '{out}'",
            f"COPY dataset TO '{out}'",
            f"EXPORT DATABASE '{out}'",
            f"FROM enable_logging(storage = 'file', storage_path = '{out}')",
            "DELETE FROM elc_dataset",
            "WITH gone AS (DELETE FROM elc_dataset RETURNING *) FROM gone",
            "EXPLAIN ANALYZE DELETE FROM elc_dataset",
            "SET enable_external_access = true",
            "SELECT getenv('PATH')",
        ]
        with open_for_reading(db) as connection:
            lock_down(connection)
            for query in outside:
                with pytest.raises(duckdb.Error):
                    connection.execute(query).fetchall()
        others = [
            "",
            "SELECT 1; SELECT 2",
            "SELECT 1\0; SELECT 2",
            "SELECT '\ud800'",
            "CREATE TEMP TABLE kept AS SELECT 1",
            "PRAGMA enable_profiling",
            "CALL pragma_version()",
            "FROM duckdb_secrets()",
            "SELECT (FROM system.main.QUERY('SELECT 1'))",
            f"DESCRIBE FROM enable_profiling(save_location = '{out}')",
            "SELECT json_serialize_plan('SELECT 1')",
        ]
        for query in outside + others:
            with pytest.raises(elc.InputError):
                ask(query)
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
    assert (db.read_bytes(), sorted(tmp_path.iterdir())) == before


def test_time_memory_and_a_crash_cost_only_their_query(ask):
    with pytest.raises(elc.LimitError, match=r"more than 0\.2 s; narrow the query"):
        ask(ENDLESS, seconds=0.2)
    with pytest.raises(elc.LimitError, match="1,000 MB"):
        ask("SELECT length(repeat(repeat('x', 1000), 3000000))", seconds=60)
    with ThreadPoolExecutor() as threads:
        running = threads.submit(ask, ENDLESS, seconds=60)
        until(lambda: _guarded._pool._busy)
        for worker in workers(WORK):
            worker.kill()
        with pytest.raises(elc.EngineError, match="other queries still work"):
            running.result()
    assert ask("SELECT 1")["rows"] == [("1",)]


def test_a_crowd_of_queries_is_turned_away_and_the_server_answers(client, monkeypatch):
    places, go_on, call = _guarded.RUNNING + _guarded.WAITING, threading.Event(), _guarded._pool.call
    monkeypatch.setattr(_guarded._pool, "call", lambda *arguments: go_on.wait() and call(*arguments))
    with ThreadPoolExecutor(places + 1) as threads:
        posts = [threads.submit(client.post, "/api/sql/query", json={"query": "SELECT 1"}) for _ in range(places + 1)]
        try:
            refusal = next(as_completed(posts, timeout=60)).result()
            assert client.get("/api/state").status_code == 200
        finally:
            go_on.set()
    assert "too many queries" in refusal.json()["error"]
    assert sorted(post.result().status_code for post in posts) == [200] * places + [503]


def test_the_worker_hides_the_environment_and_dies_with_its_parent(db, monkeypatch):
    for name in ("HTTP_PROXY", "http_proxy"):
        monkeypatch.setenv(name, "http://user:hidden@127.0.0.1:1")
    script = (
        "import elc, sys; ask = elc.Warehouse(sys.argv[1]).guarded_sql;"
        "print(ask(sys.argv[2])['rows'], flush=True); ask(sys.argv[3], seconds=60)"
    )
    command = [sys.executable, "-c", script, db, "SELECT current_setting('http_proxy')", ENDLESS]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as parent:
        try:
            assert parent.stdout.readline() == "[('',)]\n"
            [worker] = workers(WORK, parent.pid)
        finally:
            parent.kill()

    def is_gone():
        with suppress(psutil.NoSuchProcess):
            return worker.status() == psutil.STATUS_ZOMBIE
        return True

    until(is_gone)


def test_a_download_is_whole_and_has_no_formula(client):
    def download(query):
        return client.post("/api/sql/csv", json={"query": query})

    assert download("""SELECT '=1+1' AS "@a", -2 AS b, NULL AS c""").text == "'@a,b,c\n'=1+1,-2,\n"
    assert len(download("FROM range(100000)").text.splitlines()) == 100_001
    refusal = download("FROM range(100001)")
    assert refusal.status_code == 422
    assert "more than 100,000 rows" in refusal.json()["error"]


def test_the_console(db, serve, visit):
    from playwright.sync_api import expect

    page = visit(serve(db), "sql", width=360)
    editor, result = page.get_by_label("Query", exact=True), page.get_by_role("region", name="Result")

    def run(query):
        editor.fill(query)
        editor.press("Control+Enter")

    expect(result.get_by_role("cell", name="restaurant")).to_be_visible()
    page.get_by_role("button", name="Vegan dishes").click()
    expect(result.get_by_role("cell", name="LentilSoup", exact=True)).to_be_visible()
    page.locator("summary", has_text="subclass_of").click()
    page.get_by_role("button", name="Query subclass_of").click()
    expect(result.get_by_role("columnheader", name="superclass_iri")).to_be_attached()
    assert page.evaluate("document.querySelector('main').scrollWidth") <= 360

    run("FROM range(1500)")
    expect(result).to_contain_text("Only the first 1,000 rows")
    expect(result).to_contain_text("not the whole result")
    page.get_by_role("button", name="Show more").click()
    expect(result.locator("tbody tr")).to_have_count(200)
    editor.fill("SELECT 'not run'")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    assert download.value.path().read_text().split() == ["range", *map(str, range(1500))]

    run("DROP VIEW dataset")
    expect(result.get_by_role("alert")).to_contain_text("only a query")
    expect(result.locator("table")).to_have_count(0)

    query = f'SELECT name AS "{MARKUP}" FROM dataset WHERE NOT consistent'
    run(query)
    expect(result).to_contain_text("0 rows")
    page.reload()
    expect(editor).to_have_value(query)
    expect(result.get_by_role("columnheader")).to_have_text(MARKUP)
    editor.fill("SELECT 'half typed")
    add_dataset(db, "broken", "ClassAssertion(owl:Nothing :a)")
    expect(result.get_by_role("cell")).to_have_text("broken")
    expect(page.get_by_role("alert")).to_contain_text("Inconsistent")
    expect(editor).to_have_value("SELECT 'half typed")
    run(f"SELECT '{MARKUP}'")
    expect(result.get_by_role("cell")).to_have_text(MARKUP)
    assert page.locator("main img").count() == 0


@pytest.mark.slow
def test_a_view_that_fails_to_follow_a_run_says_so_and_tries_again(db, serve, visit):
    from playwright.sync_api import expect

    page = visit(serve(db), "sql?query=SELECT name FROM dataset")
    expect(page.get_by_role("cell", name="restaurant")).to_be_visible()
    page.route("**/api/sql/catalog*", lambda route: route.abort())
    add_dataset(db, "pantry", "SubClassOf(:Dal :Stew)")
    expect(page.locator("#offline")).to_contain_text("may be out of date")
    page.unroute("**/api/sql/catalog*")
    expect(page.get_by_role("cell", name="pantry")).to_be_visible()
    expect(page.locator("#offline")).to_be_hidden()
