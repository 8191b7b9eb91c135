"""The ranking of a profile, in either logic."""

from typing import Any

from duckdb import DuckDBPyConnection

from elc.base.errors import LimitError
from elc.datalog.tables import quote
from elc.domains.preferences import concepts as c
from elc.domains.preferences.sql import orders
from elc.domains.preferences.sql.scores import DIGITS, Scope, listed, scores, shares

# DuckDB finds the first rows without keeping the others. The extra ones nearly always show where the ties end.
EXTRA_ROWS = 100
# The pairs of a partial order grow with the square of this.
MOST_PARTIALLY_ORDERED = 2000


def scored(scope: Scope) -> str:
    return orders.totals(scope) if scope.profile.aggregate == c.POINTS else scores(scope)


def ranking(profile: c.Profile, rows: str) -> str:
    """`rows` are those of `scored`, or the best of them."""
    is_order = profile.aggregate == c.POINTS
    names = [quote(attribute.name) for attribute in profile.attributes]
    parts = (f"round({part}, {DIGITS})" for part in (orders.points(profile) if is_order else shares(profile)))
    degrees = (f"d{at}" if is_order else f"round(d{at}, {DIGITS})" for at in range(len(names)))
    missing = " || ".join(f"CASE WHEN m{at} THEN [{name}] ELSE []::VARCHAR[] END" for at, name in enumerate(names))
    return f"""
        SELECT rank() OVER (ORDER BY score DESC) AS rank, item, score, map({listed(names)}, {listed(parts)}) AS shares,
            map({listed(names)}, {listed(degrees)}) AS {"levels" if is_order else "degrees"},
            {missing} AS missing, label, iri
        FROM ({rows})"""


def check_size(connection: DuckDBPyConnection, scope: Scope) -> None:
    profile = scope.profile
    partial = [one.name for one in profile.attributes if not orders.is_chain(profile, one)]
    if profile.aggregate == c.POINTS and partial:
        ((count,),) = connection.execute(f"SELECT count(*) FROM ({scope.items})").fetchall()
        if count > MOST_PARTIALLY_ORDERED:
            raise LimitError(
                f"{profile.origin}: {partial[0]} is a partial order, which takes at most {MOST_PARTIALLY_ORDERED:,} "
                f"items, and there are {count:,}; restrict them, or set scored = true"
            )


def best(connection: DuckDBPyConnection, scope: Scope, top: int | None) -> list[dict[str, Any]]:
    """Every item that has fewer than `top` above it."""

    def fetch(rows: str) -> list[dict[str, Any]]:
        relation = connection.sql(f"{ranking(scope.profile, rows)} ORDER BY rank, item, iri")
        columns = relation.columns
        return [dict(zip(columns, row, strict=True)) for row in relation.fetchall()]

    check_size(connection, scope)
    if top is None:
        return fetch(scored(scope))
    found = fetch(f"FROM ({scored(scope)}) ORDER BY score DESC LIMIT {top + EXTRA_ROWS}")
    if len(found) == top + EXTRA_ROWS and found[-1]["rank"] <= top:
        return fetch(f"FROM ({scored(scope)}) WHERE score >= '{found[-1]['score']!r}'::DOUBLE")
    return [row for row in found if row["rank"] <= top]
