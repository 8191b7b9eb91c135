"""The stored profiles, with their ratings and their views."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from duckdb import DuckDBPyConnection

from elc.datalog.tables import quote
from elc.domains.preferences.concepts import Profile


@dataclass(frozen=True, slots=True)
class Rating:
    """An item of a table has no `iri`. No `stars` takes a rating back."""

    item: str
    iri: str | None
    stars: int | None


def items_table(name: str) -> str:
    """A profile's name has only letters, digits and '_'."""
    return f'"elc_items_{name}"'


def definitions(connection: DuckDBPyConnection) -> dict[str, dict[str, Any]]:
    """One without a `dataset` ranks its `items_table`."""
    rows = connection.execute("SELECT name, definition FROM elc_profile ORDER BY name").fetchall()
    return {name: json.loads(text) for name, text in rows}


def ratings(connection: DuckDBPyConnection, name: str) -> list[Rating]:
    rows = connection.execute("SELECT item, iri, rating FROM elc_rating WHERE profile = ? ORDER BY ALL", [name])
    return [Rating(*row) for row in rows.fetchall()]


def store(connection: DuckDBPyConnection, profile: Profile, ranking: str) -> None:
    connection.execute("DELETE FROM elc_profile WHERE name = ?", [profile.name])
    definition = json.dumps(profile.definition, ensure_ascii=False, default=dict)
    connection.execute("INSERT INTO elc_profile VALUES (?, ?, ?, NULL)", [profile.name, profile.dataset, definition])
    connection.execute(f'CREATE OR REPLACE VIEW "ranking_{profile.name}" AS {ranking}')
    if profile.dataset:
        connection.execute(f"DROP TABLE IF EXISTS {items_table(profile.name)}")


def rate(connection: DuckDBPyConnection, name: str, given: Sequence[Rating]) -> None:
    from elc.warehouse.load import insert

    latest = {rating.iri or rating.item: rating for rating in (*ratings(connection, name), *given)}
    connection.execute("DELETE FROM elc_rating WHERE profile = ?", [name])
    insert(connection, "elc_rating", [(one.item, one.iri, one.stars) for one in latest.values() if one.stars], name)


def disable(connection: DuckDBPyConnection, name: str, cause: str) -> None:
    """The view then fails with the cause, where an empty one would pass for an answer."""
    connection.execute("UPDATE elc_profile SET error = ? WHERE name = ?", [cause, name])
    view = connection.sql(f'FROM "ranking_{name}"')
    failure = f"error({quote(cause)})"
    columns = ", ".join(
        f'{failure}::{kind} AS "{column}"' for column, kind in zip(view.columns, view.types, strict=True)
    )
    connection.execute(f'CREATE OR REPLACE VIEW "ranking_{name}" AS SELECT {columns} WHERE {failure}::BOOLEAN')


def forget(connection: DuckDBPyConnection, name: str) -> None:
    connection.execute(f'DROP VIEW IF EXISTS "ranking_{name}"; DROP TABLE IF EXISTS {items_table(name)}')
    connection.execute("DELETE FROM elc_profile WHERE name = ?", [name])
    connection.execute("DELETE FROM elc_rating WHERE profile = ?", [name])
