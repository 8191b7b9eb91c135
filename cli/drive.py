"""`elc drive`: decisions for a stream of frames."""

import os
import sys
from collections import Counter
from contextlib import closing, redirect_stdout
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Exit, Option

import elc
from elc.cli import messages, output
from elc.cli import options as o

Method = Literal["resident", "typed", "typed-by-row", "naive"]
TABLE_COLUMNS = ("rule", "well_typed", "untyped", "placeholders", "conditions", "tests", "actions")


@o.with_groups
def drive(
    files: Annotated[list[Path], Argument(help="The ontology and its rules.")],
    frames: Annotated[str | None, Option(metavar="FILE|-", help="The frames, as JSON Lines or CSV.")] = None,
    method: Annotated[Method, Option(help="How rules are matched. All give the same answers.")] = "resident",
    table: Annotated[Path | None, Option(metavar="FILE", help="Write the decision table, as CSV.")] = None,
    name: Annotated[str | None, Option("--name", metavar="NAME", help="The name of the drive.")] = None,
    store: Annotated[bool, Option(help="Whether to keep frames and decisions in the warehouse.")] = True,
    db: o.Db = o.WAREHOUSE,
    dataset: o.Dataset = None,
    engine: o.Engine = "auto",
    *,
    reading: o.Reading,
) -> None:
    """Decide each frame of a stream as it arrives."""
    if frames is None and table is None:
        raise elc.InputError("name the frames with --frames FILE, or with --frames - for standard input")
    with messages.progress() as progress:
        decider = elc.Decider(
            *files,
            method=method,
            dataset=dataset,
            progress=progress,
            **reading,
        )
    messages.summarise_diagnostics([item for item in decider.diagnostics if not item.code.startswith("rule-")])
    for item in decider.diagnostics:
        if item.code.startswith("rule-"):
            messages.say(f"  {item.severity}: {item.code}: {item.message}")
    if table is not None:
        _write_table(decider, table)
    if frames is not None:
        _answer(decider, frames, db if store else None, name, engine)


def _write_table(decider: "elc.Decider", path: Path) -> None:
    def cell(content: object) -> str:
        return (
            "; ".join(content)
            if isinstance(content, list)
            else str(content).lower()
            if isinstance(content, bool)
            else str(content)
        )

    rows = [[cell(row[column]) for column in TABLE_COLUMNS] for row in decider.table()]
    try:
        with open(path, "w", encoding="utf-8", newline="") as file, redirect_stdout(file):
            output.print_texts(TABLE_COLUMNS, rows, "csv")
    except OSError as error:
        raise elc.InputError(f"the table cannot be written: {error.strerror}", path) from error


def _answer(decider: "elc.Decider", frames: str, db: Path | None, name: str | None, engine: o.Engine) -> None:
    counts, code = Counter[str](), 0
    try:
        with closing(decider.drive(frames, db=db, name=name, engine=engine)) as answers:
            for answer in answers:
                if isinstance(answer, elc.Undecided):
                    messages.say(f"{'standard input' if frames == '-' else frames}:{answer.line}: {answer.error}")
                counts[answer.status if isinstance(answer, elc.Undecided) else "decided"] += 1
                # In one write, so that an interruption leaves no line without its end.
                sys.stdout.write(answer.to_json() + "\n")
                sys.stdout.flush()
    except KeyboardInterrupt:
        code = 130
    except BrokenPipeError:
        # Python would complain of the closed pipe again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = 141
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        messages.say(f"error: the answers cannot be written: {error.strerror}; send them elsewhere, and drive again")
        code = 3
    if counts:
        tally = ", ".join(f"{count:,} {status.replace('limit', 'over a limit')}" for status, count in counts.items())
        messages.say(f"frames: {tally}" + (f"; stored in {db}" if db else ""))
    raise Exit(code or (3 if counts["limit"] else int(counts.total() > counts["decided"])))
