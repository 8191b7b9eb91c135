"""Takes the classes of a dataset from its earlier run, in place of those that the engine was not asked for."""

import json
import zlib
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import duckdb

from elc.base.progress import Progress
from elc.compiler.class_part import ClassPart, class_part, kept_ids
from elc.compiler.compilation import Compilation
from elc.compiler.keys import key_of_run
from elc.compiler.program import for_individuals
from elc.datalog.engines import Engine
from elc.datalog.tables import quote, select_rows
from elc.reasoner.evaluation import Evaluated, evaluate
from elc.warehouse.formats import script
from elc.warehouse.load import SPELLING, insert

REUSED = "only for the individuals, since the stored classes were reused"


def stage_classes(connection: duckdb.DuckDBPyConnection, db: Path, compilation: Compilation, part: ClassPart) -> bool:
    """Completes the staged answers, direct parents included. False if `db` no longer has these classes."""
    try:
        connection.execute(f"ATTACH {quote(str(db.resolve()))} AS earlier (TYPE duckdb, READ_ONLY)")
        # The key and the rows come from one open file, whatever takes its place meanwhile.
        found = connection.execute(
            "SELECT class_ids FROM earlier.elc_run WHERE dataset = ? AND class_key = ?", [compilation.name, part.digest]
        ).fetchall()
    except duckdb.Error:
        return False
    if found:
        before = kept_ids(*json.loads(zlib.decompress(found[0][0])))
        pairs = list(zip(before, kept_ids(part.skipped, part.next_id), strict=False))
        connection.execute(f"CREATE TABLE moved AS {select_rows(pairs, ('was', 'id'))}")
        connection.execute(f"CREATE TABLE usual ({SPELLING})")
        if values := {row[2] for row in compilation.facts.get("told_data", ())}:
            insert(
                connection, "usual", [row for row in compilation.spellings if row.subject is None and row.id in values]
            )
        connection.execute(f"CREATE TABLE class AS {select_rows(compilation.facts.get('class', []), ('id',))}")
        connection.execute(f"SET VARIABLE dataset = {quote(compilation.name)}; {script('warehouse/reuse')}")
    connection.execute("DETACH earlier")
    return bool(found)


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
