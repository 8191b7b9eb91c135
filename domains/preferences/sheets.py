"""Items and ratings, from a CSV file or a workbook. The first column names the item."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from elc.base.errors import InputError
from elc.domains.menus.foods import narrow, read_price
from elc.domains.preferences.concepts import folded
from elc.domains.tables.literals import Cell, literal_of
from elc.domains.tables.sheets import Place, Sheet, read_sheets
from elc.owl.files.assembly import excerpt
from elc.owl.lexicon import did_you_mean
from elc.owl.vocabulary import XSD

RATINGS = ("rating", "stars")
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,2})?")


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
                number, sign = _number(cells[at], mark) if cells[at] else (None, "")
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
        return len(cells) > 1 and any(_columns(cells, name) for name in wanted)

    for is_header in (is_wanted, lambda cells: sum(map(bool, cells)) > 1, any):
        sheets = [
            sheet for sheet in read_sheets(path, encoding, is_header) if any(is_header(row) for _, row in sheet.rows)
        ]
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
        if sheet.ends_openly and place == sheet.rows[-1][0] and len(cells) < width:
            raise place.error("the last row is short and has no line end; the file seems to be cut off")
        if not cells[first]:
            raise place.error("the first column names the item, and is empty here")
    rows = [(place, (cells + [""] * width)[first:width]) for place, cells in body]
    return Table(path, header[first:width], rows, sheet)


def column_of(headings: Sequence[str], name: str, file: Path) -> int:
    found = _columns(headings, name)
    if len(found) > 1:
        raise InputError(f"{file} has {len(found)} columns '{name}'; keep one")
    if not found:
        hint = did_you_mean(name, headings) or f"; it has {', '.join(map(excerpt, headings[:20]))}"
        raise InputError(f"{file} has no column '{name}'{hint}")
    return found[0]


def _columns(headings: Sequence[str], name: str) -> list[int]:
    """A heading may have a unit in brackets after the name."""
    exact = [at for at, heading in enumerate(headings) if _key(heading) == _key(name)]
    return exact or [at for at, text in enumerate(headings) if _key(re.sub(r"[(\[].*", "", text)) == _key(name)]


def _key(heading: str) -> str:
    return re.sub(r"[\s_-]+", "", folded(heading))


def _number(text: str, decimal_mark: str) -> tuple[float, str]:
    """With its currency, if it has one."""
    if _PLAIN_NUMBER.fullmatch(text):
        return float(text), ""
    try:
        number = float(literal_of(Cell(narrow(text), decimal_mark), [XSD + "double"]).lexical)
    except InputError as error:
        try:
            amount, currency = read_price(text, decimal_mark)
        except InputError:
            if not error.cause.endswith("is no double"):
                raise error from None
            number = math.nan
        else:
            return float(amount), currency
    if not math.isfinite(number):
        raise InputError(f"{excerpt(text)} is no number; leave the cell blank if the value is not known")
    return number, ""


def read_ratings(path: Path, encoding: str | None) -> Iterator[tuple[Place, str, int]]:
    """An item with a blank rating is not rated."""
    table = read_table(path, encoding, RATINGS)
    heading = next((name for name in RATINGS if _columns(table.headings, name)), RATINGS[0])
    at = column_of(table.headings, heading, path)
    if at == 0 and len(table.headings) != 2:
        raise InputError(f"the first column must name the item, and the column '{heading}' come after it", path)
    for (place, cells), number in zip(table.rows, table.numbers(at), strict=True):
        if number is not None:
            if number not in range(1, 6):
                raise place.error(f"the rating {excerpt(cells[at])} is none of 1, 2, 3, 4 and 5")
            yield place, cells[0 if at else 1], int(number)
