"""`elc batch`: many ontologies in parallel, each as its own dataset."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import elc
from elc.cli import messages
from elc.cli import options as o


@o.with_groups
def batch(
    paths: Annotated[list[Path], Argument(help="Ontologies, folders, globs, or job files (.txt, .toml).")],
    db: o.Db = o.WAREHOUSE,
    workers: Annotated[
        int | None, Option(metavar="N", min=1, help="Local processes, each on one core; by default one for each.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    timeout: Annotated[float, Option(metavar="SECONDS", help="The time that a file may take.")] = 3600,
    memory: Annotated[
        int | None, Option(metavar="MB", min=1, help="The memory that a file may take; by default a worker's share.")
    ] = None,
    force: o.Force = False,
    *,
    reasoning: o.Reasoning,
) -> None:
    """Classify many ontologies in parallel, each as its own dataset."""
    with _progress() as (progress, finished):
        jobs = elc.batch(
            *paths,
            db=db,
            workers=workers,
            scheduler=scheduler,
            timeout=timeout,
            memory=memory,
            force=force,
            progress=progress,
            finished=finished,
            notify=lambda remark: messages.say(f"{remark.severity}: {remark.message}"),
            **reasoning,
        )
    raise Exit(_conclude(jobs, db))


@contextmanager
def _progress() -> Iterator[tuple[Callable[[str], None], Callable[[elc.Job, int], None]]]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    is_drawn, logged, count = sys.stderr.isatty(), time.monotonic(), 0
    said = set[str]()
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not is_drawn) as bar:
        task = bar.add_task("", total=None)

        def progress(stage: str) -> None:
            bar.update(task, description=stage)
            if not is_drawn and stage not in said:
                said.add(stage)
                messages.say(stage)

        def finished(job: elc.Job, total: int) -> None:
            nonlocal logged, count
            count += 1
            bar.update(task, completed=count, total=total, description=job.dataset)
            if job.error:
                messages.say(f"failed: {job.error if job.file in str(job.error) else f'{job.file}: {job.error}'}")
            if not is_drawn and time.monotonic() - logged > messages.LOG_SECONDS:
                logged = time.monotonic()
                messages.say(f"{count:,} of {total:,} files")

        yield progress, finished


def _conclude(jobs: Sequence[elc.Job], db: Path) -> int:
    """The exit code is the highest that `elc classify` would give for one of the files."""
    errors = [job.error for job in jobs if job.error]
    skipped = sum(job.skipped for job in jobs)
    messages.say(f"{len(jobs) - len(errors) - skipped:,} classified, {skipped:,} unchanged, {len(errors):,} failed")
    with elc.Warehouse(db) as warehouse:
        rows = warehouse.sql("SELECT name, consistent, complete FROM dataset").fetchall()
        stored = {name: (consistent, complete) for name, consistent, complete in rows}
        done = {job.dataset: stored[job.dataset] for job in jobs if not job.error}
        incomplete = [name for name in done if done[name] == (True, False)]
        undecided = messages.undecided(warehouse, incomplete)
    inconsistent = [name for name, (consistent, _) in done.items() if not consistent]
    warnings = {
        "INCONSISTENT, so no inferences are stored": inconsistent,
        f"answers may be missing ({undecided})": incomplete,
        "the results of an earlier run are kept": [job.dataset for job in jobs if job.error and job.dataset in stored],
    }
    for text, names in warnings.items():
        if names:
            messages.say(f"  {text}: {', '.join(names[:5])}" + f" and {len(names) - 5:,} more" * (len(names) > 5))
    messages.say(f"stored in {db}; the view `job` has a row for each file")
    return max(map(messages.exit_code, errors), default=int(bool(inconsistent)))
