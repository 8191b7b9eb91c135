"""`elc compile`, `elc run` and `elc classify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import elc
from elc.cli import checks, messages
from elc.cli import options as o
from elc.cli.timings import progress as timed_progress


@o.with_groups
def compile(
    files: Annotated[list[Path] | None, Argument(help="One dataset's files; without any, those of elc.toml.")] = None,
    build: o.Build = o.BUILD,
    dataset: o.Dataset = None,
    *,
    compiling: o.Compiling,
    force: o.Force = False,
    timings: o.Timings = False,
) -> None:
    """Compile ontologies to a Datalog program and its facts."""
    with timed_progress(timings) as progress:
        compiled = elc.compile(
            *files or (),
            build=build,
            dataset=dataset,
            force=force,
            progress=progress,
            **compiling,
        )
    for name, diagnostics in compiled.items():
        messages.say(f"{name}: compiled to {build / name}.dl")
        messages.summarise_diagnostics(diagnostics)


def run(
    build: o.Build = o.BUILD,
    db: Annotated[Path | None, Option(metavar="FILE", help="The warehouse; by default in the build folder.")] = None,
    engine: o.Engine = "auto",
    effort: o.OtherEffort = None,
    fail_on: checks.FailOn = None,
    format: o.Format = "table",
    force: o.Force = False,
    timings: o.Timings = False,
) -> None:
    """Evaluate the compiled program into the warehouse."""
    with timed_progress(timings) as progress:
        # The import belongs to start-up, and the reading of the build does not.
        evaluate = elc.run
        progress(f"reading {build}")
        warehouse = evaluate(build, db=db, engine=engine, effort=effort, force=force, progress=progress)
    checks.conclude(warehouse, db or build / o.WAREHOUSE.name, fail_on, engine, format)


@o.with_groups
def classify(
    files: Annotated[list[Path], Argument(help="The files of one dataset, which is named after the first.")],
    db: o.Db = o.WAREHOUSE,
    dataset: o.Dataset = None,
    *,
    reasoning: o.Reasoning,
    fail_on: checks.FailOn = None,
    format: o.Format = "table",
    force: o.Force = False,
    timings: o.Timings = False,
) -> None:
    """Compile and run in one step."""
    with timed_progress(timings) as progress:
        warehouse = elc.classify(
            *files,
            db=db,
            dataset=dataset,
            force=force,
            progress=progress,
            **reasoning,
        )
    checks.conclude(warehouse, db, fail_on, reasoning["engine"], format)
