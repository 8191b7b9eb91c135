"""Reads frames from JSON Lines or CSV, each as soon as it has arrived."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path

from elc.base.errors import InputError
from elc.domains.driving.csv_frames import Header, Table, read_header
from elc.domains.driving.frame import BadFrame, Frame
from elc.domains.driving.schema import Schema
from elc.domains.tables.decoding import Line, read_lines
from elc.domains.tables.records import CUT_OFF, is_cut_off
from elc.owl.files.faults import excerpt
from elc.owl.files.pages import refuse_web_page

# How many lines of titles, or of damaged JSON, may come before the format shows.
LEADING_LINES = 20


@contextmanager
def open_frames(path: Path | None) -> Iterator[io.BufferedReader]:
    """The file, or without one standard input."""
    try:
        stream = open(path or sys.stdin.fileno(), "rb", closefd=path is not None)  # noqa: SIM115
    except (OSError, ValueError) as error:
        raise InputError(f"the frames cannot be read: {getattr(error, 'strerror', None) or error}", path) from None
    with stream:
        yield stream


def read_frames(stream: io.BufferedReader, file: str, schema: Schema) -> Iterator[tuple[int, Frame | BadFrame]]:
    """Each frame with its line. What would spoil every frame raises InputError before the first."""
    lines = read_lines(stream, file, "frames")
    leading: list[Line] = []
    for number, line, flaw in islice(lines, LEADING_LINES):
        if not leading:
            refuse_web_page(line, file, "frames")
        leading.append((number, line, flaw))
        if line.strip() in ("{", "[") or line.lstrip().startswith("[{"):
            raise InputError("this is one JSON document; write each frame on a line of its own", file, number)
        if line.lstrip().startswith("{"):
            yield from _json_frames(chain(leading, lines), schema)
            return
        if header := _header(line, flaw, file, number, schema):
            yield from Table(header, schema).frames(_rows(lines, header, file, schema))
            return
    if not leading:
        raise InputError("there are no frames in it", file)
    number, line, _ = leading[0]
    raise InputError(
        f"this is neither JSON Lines nor CSV with the columns 'frame' and 'id'; it starts with {excerpt(line.strip())}",
        file,
        number,
    )


def _json_frames(lines: Iterator[Line], schema: Schema) -> Iterator[tuple[int, Frame | BadFrame]]:
    for number, line, flaw in lines:
        yield number, BadFrame(None, None, flaw) if flaw else schema.frame(line.rstrip("\n"))


def _header(line: str, flaw: str, file: str, number: int, schema: Schema) -> Header | None:
    try:
        return read_header(line.rstrip("\n"), schema)
    except InputError as error:
        raise InputError(flaw or error.cause, file, number) from None


def _rows(lines: Iterator[Line], header: Header, file: str, schema: Schema) -> Iterator[Line]:
    for number, line, flaw in lines:
        if "frame" in line.lower() and _header(line, flaw, file, number, schema) not in (None, header):
            raise InputError("this header differs from the first; give each table a file of its own", file, number)
        if not flaw and is_cut_off(line, header.delimiter, header.columns):
            flaw = CUT_OFF
        yield number, line.rstrip("\n"), flaw
