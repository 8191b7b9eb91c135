"""`elc export`: stored results as files for other programs."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Exit, Option

import elc
from elc.cli import messages
from elc.cli import options as o

KINDS = (
    "The ontology: .owl, .rdf, .ttl, .ofn. A view: .csv, .parquet; with {view} in the name, each view. "
    "SQLite for the Ontology Access Kit: .db, .sqlite. A picture: .mmd, .dot."
)


def export(
    out: Annotated[Path, Argument(help=KINDS)],
    db: o.Db = o.WAREHOUSE,
    dataset: o.Dataset = None,
    inferred: Annotated[
        Literal["direct", "all", "none"] | None, Option(help="The inferred axioms to add; by default the direct ones.")
    ] = None,
    view: Annotated[str | None, Option(metavar="NAME", help="The view; by default the one that OUT names.")] = None,
    around: Annotated[str | None, Option(metavar="CLASS", help="The class that a picture shows.")] = None,
) -> None:
    """Write the ontology with its inferences, a view or a picture, as the extension of OUT says."""
    remarks: list[elc.Diagnostic] = []
    with messages.progress() as progress:
        elc.Warehouse(db).export(
            out, dataset=dataset, inferred=inferred, view=view, around=around, progress=progress, notify=remarks.append
        )
    messages.say(f"wrote {out}")
    for remark in remarks:
        messages.say(f"{remark.severity}: {remark.message}")
    if any(remark.code == "export-inconsistent" for remark in remarks):
        raise Exit(1)
