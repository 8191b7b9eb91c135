"""Deciding frames."""

import io
import sys
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from itertools import chain, islice
from pathlib import Path
from threading import Lock

from elc._pipeline import load_evaluated
from elc.base.arguments import StrPath, check_choice, check_name
from elc.base.diagnostics import Diagnostic, Severity
from elc.base.errors import InputError, LimitError
from elc.base.progress import Progress, silent
from elc.compiler.compilation import Compilation
from elc.compiler.logic import Logic
from elc.compiler.reading import MissingImports, Reading, Source, default_name
from elc.datalog.engines import Engine
from elc.domains.driving.decide import STATED, Contradiction, Findings, Method, Standing
from elc.domains.driving.decision_table import describe
from elc.domains.driving.frame import BadFrame, Frame
from elc.domains.driving.results import Decision, Fact, Undecided, datum_of
from elc.domains.driving.schema import Schema
from elc.domains.driving.spool import Spool
from elc.domains.driving.store import Drive, recording
from elc.domains.driving.stream import read_frames
from elc.reasoner.evaluation import evaluate
from elc.warehouse.file import check_writable


class Decider:
    """An ontology with its rules, held in memory to decide frames. No frame has any effect on another.

    `diagnostics` lists what of the ontology is not used in full, and under a typed method the rules that are not well
    typed.
    """

    def __init__(
        self,
        *sources: Source,
        method: Method = "resident",
        dataset: str | None = None,
        missing_imports: MissingImports = "error",
        catalog: StrPath | None = None,
        fetch_imports: bool = False,
        logic: Logic = "extended",
        depth: int | None = None,
        progress: Progress = silent,
    ) -> None:
        check_choice("method", method, Method)
        self._name = default_name(sources) if dataset is None else check_name(dataset)
        progress(f"{self._name}: reading")
        self._reading = Reading(missing_imports, catalog, fetch_imports, progress, logic, depth)
        self._dataset = self._reading.load(sources)
        progress(f"{self._name}: reasoning in memory")
        self._method, self._lock = method, Lock()
        self._schema = Schema(self._dataset.document)
        compilation = self._reading.compile_document(self._dataset.document, self._name, STATED, cases=True)
        self._standing = Standing(compilation, method)
        self._table = [describe(row) for row in self._standing.table]
        untyped = [
            Diagnostic(
                "rule-not-well-typed",
                f"the rule {row.rule} is not well typed: every individual is tried for {', '.join(row.untyped)}",
                severity=Severity.INFO,
            )
            for row in self._table
            if row.untyped and method.startswith("typed")
        ]
        self.diagnostics = (*self._standing.diagnostics, *untyped)

    def __call__(self, frame: Mapping[str, object] | str) -> Decision:
        """Takes a line of JSON, or what one decodes to. Raises InputError for a bad or inconsistent frame."""
        read = self._schema.frame(frame)
        if isinstance(read, BadFrame):
            raise InputError(read.cause)
        return self._decide(read)[0]

    def table(self) -> list[dict[str, object]]:
        """The decision table of typed propositionalization, with a row for each rule."""
        return [{"rule": row.rule, "well_typed": not row.untyped} | row._asdict() for row in self._table]

    def drive(
        self, frames: StrPath, *, db: StrPath | None = None, name: str | None = None, engine: Engine = "auto"
    ) -> Generator[Decision | Undecided, None, None]:
        """Answers each frame of a file, or with "-" of standard input, as it arrives.

        With `db`, the frames are stored every few seconds, and when the generator ends or is closed, beside the
        ontology's own classification by `engine`.
        """
        check_choice("engine", engine, Engine)
        source = None if frames == "-" else Path(frames)
        with ExitStack() as stack:
            stream, spool = stack.enter_context(_opened(source)), None
            arriving = read_frames(stream, str(source or "standard input"), self._schema)
            if db is not None:
                check_writable(Path(db))
                compilation = self._reading.compile_dataset(self._dataset, self._name)
                drive = Drive(compilation, name and check_name(name), source, self._method, self._table)
                load = stack.enter_context(_classified(compilation, engine))
                # Input that is not frames at all is refused while the warehouse is still untouched.
                arriving = chain(list(islice(arriving, 1)), arriving)
                spool = stack.enter_context(recording(Path(db), drive, self._standing.names, load))
            for line, frame in arriving:
                yield self._answer(line, frame, spool)

    def _decide(self, frame: Frame) -> tuple[Decision, Findings]:
        with self._lock:
            found = self._standing.decide(frame)
        values = [(subject, property, datum_of(value)) for subject, property, value in found.values]
        facts: tuple[Fact, ...] = (*found.types, *found.links, *values)
        rules, diagnostics = tuple(found.rules), tuple(found.diagnostics)
        return Decision(
            frame=frame.label, scenario=frame.scenario, facts=facts, rules=rules, diagnostics=diagnostics
        ), found

    def _answer(self, line: int, frame: Frame | BadFrame, spool: Spool | None) -> Decision | Undecided:
        try:
            if isinstance(frame, BadFrame):
                raise InputError(frame.cause)
            decision, found = self._decide(frame)
        except (InputError, LimitError) as error:
            failure = Undecided(
                frame=frame.label,
                scenario=frame.scenario,
                line=line,
                status="limit"
                if isinstance(error, LimitError)
                else "inconsistent"
                if isinstance(error, Contradiction)
                else "bad",
                error=str(error),
            )
            if spool:
                spool.add(line, frame, failure.status, error=failure.error)
            return failure
        if spool:
            spool.add(line, frame, "decided", found)
        return decision


@contextmanager
def _classified(compilation: Compilation, engine: Engine) -> Iterator[Callable[[Path], None]]:
    """Gives a function that loads the dataset into a draft. That uses the results up, so a retry evaluates again."""
    with ExitStack() as stack:
        ready = [evaluate(compilation, engine, stack, silent)]

        def load(draft: Path) -> None:
            if not ready:
                with ExitStack() as attempt:
                    ready.append(evaluate(compilation, engine, attempt, silent))
                    stack.push(attempt.pop_all())
            # Closed without the error, if any, which is the warehouse's to explain and not the engine's.
            with closing(stack):
                load_evaluated(ready.pop(), draft, silent)

        yield load


@contextmanager
def _opened(path: Path | None) -> Iterator[io.BufferedReader]:
    try:
        stream = open(path or sys.stdin.fileno(), "rb", closefd=path is not None)  # noqa: SIM115
    except (OSError, ValueError) as error:
        raise InputError(f"the frames cannot be read: {getattr(error, 'strerror', None) or error}", path) from None
    with stream:
        yield stream
