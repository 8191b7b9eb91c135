"""`--fail-on`, of `elc classify` and `elc run`."""

from __future__ import annotations

from contextlib import suppress
from enum import StrEnum
from typing import Annotated

from typer import Exit, Option

import elc
from elc.cli import messages, output
from elc.cli import options as o


class Check(StrEnum):
    CLASSES = "unsatisfiable-classes"
    PROPERTIES = "unsatisfiable-properties"
    EQUIVALENCES = "inferred-equivalences"
    INCOMPLETE = "incomplete"


FailOn = Annotated[
    list[Check] | None,
    Option("--fail-on", help="List these offenders, and exit 1 if there is one. Repeat for several."),
]


def conclude(warehouse: elc.Warehouse, db: object, checks: list[Check] | None, engine: o.Engine, format: str) -> None:
    """Ends a command that stored results."""
    if not checks:
        messages.conclude(warehouse, db)
        return
    # An inconsistent dataset is among the offenders, and must not hide those of the other datasets.
    with suppress(Exit):
        messages.conclude(warehouse, db)
    remarks: list[elc.Diagnostic] = []
    with messages.progress() as progress:
        offenders = warehouse.check(
            *(check.value for check in checks), engine=engine, progress=progress, notify=remarks.append
        )
    counts = dict(offenders.aggregate("failed, count(*)").fetchall())
    if counts or format != "table":
        output.print_relation(
            offenders.select("* EXCLUDE (iri, other_iri)") if format == "table" else offenders, format
        )
    for name in dict.fromkeys(checks):
        if name in counts or "inconsistent" not in counts:
            messages.say(f"check {name}: " + (f"FAILED, {counts[name]:,} found" if name in counts else "none found"))
    messages.say_remarks(remarks)
    if counts:
        raise Exit(1)
