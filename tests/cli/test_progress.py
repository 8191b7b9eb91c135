"""Progress where standard error is no terminal, on a clock that the tests move."""

import threading
from types import SimpleNamespace

import pytest

from elc.cli import messages, timings


@pytest.fixture
def clock():
    return SimpleNamespace(now=100.0)


@pytest.fixture
def lines(monkeypatch):
    monkeypatch.setattr(messages, "say", (said := []).append)
    return said


def test_a_stage_that_starts_early_and_lasts_is_logged(clock, lines):
    log = messages.StageLog(lambda: clock.now)
    log.announce("menu: reading")
    log.announce("menu: reasoning on numpy")
    for _ in range(25):
        clock.now += 1
        log.log_if_due()
    log.announce("menu: storing")
    assert lines == [
        "menu: reasoning on numpy",
        "menu: reasoning on numpy (12 s so far)",
        "menu: reasoning on numpy (22 s so far)",
        "menu: storing",
    ]


def test_the_counts_of_one_stage_are_throttled(clock, lines):
    log = messages.StageLog(lambda: clock.now)
    for count in range(1, 1501):
        clock.now = 100 + count / 100
        log.announce(f"menu: deciding classes, {count:,} of 5,000")
    assert lines == ["menu: deciding classes, 200 of 5,000", "menu: deciding classes, 1,200 of 5,000 (12 s so far)"]


def test_a_silent_stage_is_logged_from_a_thread_that_ends_with_the_work(clock, monkeypatch):
    said, threads = threading.Event(), set(threading.enumerate())
    monkeypatch.setattr(messages, "say", lambda text: said.set())
    log = messages.StageLog(lambda: clock.now)
    with log.watching(0.001):
        log.announce("menu: reading")
        assert not said.is_set()
        clock.now += 3
        assert said.wait(120)
    assert set(threading.enumerate()) <= threads


def test_timings_count_the_lines_of_a_stage_as_one(clock, lines, monkeypatch):
    monkeypatch.setattr(timings, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(timings, "_age", lambda: 0)
    deciding = [f"menu: deciding {kind}, {count} of 3" for kind in ("classes", "individuals") for count in range(3)]
    with timings.progress(True) as progress:
        for text in ("menu: reasoning on numpy", *deciding, "menu: storing"):
            progress(text)
            clock.now += 1
    rows = [line.rsplit(maxsplit=2) for line in lines if line.endswith(" s")]
    spent = [(stage, float(seconds)) for stage, seconds, _ in rows if float(seconds)]
    assert spent == [("saturate", 1), ("decide", 6), ("store", 1), ("total", 8)]
