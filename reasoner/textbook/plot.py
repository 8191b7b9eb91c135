"""Draws the experiment on rule order. It needs Matplotlib."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from elc.base.errors import InputError
from elc.reasoner.textbook.completion import RULES
from elc.reasoner.textbook.study import OrderStudy

COLOURS = dict(zip(RULES, ("#0072b2", "#56b4e9", "#009e73", "#e69f00", "#d55e00"), strict=True))


def draw(studies: Sequence[OrderStudy], path: Path) -> None:
    """A column for each ontology, with its checks above its times."""
    figure = Figure(figsize=(max(7, 3.8 * len(studies)), 6), layout="constrained")
    panels = figure.subplots(2, len(studies), sharex=True, squeeze=False)
    for study, counts, times in zip(studies, *panels, strict=True):
        for rule, colour in COLOURS.items():
            ranks = [rank for rank, row in enumerate(study.orders, 1) if row["order"].startswith(rule)]
            rows = [study.orders[rank - 1] for rank in ranks]
            counts.plot(ranks, [row["checks"] / 1000 for row in rows], ".", color=colour, label=rule)
            times.plot(ranks, [row["ms"] for row in rows], ".", color=colour)
            times.vlines(ranks, [row["ms_low"] for row in rows], [row["ms_high"] for row in rows], colour, alpha=0.4)
        counts.set(title=f"{study.dataset}, {study.classes} classes", ylabel="Rule checks, thousands", ylim=0)
        times.set(xlabel="Orders, ranked by checks", ylabel="CPU ms, mean and 95% interval", ylim=0)
        for panel in (counts, times):
            panel.set_ylim(top=1.08 * panel.get_ylim()[1])
    handles, labels = panels[0][0].get_legend_handles_labels()
    figure.legend(handles, labels, title="First rule", loc="outside lower center", ncols=len(labels), markerscale=2)
    try:
        figure.savefig(path, dpi=100)
    except OSError as error:
        raise InputError(f"the plot could not be written: {error.strerror}", path) from error
