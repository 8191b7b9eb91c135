import shlex
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import elc
from elc.datalog.engines.souffle_compiled import cache_folder, cached_binary

# It notes each build, and its "binary" is a copy of the program.
MOCK = """
import os, pathlib, sys
if "--version" in sys.argv:
    print("Version:", os.environ.get("MOCK_VERSION", "2.5"))
    sys.exit()
with open(os.environ["MOCK_LOG"], "a") as log:
    log.write("x")
text = pathlib.Path("program.dl").read_text()
pathlib.Path("program").write_text(text)
sys.exit(text == "broken")
"""


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ELC_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache" / "souffle"


@pytest.fixture
def mock(tmp_path, monkeypatch):
    monkeypatch.setenv("MOCK_LOG", str(tmp_path / "log"))
    path = tmp_path / "souffle"
    path.write_text(f'#!/bin/sh\nexec {shlex.join([sys.executable, "-S", "-c", MOCK])} "$@"\n')
    path.chmod(0o755)
    return str(path)


def test_a_binary_is_kept_by_program_and_version(mock, tmp_path, monkeypatch):
    first = cached_binary(mock, "a")
    assert (cached_binary(mock, "a"), (tmp_path / "log").read_text()) == (first, "x")
    assert (cached_binary(mock, "b").read_text(), first.read_text()) == ("b", "a")
    monkeypatch.setenv("MOCK_VERSION", "2.6")
    assert (cached_binary(mock, "a") != first, (tmp_path / "log").read_text()) == (True, "xxx")


def test_runs_at_once_leave_one_whole_binary(mock, cache):
    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(lambda _: cached_binary(mock, "a").read_text(), range(3))) == {"a"}
    assert len(list(cache.iterdir())) == 1


def test_a_failed_build_keeps_nothing_and_names_a_missing_compiler(mock, cache, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(elc.EngineError, match=r"needs a C\+\+ compiler"):
        cached_binary(mock, "broken")
    (tmp_path / "g++").touch(0o755)
    with pytest.raises(elc.EngineError, match="exit code 1"):
        cached_binary(mock, "broken")
    assert not list(cache.iterdir())


def test_the_place_of_the_cache(mock, tmp_path, monkeypatch):
    (tmp_path / "cache").write_text("a file")
    with pytest.raises(elc.EngineError, match="name another folder in ELC_CACHE"):
        cached_binary(mock, "a")
    monkeypatch.delenv("ELC_CACHE")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", "relative")
    assert cache_folder() == tmp_path / ".cache" / "elc"
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "xdg"))
    assert cache_folder() == tmp_path / "xdg" / "elc"


@pytest.mark.slow
def test_the_compiled_program_classifies(souffle, ontology, cache):
    for top in ("Dish", "Food"):
        file = ontology(f"SubClassOf(:Dal :Curry) SubClassOf(:Curry :{top})")
        warehouse = elc.classify(file, engine="souffle-compiled")
        rows = warehouse.sql("SELECT subclass, superclass FROM subclass_of").fetchall()
        assert set(rows) == {("Dal", "Curry"), ("Dal", top), ("Curry", top)}
        assert warehouse.reports[0].engine == "souffle-compiled"
    assert len(list(cache.iterdir())) == 1
