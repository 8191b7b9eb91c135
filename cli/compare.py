"""`elc compare`: elc beside ELK and HermiT."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import elc
from elc.cli import messages, output
from elc.cli import options as o

REASONERS = ("elc", "elk", "hermit")
COLUMNS = ("subclass", "superclass", "label", *REASONERS, "differs", "subclass_iri", "superclass_iri")
MARKS = {True: "yes", False: "no", None: "?"}


@o.with_groups
def compare(
    file: Annotated[Path, Argument(help="The ontology.")],
    name: Annotated[
        str | None, Argument(metavar="[CLASS]", help="List its subsumers; without one, only the differences.")
    ] = None,
    timeout: Annotated[float, Option(metavar="SECONDS", help="When to stop each of ELK and HermiT.")] = 300,
    *,
    reasoning: o.Reasoning,
    format: o.Format = "table",
) -> None:
    """Classify with elc, ELK and HermiT, and show them side by side. It needs Java."""
    with messages.progress() as progress:
        result = elc.compare(
            file,
            name,
            timeout=timeout,
            progress=progress,
            **reasoning,
        )
    if format == "json":
        print(json.dumps({"reasoners": result.reasoners, "rows": result.rows}, indent=1))
    elif format == "csv":
        output.print_records(result.rows, format, COLUMNS)
        for reasoner in result.reasoners:
            messages.say("{reasoner}: {status}, {seconds} s. {note}".format_map(reasoner).rstrip())
    else:
        _print_tables(result)
    answered = [row["reasoner"] for row in result.reasoners if row["status"] in ("consistent", "inconsistent")]
    if len(answered) > 1:
        messages.say(f"differences between {', '.join(answered)}: {sum(row['differs'] for row in result.rows):,}")
    else:
        messages.say("warning: neither peer answered, so nothing was compared")
    messages.summarise_diagnostics(result.diagnostics)
    if any(reasoner["status"] == "inconsistent" for reasoner in result.reasoners):
        raise Exit(1)


def _print_tables(result: "elc.Comparison") -> None:
    if result.rows:
        rows = [
            row | {name: MARKS[row[name]] for name in REASONERS} | {"differs": "*" * row["differs"]}
            for row in result.rows
        ]
        output.print_records(rows, "table", COLUMNS[:-2])
        print()
    output.print_records(result.reasoners, "table")
