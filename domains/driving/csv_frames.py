"""Frames as CSV: a row for each entity, and a column for each property."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from elc.base.errors import InputError
from elc.domains.driving.frame import BadFrame, Frame, Label, label_of
from elc.domains.driving.literals import Cell
from elc.domains.driving.schema import Schema
from elc.domains.tables.decoding import Line
from elc.domains.tables.records import DECIMAL_MARKS, find_delimiter, split_line
from elc.owl.files.faults import excerpt

# Frames are remembered in order to notice one whose rows are scattered. The limit keeps an endless stream in bounds.
REMEMBERED_FRAMES = 250_000

_LIST_SEPARATOR = "|"
_RESERVED = {"scenario": "scenario", "frame": "frame", "id": "id", "types": "types", "type": "types"}


@dataclass(frozen=True, slots=True)
class Header:
    """`columns` has a key of a frame or of an entity for each column, or "" for one without a heading."""

    delimiter: str
    columns: tuple[str, ...]
    data: frozenset[str]


def read_header(line: str, schema: Schema) -> Header | None:
    """None for a line that is no header."""
    delimiter = find_delimiter(lambda delimiter: [split_line(line, delimiter)[0]], _is_header, _LIST_SEPARATOR)
    if delimiter is None:
        return None
    columns = _columns(split_line(line, delimiter)[0])
    for key in ("scenario", "frame", "id"):
        if columns.count(key) > 1:
            raise InputError(f"there are two columns '{key}'")
    properties = [column for column in columns if column and column not in _RESERVED]
    return Header(delimiter, columns, frozenset(name for name in properties if schema.property(name)[1]))


def _columns(headings: Sequence[str]) -> tuple[str, ...]:
    return tuple(_RESERVED.get(heading.lower(), heading) for heading in headings)


def _is_header(cells: Sequence[str]) -> bool:
    return {"frame", "id"}.issubset(_columns(cells))


@dataclass(slots=True)
class _Rows:
    """The rows of one frame so far, each with its line."""

    scenario: str | None
    label: Label
    line: int
    entities: dict[int, dict[str, object]]
    flaw: tuple[int, str] | None = None


class Table:
    def __init__(self, header: Header, schema: Schema) -> None:
        self._header, self._schema = header, schema
        self._seen: set[int] = set()

    def frames(self, lines: Iterator[Line]) -> Iterator[tuple[int, Frame | BadFrame]]:
        """A frame is whole when a row of the next one arrives."""
        rows: _Rows | None = None
        for number, line, flaw in lines:
            cells, malformed = split_line(line, self._header.delimiter)
            named = dict(zip(self._header.columns, cells, strict=False))
            is_header = named.get("frame", "").lower() == "frame" and named.get("id", "").lower() == "id"
            if not any(cells) or (is_header and read_header(line, self._schema) == self._header):
                continue
            # A spreadsheet leaves a merged cell empty in all its rows but the first.
            scenario = named.get("scenario") or (rows.scenario if rows else None)
            label = label_of(named["frame"]) if named.get("frame") else rows.label if rows else None
            if not rows or (scenario, label) != (rows.scenario, rows.label):
                if rows:
                    yield self._frame(rows)
                rows = self._start(scenario, label, number)
            try:
                if flaw or malformed:
                    raise InputError(flaw or malformed)
                if entity := self._entity(cells):
                    rows.entities[number] = entity
            except InputError as error:
                rows.flaw = rows.flaw or (number, error.cause)
        if rows:
            yield self._frame(rows)

    def _start(self, scenario: str | None, label: Label, line: int) -> _Rows:
        rows, key = _Rows(scenario, label, line, {}), hash((scenario, str(label)))
        if label is None:
            rows.flaw = line, "the row does not say which frame it belongs to"
        elif key in self._seen:
            rows.flaw = line, "this frame came before, and was decided without these rows; keep a frame's rows together"
        if len(self._seen) >= REMEMBERED_FRAMES:
            self._seen.clear()
        self._seen.add(key)
        return rows

    def _entity(self, cells: list[str]) -> dict[str, object]:
        header, name = self._header, ""
        values: dict[str, list[object]] = {}
        for column, text in zip_longest(header.columns, cells):
            if not text or column in ("scenario", "frame"):
                continue
            if not column:
                raise InputError(f"the cell {excerpt(text)} is under no heading")
            if column == "id":
                name = text
            elif column in header.data:
                values.setdefault(column, []).append(Cell(text, DECIMAL_MARKS[header.delimiter]))
            else:
                values.setdefault(column, []).extend(part for part in text.split(_LIST_SEPARATOR) if part.strip())
        if not name and (values or len(cells) == 1):
            raise InputError("the row has no id")
        return {"id": name, **values} if name else {}

    def _frame(self, rows: _Rows) -> tuple[int, Frame | BadFrame]:
        if rows.flaw:
            return rows.flaw[0], BadFrame(rows.label, rows.scenario, rows.flaw[1])
        content = {"frame": rows.label, "scenario": rows.scenario}
        frame = self._schema.frame(content | {"entities": list(rows.entities.values())})
        if isinstance(frame, BadFrame):
            # To find the row at fault, each is tried among the bare ids of the others.
            ids = [{"id": entity["id"]} for entity in rows.entities.values()]
            for line, entity in rows.entities.items():
                if self._schema.frame(content | {"entities": [entity, *ids]}) == frame:
                    return line, frame
        return rows.line, frame
