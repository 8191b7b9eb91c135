"""The routes of the SQL console."""

import io
import re
import time
from importlib.resources import files
from typing import Annotated, Literal

from fastapi import APIRouter, Body, Response
from pydantic import BaseModel

import elc
from elc.cli.web.live import Source

router = APIRouter(prefix="/sql", tags=["sql"])

SECONDS = 10
SHOWN = {"rows": 1000, "characters": 1_000_000}
DOWNLOADED = {"rows": 100_000, "characters": 20_000_000}

Query = Annotated[str, Body(embed=True)]

_COLUMNS = """
    SELECT view_name AS name, list({'name': column_name, 'type': data_type} ORDER BY column_index) AS columns
    FROM duckdb_views() v JOIN duckdb_columns() c ON c.table_oid = v.view_oid AND c.database_oid = v.database_oid
    WHERE v.database_name IN (current_database(), 'temp') AND v.schema_name = 'main'
        AND NOT v.internal AND NOT starts_with(view_name, 'elc_')
    GROUP BY view_name, v.temporary
    -- A file of an earlier format gets temporary views, which hide its own.
    QUALIFY v.temporary = max(v.temporary) OVER (PARTITION BY view_name)
    ORDER BY 1
"""


class SqlColumn(BaseModel):
    name: str
    type: str


class SqlView(BaseModel):
    name: str
    columns: list[SqlColumn]


class SqlExample(BaseModel):
    title: str
    query: str


class SqlCatalog(BaseModel):
    examples: list[SqlExample]
    views: list[SqlView]


class SqlResult(BaseModel):
    columns: list[str]
    types: list[str]
    rows: list[tuple[str | None, ...]]
    cut: Literal["rows", "characters"] | None
    seconds: float


class Csv(Response):
    media_type = "text/csv"


@router.get("/catalog")
def catalog(live: Source) -> SqlCatalog:
    """The example queries, and the public views with their columns."""
    text = files("elc.cli.web").joinpath("examples.sql").read_text(encoding="utf-8")
    titled = re.findall(r"^-- ([^\n]+)\n(.+?);$", text, re.MULTILINE | re.DOTALL)
    return SqlCatalog(
        examples=[SqlExample(title=title, query=query) for title, query in titled],
        views=live.remember("sql-views", lambda: [SqlView(**row) for row in live.rows(_COLUMNS)]),
    )


@router.post("/query")
def run(live: Source, query: Query) -> SqlResult:
    """The first rows of one query, as text. `cut` is null if they are all, and else names the limit that ended them."""
    start = time.monotonic()
    with live.warehouse() as warehouse:
        answer = warehouse.guarded_sql(query, seconds=SECONDS, **SHOWN)
    return SqlResult(**answer, seconds=time.monotonic() - start)


@router.post("/csv", response_class=Csv)
def download(live: Source, query: Query) -> Csv:
    """The whole result of one query as CSV. One that is too large is refused, and never cut."""
    with live.warehouse() as warehouse:
        answer = warehouse.guarded_sql(query, seconds=SECONDS, **DOWNLOADED)
    if cut := answer["cut"]:
        raise elc.LimitError(
            f"the result has more than {DOWNLOADED[cut]:,} {cut}, which is too much for a download; "
            "narrow the query, or run it with `elc sql --format csv`"
        )
    file = io.StringIO()
    elc.write_csv([answer["columns"], *answer["rows"]], file)
    return Csv(file.getvalue(), headers={"content-disposition": 'attachment; filename="query.csv"'})
