"""`elc query`."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Exit, Option

import elc
from elc.cli import messages, output
from elc.cli import options as o

Listing = Literal["subclasses", "superclasses", "equivalents", "instances"]
STORED = "By default as the dataset was compiled."


def query(
    expression: Annotated[str, Argument(help="A class expression in Manchester syntax; labels go in 'quotes'.")],
    file: Annotated[Path | None, Argument(help="Reason over this file, and leave the warehouse alone.")] = None,
    listing: Annotated[Listing, Option("--list", help="What to list.")] = "subclasses",
    direct: Annotated[bool, Option("--direct", help="Only the nearest, and the equivalents.")] = False,
    db: o.Db = o.WAREHOUSE,
    dataset: o.Dataset = None,
    engine: o.Engine = "auto",
    missing_imports: o.MissingImports = "error",
    catalog: o.Catalog = None,
    fetch_imports: o.FetchImports = False,
    logic: Annotated[Literal["extended", "el"] | None, Option(help=f"With el, nothing beyond EL. {STORED}")] = None,
    depth: o.Depth = None,
    effort: o.OtherEffort = None,
    format: o.Format = "table",
) -> None:
    """List the subclasses, superclasses, equivalents or instances of a class expression."""
    remarks: list[elc.Diagnostic] = []
    with messages.progress() as progress:
        if file is None:
            warehouse = elc.Warehouse(db)
        else:
            warehouse = elc.classify(
                file,
                dataset=dataset,
                engine=engine,
                missing_imports=missing_imports,
                catalog=catalog,
                fetch_imports=fetch_imports,
                logic=logic or "extended",
                depth=depth,
                effort=1 if effort is None else effort,
                progress=progress,
            )
            logic = depth = effort = None
        relation = warehouse.query(
            expression,
            listing,
            direct=direct,
            dataset=dataset,
            engine=engine,
            logic=logic,
            depth=depth,
            effort=effort,
            progress=progress,
            notify=remarks.append,
        )
    output.print_relation(relation.select("name, label") if format == "table" else relation, format)
    messages.say_remarks(remarks)
    if any(remark.code == "query-inconsistent" for remark in remarks):
        raise Exit(1)
