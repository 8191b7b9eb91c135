"""Splits CSV text into cells, and finds out which delimiter it has."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from elc.base.errors import InputError

if TYPE_CHECKING:
    from _csv import Reader

# The delimiters in the order in which they are tried, each with the decimal mark that it implies.
DECIMAL_MARKS = {",": ".", ";": ",", "\t": ".", "|": "."}
CUT_OFF = "the last row is short and has no line end; the file seems to be cut off"

IsHeader: TypeAlias = Callable[[Sequence[str]], bool]


def find_delimiter(
    split: Callable[[str], Iterable[Sequence[str]]], is_header: IsHeader, reserved: str = ""
) -> str | None:
    """The first by which `split` gives a header. The `reserved` characters mean something else in this table."""
    candidates = (delimiter for delimiter in DECIMAL_MARKS if delimiter not in reserved)
    return next((delimiter for delimiter in candidates if any(map(is_header, split(delimiter)))), None)


def split_line(line: str, delimiter: str) -> tuple[list[str], str]:
    """The cells, as far as they can be made out, and what is wrong with the line. A stream goes on after a bad one."""
    try:
        cells, flaw = next(_reader([line], delimiter)), ""
    except csv.Error as error:
        cells, flaw = line.split(delimiter), f"this is not CSV: {error}"
    if line.count('"') % 2:
        flaw = "a quotation mark is not closed; a cell cannot span lines"
    return [cell.strip() for cell in cells], flaw


def is_cut_off(line: str, delimiter: str, headings: Sequence[str]) -> bool:
    """Whether the line lacks both its end and a cell for some heading."""
    try:
        return not line.endswith("\n") and any(headings[len(next(_reader([line], delimiter))) :])
    except csv.Error:
        return False


def read_records(text: str, delimiter: str, path: Path, *, strict: bool) -> Iterator[tuple[int, list[str]]]:
    """Each record with the line that it starts on. A quoted cell may span lines."""
    lines = io.StringIO(text).readlines()
    # A table that was copied from Markdown brings its fence along.
    lines = ["\n" if line.startswith("```") else line for line in lines]
    reader, line = _reader(lines, delimiter), 1
    try:
        for cells in reader:
            record = lines[line - 1 : reader.line_num]
            if strict and (
                (reader.line_num == len(lines) and _is_unclosed(record, delimiter))
                or (len(record) > 1 and _has_stray_quote(record, delimiter))
            ):
                raise InputError("a quotation mark is not closed", path, line)
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"this is not CSV: {error}", path, line) from None


def _is_unclosed(lines: list[str], delimiter: str) -> bool:
    """An open quotation swallows whatever line is put after the record."""
    return list(_reader([*lines, "end"], delimiter))[-1] != ["end"]


def _has_stray_quote(lines: list[str], delimiter: str) -> bool:
    """A quotation that lacks its end runs on to the start of one in a later row, where no delimiter follows it."""
    tight = [re.sub(r'" +', '"', line) for line in lines]
    try:
        list(_reader(tight, delimiter, strict=True))
    except csv.Error:
        return True
    return False


def _reader(lines: Iterable[str], delimiter: str, strict: bool = False) -> "Reader":
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
