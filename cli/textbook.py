"""`elc subsumers --trace` and `elc rule-order`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import elc
from elc.cli import messages, output
from elc.cli import options as o

IGNORED = "textbook-ignored"
Trace = Annotated[bool, Option("--trace", help="Use the textbook algorithm for plain EL, and show its steps.")]
Order = Annotated[
    str | None,
    Option("--order", metavar="RULES", help="The order for --trace; by default and-1,and-2,some-1,some-2,subclass."),
]


def show_trace(trace: elc.Trace, format: str) -> None:
    if format == "table":
        columns = ("pass", "rule", "conclusion", "because")
        output.print_records([{column: step[column] for column in columns} for step in trace.steps], format)
        print("", *trace.subsumers, sep="\n")
    else:
        ignored = [
            {"pass": None, "rule": "ignored", "conclusion": None, "because": item.axiom, "subsumer": None}
            for item in trace.diagnostics
            if item.code == IGNORED
        ]
        output.print_records([*trace.steps, *ignored], format)
    messages.say(f"{len(trace.steps):,} steps in {trace.passes:,} passes, with {trace.checks:,} rule checks")
    _say_what_was_ignored(trace.diagnostics, "; subsumers may be missing, and --format csv lists each axiom")


def _say_what_was_ignored(diagnostics: Sequence[elc.Diagnostic], advice: str = "") -> None:
    messages.summarise_diagnostics([item for item in diagnostics if item.code != IGNORED])
    if causes := Counter(item.message for item in diagnostics if item.code == IGNORED):
        counts = ", ".join(f"{count:,} × {cause}" for cause, count in causes.most_common())
        messages.say(f"  warning: ignored as not plain EL: {counts}{advice}")


@o.with_groups
def rule_order(
    files: Annotated[list[Path], Argument(help="The ontologies, each measured by itself.")],
    repeats: Annotated[int, Option(metavar="N", help="How often each order runs.")] = 10,
    classes: Annotated[int, Option(metavar="N", help="How many classes to draw from each ontology.")] = 50,
    seed: Annotated[int, Option(metavar="N", help="Fixes the classes and the sequence of the runs.")] = 0,
    plot: Annotated[Path | None, Option(metavar="FILE", help="Draw the results, as .png, .svg or .pdf.")] = None,
    *,
    imports: o.Imports,
    format: o.Format = "table",
) -> None:
    """Measure the textbook algorithm with its five rules in all 120 orders."""
    with messages.progress() as progress:
        studies = elc.rule_orders(
            *files,
            repeats=repeats,
            classes=classes,
            seed=seed,
            plot=plot,
            progress=progress,
            **imports,
        )
    output.print_records([{"dataset": study.dataset, **row} for study in studies for row in study.orders], format)
    for study in studies:
        first, last = study.orders[0], study.orders[-1]
        messages.say(f"{study.dataset}: all {len(study.orders)} orders gave {study.classes} classes the same subsumers")
        messages.say(f"  fewest checks: {first['checks']:,} with {first['order']}")
        messages.say(f"  most checks: {last['checks']:,} with {last['order']}")
        if study.slowdown:
            messages.say("  which takes {:.2f} times as long (95% interval {:.2f} to {:.2f})".format(*study.slowdown))
        messages.say(f"  Friedman's test that all orders take the same CPU time: p = {study.p_value:.2g}")
        _say_what_was_ignored(study.diagnostics)
