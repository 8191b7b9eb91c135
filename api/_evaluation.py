"""Runs one compiled dataset on an engine."""

from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from duckdb import DuckDBPyConnection

from elc._keys import key_of_run
from elc._sources import Progress
from elc.compiler.class_part import ClassPart, class_part
from elc.compiler.compilation import Compilation
from elc.compiler.driver import saturate
from elc.compiler.limits import limit
from elc.compiler.program import for_individuals
from elc.datalog.engines import Engine, choose, start
from elc.datalog.engines.base import Outgrown
from elc.warehouse.load import stage_answers
from elc.warehouse.reuse import stage_classes

REUSED = "only for the individuals, since the stored classes were reused"


@dataclass(frozen=True, slots=True)
class Evaluated:
    """`connection` holds the tables `answer_*`, until the stack that it was made with is closed."""

    compilation: Compilation
    connection: DuckDBPyConnection
    consistent: bool
    engine: Engine
    reason: str
    # What a later run can tell by that these classes still hold, and whether they came from an earlier one.
    classes: ClassPart | None = None
    is_reused: bool = False


def evaluate(compilation: Compilation, wanted: Engine, stack: ExitStack, progress: Progress) -> Evaluated:
    def on(engine: Engine, reason: str) -> Evaluated:
        progress(f"{compilation.name}: reasoning on {engine}")
        started = start(engine, compilation.program, trial=wanted == "auto", most_rows=limit("ELC_MAX_FACTS"))
        evaluation, connection = stack.enter_context(started)
        saturated = saturate(compilation, evaluation, progress=progress)
        return Evaluated(saturated, connection, stage_answers(connection, evaluation), engine, reason)

    engine, reason = choose(wanted, compilation.facts, compilation.is_open)
    try:
        return on(engine, reason)
    except Outgrown:
        pass
    if engine == "numpy":
        return on("duckdb", "its rows are too wide for NumPy")
    return on("duckdb", "Soufflé is not installed, and too much follows for pyDatalog")


def evaluate_reusing(
    compilation: Compilation,
    wanted: Engine,
    stack: ExitStack,
    progress: Progress,
    db: Path | None = None,
    key: str = "",
) -> Evaluated:
    """Takes the classes from `db` if `key`, which it has for them, is still theirs."""
    if part := class_part(compilation):
        part = replace(part, digest=key_of_run(part.digest, wanted))

    def marked(result: Evaluated) -> Evaluated:
        # What was reported while reasoning may be about a class, and a run for the individuals would not repeat it.
        is_quiet = len(result.compilation.diagnostics) == len(compilation.diagnostics)
        return replace(result, classes=part) if result.consistent and is_quiet else result

    if db and part and part.digest == key:
        with ExitStack() as attempt:
            reduced = replace(compilation, program=for_individuals(compilation.program))
            result = evaluate(reduced, wanted, attempt, progress)
            if result.consistent and stage_classes(result.connection, db, compilation, part):
                stack.enter_context(attempt.pop_all())
                return marked(replace(result, reason=f"{result.reason}; {REUSED}", is_reused=True))
    return marked(evaluate(compilation, wanted, stack, progress))
