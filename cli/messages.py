"""Progress, warnings and summaries, on standard error."""

from __future__ import annotations

import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from typer import Exit

import elc

# Where there is no terminal to draw on, stages are logged once the work has taken this many seconds.
QUIET_SECONDS = 2
# A stage that lasts is logged again this often.
LOG_SECONDS = 10
LONGEST_EXAMPLE = 200
MOST_CODES = 8
ROWS = {
    "subclass_of": "subsumptions",
    "instance_of": "types",
    "object_fact": "links",
    "data_fact": "values",
    "unsatisfiable": "unsatisfiable classes",
}


def say(text: str) -> None:
    print(text, file=sys.stderr)


def exit_code(error: elc.ElcError) -> int:
    return 2 if isinstance(error, elc.InputError) and not isinstance(error, elc.LimitError) else 3


class StageLog:
    """Progress as lines for a log. Announcements that agree up to the first ", " belong to one stage."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._start = self._logged_at = clock()
        self._current = self._logged = ""

    def announce(self, text: str) -> None:
        self._current = text
        self.log_if_due()

    def log_if_due(self) -> None:
        with self._lock:
            text, now = self._current, self._clock()
            stage, elapsed = text.partition(", ")[0], now - self._start
            is_new = stage != self._logged
            if text and elapsed >= QUIET_SECONDS and (is_new or now - self._logged_at >= LOG_SECONDS):
                self._logged, self._logged_at = stage, now
                say(text if is_new else f"{text} ({elapsed:,.0f} s so far)")

    @contextmanager
    def watching(self, interval: float = 0.5) -> Iterator[None]:
        """A stage may run for long without a word, so a thread looks at the clock."""
        ended = threading.Event()

        def watch() -> None:
            # Where the log cannot be written, the command's own next message reports it.
            with suppress(OSError):
                while not ended.wait(interval):
                    self.log_if_due()

        thread = threading.Thread(target=watch, daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    if not sys.stderr.isatty():
        log = StageLog()
        with log.watching():
            yield log.announce
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
        task = display.add_task("starting")
        yield lambda stage: display.update(task, description=stage)


def summarise_diagnostics(diagnostics: Sequence[elc.Diagnostic]) -> None:
    examples = {diagnostic.code: diagnostic for diagnostic in reversed(diagnostics)}
    counts = Counter(diagnostic.code for diagnostic in diagnostics)
    codes = sorted(counts, key=lambda code: (examples[code].severity != "warning", -counts[code]))
    for code in codes[:MOST_CODES]:
        say(f"  {examples[code].severity}: {counts[code]:,} × {code}: {examples[code].message}")
        _say_example(examples[code])
    if len(codes) > MOST_CODES:
        say(f"  and {len(codes) - MOST_CODES} more kinds")


def _say_example(diagnostic: elc.Diagnostic) -> None:
    # A reader's message begins with the file, and a statement may hold any text of the ontology.
    file = "" if diagnostic.message.startswith(f"{diagnostic.file}:") else diagnostic.file
    statement = "".join(char if char.isprintable() else " " for char in diagnostic.statement[:LONGEST_EXAMPLE])
    statement += "…" * (len(diagnostic.statement) > LONGEST_EXAMPLE)
    if example := ": ".join(filter(None, (file and f"in {file}", statement))):
        say(f"    {example}")


def say_remarks(remarks: Sequence[elc.Diagnostic]) -> None:
    """What to know before relying on an answer."""
    for remark in remarks:
        say(f"{remark.severity}: {remark.message}")
        _say_example(remark)


def undecided(warehouse: elc.Warehouse, datasets: Sequence[str]) -> str:
    """Where to read more about datasets that are not complete."""
    query = "SELECT count(*) FROM undecided WHERE dataset IN (SELECT unnest(?))"
    if not datasets or not (count := warehouse.sql(query, [list(datasets)]).fetchall()[0][0]):
        return "see the view `diagnostic`"
    subject = "1 class or individual is" if count == 1 else f"{count:,} classes and individuals are"
    return f"{subject} undecided; see the views `undecided` and `diagnostic`"


def say_what_was_replaced(report: elc.Report) -> None:
    if report.replaced:
        say(f"  this replaces the dataset that came from {report.replaced[0]}; --dataset NAME keeps two apart")


def summarise(warehouse: elc.Warehouse, with_warnings: bool = True) -> None:
    for report in warehouse.reports:
        counts = ", ".join(f"{report.rows[view]:,} {noun}" for view, noun in ROWS.items() if report.rows[view])
        verdict = (counts or "nothing inferred") if report.consistent else "INCONSISTENT, so no inferences are stored"
        say(f"{report.dataset}: {verdict}")
        say(f"  engine: {report.engine} ({report.engine_reason})")
        say_what_was_replaced(report)
        summarise_diagnostics([one for one in report.diagnostics if with_warnings or one.severity != "warning"])
        if with_warnings and report.consistent and not report.complete:
            say(f"  answers may be missing: {undecided(warehouse, [report.dataset])}")


def conclude(warehouse: elc.Warehouse, db: object) -> None:
    """Ends a command that stored results."""
    summarise(warehouse)
    say(f"stored in {db}")
    if not all(report.consistent for report in warehouse.reports):
        raise Exit(1)


def warn_of_doubts(warehouse: elc.Warehouse) -> None:
    """Ends a command that may have answered from any dataset."""
    rows = warehouse.sql("SELECT name, consistent FROM dataset WHERE NOT (consistent AND complete)").fetchall()
    for consistent, state in ((False, "inconsistent"), (True, "not complete, so answers may be missing")):
        if names := sorted(name for name, is_consistent in rows if is_consistent == consistent):
            subject = f"the dataset {names[0]} is" if len(names) == 1 else f"the datasets {', '.join(names)} are"
            say(f"warning: {subject} {state}" + (f": {undecided(warehouse, names)}" if consistent else ""))
