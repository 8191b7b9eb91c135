"""Finds the header of a table of named items, and its columns by their headings. The first column has the names."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from elc.base.errors import InputError
from elc.domains.tables.cells import folded
from elc.domains.tables.numbers import read_amount
from elc.domains.tables.sheets import Place, Sheet, read_sheets
from elc.owl.files.faults import excerpt
from elc.owl.lexicon import did_you_mean


@dataclass(frozen=True, slots=True)
class Table:
    """Each row has a cell for each heading, and a name in the first."""

    file: Path
    headings: list[str]
    rows: list[tuple[Place, list[str]]]
    sheet: Sheet

    def numbers(self, at: int, strict: bool = True) -> Iterator[float | None]:
        """None for a blank cell, and unless `strict` for any other that is no number."""
        currency, mark = "", self.sheet.decimal_mark_of(cells[at] for _, cells in self.rows)
        for place, cells in self.rows:
            try:
                number, sign = read_amount(cells[at], mark) if cells[at] else (None, "")
                if sign and sign != (currency := currency or sign):
                    raise InputError(f"{excerpt(cells[at])} is not in {currency}, as the rows above are")
            except InputError as error:
                number = None
                if strict:
                    raise place.error(f"{self.headings[at]}: {error.cause}") from None
            yield number


def read_table(path: Path, encoding: str | None, wanted: Collection[str]) -> Table:
    """The header is the first row with a wanted heading. Failing that it is the first with two cells, or with one."""

    def is_wanted(cells: Sequence[str]) -> bool:
        return len(cells) > 1 and any(matching_columns(cells, name) for name in wanted)

    for is_header in (is_wanted, lambda cells: sum(map(bool, cells)) > 1, any):
        sheets = [sheet for sheet in read_sheets(path, encoding, is_header) if sheet.has_header(is_header)]
        if sheets:
            break
    else:
        raise InputError("the file is empty; it needs a header, and a row for each item", path)
    if len(sheets) > 1:
        raise InputError(f"the sheets {sheets[0].name!r} and {sheets[1].name!r} both have such a table; keep one", path)
    (sheet,) = sheets
    filled = [(place, cells) for place, cells in sheet.rows if any(cells)]
    headers = [at for at, (_, cells) in enumerate(filled) if is_header(cells)]
    # A title may be the name of a column, and has only one cell.
    start = next((at for at in headers[:2] if sum(map(bool, filled[at][1])) > 1), headers[0])
    header = filled[start][1]
    body = [(place, cells) for place, cells in filled[start + 1 :] if cells != header]
    first = min(next(at for at, cell in enumerate(cells) if cell) for cells in [header, *(row for _, row in body)])
    width = max(at for at, heading in enumerate(header, 1) if heading)
    # Some programs end every row but the header with a delimiter. In a few rows only, it shows that cells have shifted.
    is_even = len({len(cells) for _, cells in body}) == 1
    for place, cells in body:
        if any(cells[width:]) or (len(cells) > len(header) and not is_even):
            raise place.error("it has more cells than the header; put a cell with a comma in quotation marks")
        sheet.refuse_cut_off(place, cells, width)
        if not cells[first]:
            raise place.error("the first column names the item, and is empty here")
    rows = [(place, (cells + [""] * width)[first:width]) for place, cells in body]
    return Table(path, header[first:width], rows, sheet)


def column_of(headings: Sequence[str], name: str, file: Path) -> int:
    found = matching_columns(headings, name)
    if len(found) > 1:
        raise InputError(f"{file} has {len(found)} columns '{name}'; keep one")
    if not found:
        hint = did_you_mean(name, headings) or f"; it has {', '.join(map(excerpt, headings[:20]))}"
        raise InputError(f"{file} has no column '{name}'{hint}")
    return found[0]


def matching_columns(headings: Sequence[str], name: str) -> list[int]:
    """A heading may have a unit in brackets after the name."""
    exact = [at for at, heading in enumerate(headings) if _key(heading) == _key(name)]
    return exact or [at for at, text in enumerate(headings) if _key(re.sub(r"[(\[].*", "", text)) == _key(name)]


def _key(heading: str) -> str:
    return re.sub(r"[\s_-]+", "", folded(heading))
