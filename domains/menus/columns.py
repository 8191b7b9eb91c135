"""Finds the tables of dishes and of ingredients in a sheet, and the meaning of their columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest

from elc.domains.menus.terms import stem
from elc.domains.tables.sheets import Place, Sheet
from elc.owl.files.faults import excerpt
from elc.owl.lexicon import did_you_mean

_HEADINGS = {
    "dish": "dish, dish name, menu item",
    "ingredient": "ingredient, ingredient name",
    "name": "name, item",
    "parts": "parts, recipe, made of, made from, components",
    "kind": "kind, type",
    "allergens": "allergens",
    "traces": "traces, may contain, traces of, may contain traces, may contain traces of",
    "price": "price, cost",
    "spiciness": "spiciness, spice, spice level, heat",
    "": "notes, comments, remarks, description, category, section, course, supplier, brand, id, no, number, code",
}
_COLUMNS = {stem(heading): column for column, headings in _HEADINGS.items() for heading in headings.split(", ")}
_LISTS = ("parts", "allergens", "traces")
_ALLOWED = {
    "dishes": {"parts": "ingredients"} | {name: name for name in ("price", "spiciness", "allergens", "traces")},
    "ingredients": {name: name for name in ("kind", "parts", "allergens", "traces")},
}


@dataclass(frozen=True, slots=True)
class Row:
    """`cells` has the filled ones, by the keys of `_HEADINGS`."""

    place: Place
    is_dish: bool
    cells: dict[str, str]
    decimal_mark: str


def is_header(cells: Sequence[str]) -> bool:
    columns = [column for cell in cells if (column := _column(cell))]
    return len(columns) > 1 and not {"dish", "ingredient", "name"}.isdisjoint(columns)


def read_rows(sheet: Sheet, notes: list[str]) -> Iterator[Row]:
    """Each header starts a table. What is passed over gets a note."""
    starts = list(sheet.headers(is_header))
    for place, cells in sheet.rows[: starts[0]]:
        if sum(map(bool, cells)) > 1:
            notes.append(f"{place}: this row is above the header, so it was not read")
    for start, end in zip_longest(starts, starts[1:]):
        body = sheet.rows[start + 1 : end]
        filled = [(place, cells) for place, cells in body if any(cells)]
        if end is not None and filled and _is_title(body, filled[-1]):
            notes.append(f"{filled.pop()[0]}: this row is taken as the title of the next table")
        yield from _table(sheet, *sheet.rows[start], filled, notes)


def _is_title(body: list[tuple[Place, list[str]]], last: tuple[Place, list[str]]) -> bool:
    texts, at = [cell for cell in last[1] if cell], body.index(last)
    return len(texts) == 1 and (_column(texts[0]) is not None or (at > 0 and not any(body[at - 1][1])))


def _column(heading: str) -> str | None:
    """Empty for a column that is not read, and None for an unknown one."""
    if heading.startswith("#"):
        return ""
    # Only a price may have a unit: "allergens (traces)" or "heat (1-10)" would change what the cells mean.
    return "price" if re.match(r"(?i)price\W", heading) else _COLUMNS.get(stem(heading))


def _table(
    sheet: Sheet, header: Place, headings: list[str], rows: list[tuple[Place, list[str]]], notes: list[str]
) -> Iterator[Row]:
    table, columns = _layout(header, headings)
    used = {at for _, cells in rows for at, cell in enumerate(cells) if cell}
    for at, (heading, column) in enumerate(zip(headings, columns, strict=True)):
        if heading and at in used and column is None:
            known = _ALLOWED[table].values()
            hint = did_you_mean(heading, known) or f"; it can have {', '.join(known)}."
            cause = f"a table of {table} has no column {excerpt(heading)}{hint} Start a heading with # to skip it"
            raise header.error(cause)
        if at in used and column == "" and not heading.startswith("#"):
            notes.append(f"{header}: the column {excerpt(heading)} is not read")
    is_even = len({len(cells) for _, cells in rows}) == 1 and len(rows) > 1
    prices = [cell for _, cells in rows for key, cell in zip(columns, cells, strict=False) if key == "price"]
    decimal_mark = sheet.decimal_mark_of(prices)
    for place, cells in rows:
        stray = [cell for heading, cell in zip_longest(headings, cells) if cell and not heading]
        if stray or (len(cells) > len(headings) and not is_even):
            what = f"the cell {excerpt(stray[0])} is under no heading" if stray else "it has more cells than the header"
            raise place.error(what + ("" if sheet.name else "; put a list in quotation marks"))
        sheet.refuse_cut_off(place, cells, len(headings))
        # What is left of a list that was cut off is a list too, and would rule out the rest.
        if sheet.lacks_line_end(place) and columns[-1] in _LISTS and (last := cells[len(columns) - 1]):
            notes.append(f"{place}: the file ends without a line end; check that {excerpt(last)} is not cut off")
        if sheet.lines and ", " not in sheet.lines[header.row - 1]:
            notes += (f"{place}: {doubt}" for doubt in _split_lists(sheet.lines[place.row - 1], columns, cells))
        named = {column: cell for column, cell in zip(columns, cells, strict=False) if column and cell}
        if named:
            yield Row(place, table == "dishes", named, decimal_mark)


def _split_lists(line: str, columns: list[str | None], cells: list[str]) -> Iterator[str]:
    """A list that was typed without quotation marks runs into the next column. Only its space gives it away."""
    bare = re.sub(r'"[^"]*"', '""', line) + ","
    for column, (cell, after) in zip(columns, pairwise(cells), strict=False):
        if column in _LISTS and cell and after and f",{cell}, {after}," in "," + bare:
            yield f"{excerpt(after)} is read as the next column; if it belongs to the list, put that in quotation marks"


def _layout(header: Place, headings: list[str]) -> tuple[str, list[str | None]]:
    """The kind of table, and its columns. "Ingredients" names the row only if no other column does."""
    found = [_column(heading) for heading in headings]
    key = next(found.index(column) for column in ("dish", "name", "ingredient") if column in found)
    columns = ["name" if at == key else "parts" if name == "ingredient" else name for at, name in enumerate(found)]
    has_dishes = not {"price", "spiciness"}.isdisjoint(found) or ("ingredient" in found and "kind" not in found)
    table = "dishes" if found[key] == "dish" or (found[key] == "name" and has_dishes) else "ingredients"
    for at, column in enumerate(columns):
        if column and column in columns[:at]:
            first = headings[columns.index(column)]
            raise header.error(f"the columns {excerpt(first)} and {excerpt(headings[at])} mean the same; keep one")
    return table, [column if column in ("", "name", *_ALLOWED[table]) else None for column in columns]
