"""What the tests of batches and of other worker processes share."""

import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

import elc

ELC = Path(sys.executable).with_name("elc")


def write(path, axioms, iri=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"Prefix(:=<http://example.org/t#>)\nOntology({iri}\n{axioms}\n)\n", encoding="utf-8")
    return path


def rows(db, query):
    with elc.Warehouse(db) as warehouse:
        return sorted(warehouse.sql(query).fetchall())


def until(condition, seconds=120):
    """The deadline only guards against a hang."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def workers(module, parent=None):
    """The processes under this one or `parent` that work for the module."""
    found = []
    for child in psutil.Process(parent).children(recursive=True):
        with suppress(psutil.Error):
            found += [child] * (module in child.cmdline())
    return found


def all_end(processes):
    def is_running(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    until(lambda: not any(map(is_running, processes)), 30)
