"""`elc sql`: a query over the views."""

from typing import Annotated

from typer import Argument

import elc
from elc.cli import messages, output
from elc.cli import options as o


def sql(
    query: Annotated[str, Argument(help="A query over the views.")], db: o.Db = o.WAREHOUSE, format: o.Format = "table"
) -> None:
    """Query the warehouse."""
    warehouse = elc.Warehouse(db)
    output.print_relation(warehouse.sql(query), format)
    messages.warn_of_doubts(warehouse)
