"""The cells of a CSV file or an Excel workbook, as text."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from elc.base.errors import InputError
from elc.owl.files.pages import refuse_web_page
from elc.owl.files.source import encoding_of, make_source, read_stored

_DECIMAL_MARKS = {",": ".", ";": ",", "\t": ".", "|": "."}
_FRACTION = re.compile(r"[0-9]([.,])[0-9]{1,2}(?![0-9.,])")
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True, slots=True)
class Place:
    """`sheet` is empty in a CSV file, whose rows are counted in lines."""

    file: Path
    sheet: str
    row: int

    def __str__(self) -> str:
        return f"{self.file}: sheet {self.sheet!r}, row {self.row}" if self.sheet else f"{self.file}:{self.row}"

    def error(self, cause: str) -> InputError:
        if self.sheet:
            return InputError(f"sheet {self.sheet!r}, row {self.row}: {cause}", self.file)
        return InputError(cause, self.file, self.row)


@dataclass(frozen=True, slots=True)
class Sheet:
    """`ends_openly` tells that the last row has no line end, as in a file that was cut off.

    `lines` are those of a CSV file with commas, which also separate the entries of a list.
    """

    name: str
    rows: list[tuple[Place, list[str]]]
    decimal_mark: str = "."
    ends_openly: bool = False
    lines: Sequence[str] = ()

    def decimal_mark_of(self, column: Iterable[str]) -> str:
        """The one that the column's own numbers show, as 4,50 does. Failing that, the one of the delimiter."""
        marks = {found[1] for cell in column if (found := _FRACTION.search(cell))}
        return marks.pop() if len(marks) == 1 and not self.name else self.decimal_mark


def read_sheets(path: Path, encoding: str | None, is_header: Callable[[Sequence[str]], bool]) -> list[Sheet]:
    stored = read_stored(path)
    if stored.startswith(_OLD_EXCEL):
        raise InputError("this is an old or a password-protected Excel file; save it as plain .xlsx or as CSV", path)
    if stored.startswith(_ZIP):
        return list(_workbook(stored, path))
    # Files that were joined each bring their byte-order mark.
    text = _text(stored, path, encoding).replace("\ufeff", "").rstrip("\x1a")
    refuse_web_page(text, path, "a table")
    if not text.strip():
        raise InputError("the file is empty; it needs a header, and rows under it", path)
    if (at := text.find("\0")) >= 0:
        raise InputError("there are zero bytes here; the file seems to be damaged", path, text.count("\n", 0, at) + 1)
    for delimiter, mark in _DECIMAL_MARKS.items():
        if any(is_header(cells) for _, cells in _records(text, delimiter, path, strict=False)):
            rows, ends_openly = list(_records(text, delimiter, path, strict=True)), not text.endswith("\n")
            return [Sheet("", rows, mark, ends_openly, text.split("\n") if delimiter == "," else ())]
    return [Sheet("", [])]


def _text(stored: bytes, path: Path, encoding: str | None) -> str:
    """`encoding` is for files that are not Unicode, so that one option serves a mix of files."""
    try:
        codec = codecs.lookup(encoding).name if encoding else None
    except LookupError:
        raise InputError(f"the encoding {encoding!r} is unknown; a common one is cp1252") from None
    try:
        return make_source(stored, str(path), "").text()
    except InputError as error:
        if encoding_of(stored) != "utf-8" or not ("UTF-8" in error.cause or "middle of a character" in error.cause):
            raise
        if codec is None:
            cause = f"{error.cause}, or name its code page, as in --encoding cp1252"
            raise InputError(cause, path, error.line, error.column) from None
    try:
        return make_source(stored.decode(codec).encode(), str(path), "").text()
    except (UnicodeError, LookupError):
        raise InputError(f"the file is neither UTF-8 nor {encoding}", path) from None


def _records(text: str, delimiter: str, path: Path, *, strict: bool) -> Iterator[tuple[Place, list[str]]]:
    lines = io.StringIO(text).readlines()
    # A table that was copied from Markdown brings its fence along.
    lines = ["\n" if line.startswith("```") else line for line in lines]
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            record = lines[line - 1 : reader.line_num]
            if strict and (
                (reader.line_num == len(lines) and _is_unclosed(record, delimiter))
                or (len(record) > 1 and _has_stray_quote(record, delimiter))
            ):
                raise Place(path, "", line).error("a quotation mark is not closed")
            yield Place(path, "", line), [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise Place(path, "", line).error(f"this is not CSV: {error}") from None


def _is_unclosed(lines: list[str], delimiter: str) -> bool:
    """An open quotation swallows whatever line is put after the record."""
    return list(csv.reader([*lines, "end"], delimiter=delimiter, skipinitialspace=True))[-1] != ["end"]


def _has_stray_quote(lines: list[str], delimiter: str) -> bool:
    """A quotation that lacks its end runs on to the start of one in a later row, where no delimiter follows it."""
    tight = [re.sub(r'" +', '"', line) for line in lines]
    try:
        list(csv.reader(tight, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    return False


def _workbook(stored: bytes, path: Path) -> Iterator[Sheet]:
    from elc.domains.tables.workbook import read_workbook

    for name, grid in read_workbook(stored, path):
        columns = range(1, max(map(max, grid.values()), default=0) + 1)
        # One empty row stands for a run of them.
        numbers = sorted({*grid, *(number - 1 for number in grid if number > 1)})
        rows = [(Place(path, name, row), [grid.get(row, {}).get(at, "") for at in columns]) for row in numbers]
        yield Sheet(name, rows)
