import json
import os
import platform
import subprocess
import sys
from functools import wraps
from inspect import unwrap

import pytest
from repeats import slow_among
from typer import Typer
from typer.core import TyperCommand
from typer.main import get_command

from elc.cli.commands import app
from elc.cli.timings import seconds_by_stage

REPORT = (
    "import atexit, json, os, sys, elc.cli;"
    "atexit.register(lambda: print(json.dumps([list(sys.modules), dict(os.environ)]), file=sys.stderr));"
    "elc.cli.main()"
)


def at_exit(folder, *words, **variables):
    """The modules and the environment of a command."""
    done = subprocess.run(
        [sys.executable, "-c", REPORT, *words], cwd=folder, env=variables, capture_output=True, text=True, check=True
    )
    modules, environment = json.loads(done.stderr)
    return set(modules), environment


def test_help_and_sql_import_only_what_they_need(cli, ontology, tmp_path):
    heavy = {"pydantic", "numpy", "rich", "rdflib", "psutil", "elc._pipeline", "elc.datalog.tree"}
    assert not at_exit(tmp_path, "--help")[0] & {"duckdb", *heavy}
    cli("classify", ontology("SubClassOf(:A :B)"))
    modules, _ = at_exit(tmp_path, "sql", "FROM subclass_of", "--format", "csv", "--db", "build/warehouse.duckdb")
    assert "duckdb" in modules
    assert not modules & {"elc.cli.menu", "elc.cli.pipeline", *heavy}


def test_the_defaults_for_numpy_yield_to_the_user(tmp_path):
    _, default = at_exit(tmp_path, "--version")
    assert default["OPENBLAS_NUM_THREADS"] == "1"
    assert ("NPY_DISABLE_CPU_FEATURES" in default) == (platform.machine().lower() in ("x86_64", "amd64"))
    loaded = subprocess.run([sys.executable, "-c", "import numpy"], env=os.environ | default, capture_output=True)
    assert (loaded.returncode, loaded.stderr) == (0, b"")
    _, own = at_exit(tmp_path, "--version", OPENBLAS_NUM_THREADS="4", NPY_ENABLE_CPU_FEATURES="X86_V3")
    assert (own["OPENBLAS_NUM_THREADS"], "NPY_DISABLE_CPU_FEATURES" in own) == ("4", False)


def leaves(group):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        yield from leaves(command) if hasattr(command, "list_commands") else [command]


def echoing(command, cls):
    """A command with the same parameters, which returns what it is called with."""
    single = Typer(add_completion=False)
    single.command(cls=cls)(wraps(unwrap(command.callback))(lambda **values: repr(values)))
    return get_command(single)


def parsed(command, words):
    try:
        return command.invoke(command.make_context("elc", list(words)))
    except Exception as error:
        return type(error), str(error)


@pytest.mark.parametrize("logic", slow_among([None, "el"], None))
def test_the_short_cut_parses_as_typer_does(monkeypatch, logic):
    if logic:
        monkeypatch.setenv("ELC_LOGIC", logic)
    values = ["a/b", "", "0", "2", "-1", "1.5", "99999999", "csv", "incomplete", "\udcff"]
    accepted = 0
    for command in leaves(get_command(app)):
        needed = [[p.opts[0], "1"] if p.opts[0].startswith("-") else ["1"] for p in command.params if p.required]
        base = [word for words in needed for word in words]
        flags = [flag for p in command.params for flag in (*p.opts, *p.secondary_opts) if flag.startswith("-")]
        lines = [[], base, [*base, "x"], [*base, "x", "y"], *([*base, flag] for flag in flags)]
        if not logic:
            lines += [[*base, flag, value] for flag in flags for value in values]
            lines += [[*base, flag, "1", flag, "2"] for flag in flags]
        usual, quick = echoing(command, TyperCommand), echoing(command, type(command))
        for words in lines:
            expected = parsed(usual, words)
            assert parsed(quick, words) == expected, (command.name, words)
            accepted += isinstance(expected, str)
    assert accepted > 50


def test_timings_are_summed_over_datasets():
    marks = [("start-up", 0), ("read", 1), ("saturate", 3), ("read", 6), ("saturate", 10), ("store", 15), ("end", 21)]
    seconds = {stage: seconds for stage, seconds in seconds_by_stage(marks).items() if seconds}
    assert seconds == {"start-up": 1, "read": 6, "saturate": 8, "store": 6, "total": 21}


def test_timings_go_to_standard_error(cli, ontology):
    file = ontology("SubClassOf(:A :B)")
    for words in (["classify", file], ["compile", file], ["run"]):
        done = cli(*words, "--timings", "--force")
        rows = [line.rsplit(maxsplit=2) for line in done.stderr.splitlines() if line.endswith(" s")]
        assert [row[0] for row in rows] == [
            "start-up",
            "read",
            "normalise",
            "saturate",
            "direct parents",
            "store",
            "total",
        ]
        assert done.stdout == ""
