"""What a profile's names stand for in a table of items."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from duckdb import DuckDBPyConnection

from elc.base.errors import InputError
from elc.datalog.tables import quote
from elc.domains.preferences import concepts as c
from elc.domains.preferences.concepts import asserted_atoms, asserted_items, used_concepts
from elc.domains.preferences.sql.scores import Scope, fold
from elc.domains.tables.headers import column_of, read_table
from elc.domains.tables.scan import number_sql, plain_headings, scan_sql, text_sql

# Up to this size, the careful reader takes no longer than starting the command.
SMALL_BYTES = 1 << 18


def load_items(connection: DuckDBPyConnection, profile: c.Profile, path: Path, encoding: str | None, name: str) -> None:
    """Makes the table `name` of the columns that the profile uses."""
    from elc.warehouse.load import insert

    properties = _properties(profile)
    table = read_table(path, encoding, properties)
    found = _positions(profile, table.headings, path)
    if not table.rows:
        raise InputError("there is no item under the header", path)
    columns: list[Iterable[object]] = [range(len(table.rows)), (cells[0] for _, cells in table.rows)]
    for property, at in found.items():
        numbers = table.numbers(at, strict=_is_numeric(profile, property))
        columns += [numbers, [cells[at] or None for _, cells in table.rows]]
    cells = "".join(f", {number} DOUBLE, {text} VARCHAR" for number, text in map(_cells, properties))
    connection.execute(f"CREATE OR REPLACE TABLE {name} (id INTEGER, item VARCHAR{cells})")
    insert(connection, name, list(zip(*columns, strict=True)))


def table_scope(connection: DuckDBPyConnection, profile: c.Profile, name: str) -> Scope:
    cells = {property: _cells(property) for property in _properties(profile)}
    columns = connection.sql(f"FROM {name}").columns
    for property, (number, _) in cells.items():
        if number not in columns:
            cause = f"the stored items have no column '{property}'; give their file again with --items"
            raise profile.error(_uses(profile, property)[0], cause)
    scope = Scope(profile, f"SELECT *, NULL::VARCHAR AS label, NULL::VARCHAR AS iri FROM {name}", cells)
    nodes = {}
    for item, concept in asserted_items(profile).items():
        try:
            find_row(connection, scope, item)
        except InputError as error:
            raise profile.error(concept, error.cause) from None
        nodes[item] = f"SELECT id FROM {name} WHERE {fold('item')} = {fold(quote(item))}"
    return replace(scope, nodes=nodes, members=nodes)


def find_row(connection: DuckDBPyConnection, scope: Scope, name: str) -> str:
    """The item as the table spells it."""
    rows = connection.execute(f"SELECT item FROM ({scope.items}) WHERE {fold('item')} = {fold('?')}", [name]).fetchall()
    if len(rows) != 1:
        raise InputError(f"{len(rows)} rows of the items are named '{name}'" if rows else f"there is no item {name!r}")
    return str(rows[0][0])


def scan_scope(profile: c.Profile, path: Path) -> Scope | None:
    """For a large file in the plainest CSV, which DuckDB scores as it reads. On anything else its query fails."""
    properties = _properties(profile)
    needs_ids = profile.graded or profile.ordered or profile.aggregate == c.POINTS
    if needs_ids or any(isinstance(concept, c.Best) for concept in used_concepts(profile)):
        return None
    if (headings := plain_headings(path, SMALL_BYTES)) is None:
        return None
    try:
        found = _positions(profile, headings, path)
    except InputError:
        return None
    numeric = {at for property, at in found.items() if _is_numeric(profile, property)}
    # Only a column of numbers makes the query fail on a repeated header.
    if not numeric:
        return None
    if any(
        isinstance(use.predicate, c.Nominal) for p, at in found.items() if at in numeric for use in _uses(profile, p)
    ):
        return None

    def cells() -> Iterator[str]:
        for property, at in found.items():
            number, text = _cells(property)
            if at in numeric:
                yield f"{number_sql(at)} AS {number}"
            else:
                yield f"try_cast(c{at} AS DOUBLE) AS {number}, {text_sql(at)} AS {text}"

    items = f"""
        SELECT 0 AS id, coalesce(c0, error('no name')) AS item, NULL::VARCHAR AS label, NULL::VARCHAR AS iri,
            {", ".join(cells())}
        FROM {scan_sql(path, len(headings), numeric)}"""
    return Scope(profile, items, {property: _cells(property) for property in properties})


def _properties(profile: c.Profile) -> list[str]:
    for key in ("dataset", "where", "among"):
        if key in profile.definition:
            raise InputError(f"{key}: this needs an ontology, and the items are a table", profile.origin)
    for concept in used_concepts(profile):
        if isinstance(concept, c.Some) or (isinstance(concept, c.Atom) and concept not in asserted_atoms(profile)):
            raise profile.error(
                concept, "a table of items has no links, and no classes but those of [graded] and [order]"
            )
    return list(dict.fromkeys(concept.property for concept in used_concepts(profile) if isinstance(concept, c.Value)))


def _uses(profile: c.Profile, property: str) -> list[c.Value]:
    return [use for use in used_concepts(profile) if isinstance(use, c.Value) and use.property == property]


def _is_numeric(profile: c.Profile, property: str) -> bool:
    return any(not isinstance(use.predicate, c.Nominal) for use in _uses(profile, property))


def _positions(profile: c.Profile, headings: list[str], path: Path) -> dict[str, int]:
    found = {}
    for property in _properties(profile):
        try:
            found[property] = column_of(headings, property, path)
            if found[property] == 0 and _is_numeric(profile, property):
                raise InputError(f"'{property}' is the first column of {path}, which must name the items")
        except InputError as error:
            raise profile.error(_uses(profile, property)[0], error.cause) from None
    return found


def _cells(property: str) -> tuple[str, str]:
    """The names of its two columns, which hold nothing of the user's text."""
    digest = hashlib.sha256(property.encode()).hexdigest()[:16]
    return f"number_{digest}", f"text_{digest}"
