"""`elc subsumers`: the classes above a class."""

from typing import Annotated

from typer import Argument, Exit, Option

import elc
from elc.cli import messages, output, textbook
from elc.cli import options as o
from elc.cli.source import File, file_or_warehouse


@o.with_groups
def subsumers(
    name: Annotated[str, Argument(metavar="CLASS", help="An IRI, a CURIE, a local name or a label.")],
    file: File = None,
    direct: Annotated[bool, Option("--direct", help="Only the direct parents and the equivalents.")] = False,
    trace: textbook.Trace = False,
    order: textbook.Order = None,
    db: o.Db = o.WAREHOUSE,
    dataset: o.Dataset = None,
    *,
    reasoning: o.Reasoning,
    format: o.Format = "table",
) -> None:
    """List the classes above a class, one name a line."""
    if trace and direct:
        raise elc.InputError("--trace shows how every subsumer is found, so it does not go with --direct")
    if order is not None and not trace:
        raise elc.InputError("--order is the order of the rules in --trace; add that")
    if trace:
        with messages.progress() as progress:
            steps = elc.trace(
                name,
                file or elc.Warehouse(db),
                order=order,
                dataset=dataset,
                missing_imports=reasoning["missing_imports"],
                catalog=reasoning["catalog"],
                fetch_imports=reasoning["fetch_imports"],
                progress=progress,
            )
        textbook.show_trace(steps, format)
        return
    warehouse = file_or_warehouse(file, db, dataset, reasoning)
    remarks: list[elc.Diagnostic] = []
    relation = warehouse.subsumers(name, dataset=dataset, direct=direct, notify=remarks.append)
    # What is undecided about other classes does not bear on this answer.
    messages.summarise(warehouse, with_warnings=bool(remarks))
    if format == "table":
        print(*(f"{subsumer}\n" for (subsumer,) in relation.select("name").fetchall()), sep="", end="")
    else:
        output.print_relation(relation, format)
    if not warehouse.reports:
        messages.say_remarks(remarks)
    if any(remark.code == "query-inconsistent" for remark in remarks):
        raise Exit(1)
