"""`elc query`: what lies under, over or in a class expression."""

from typing import Annotated, Literal

from typer import Argument, Exit, Option

import elc
from elc.cli import messages, output
from elc.cli import options as o
from elc.cli.source import File, file_or_warehouse

Listing = Literal["subclasses", "superclasses", "equivalents", "instances"]


@o.with_groups
def query(
    expression: Annotated[str, Argument(help="A class expression in Manchester syntax; labels go in 'quotes'.")],
    file: File = None,
    listing: Annotated[Listing, Option("--list", help="What to list.")] = "subclasses",
    direct: Annotated[bool, Option("--direct", help="Only the nearest, and the equivalents.")] = False,
    db: o.Db = o.WAREHOUSE,
    dataset: o.Dataset = None,
    *,
    querying: o.Querying,
    format: o.Format = "table",
) -> None:
    """List the subclasses, superclasses, equivalents or instances of a class expression."""
    remarks: list[elc.Diagnostic] = []
    with messages.progress() as progress:
        warehouse = file_or_warehouse(file, db, dataset, querying, progress)
        relation = warehouse.query(
            expression,
            listing,
            direct=direct,
            dataset=dataset,
            engine=querying["engine"],
            # A file has just been compiled with these three.
            logic=None if file else querying["logic"],
            depth=None if file else querying["depth"],
            effort=None if file else querying["effort"],
            progress=progress,
            notify=remarks.append,
        )
    output.print_relation(relation.select("name, label") if format == "table" else relation, format)
    messages.say_remarks(remarks)
    if any(remark.code == "query-inconsistent" for remark in remarks):
        raise Exit(1)
