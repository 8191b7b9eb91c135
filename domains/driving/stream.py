"""Reads frames from JSON Lines or CSV, each as soon as it has arrived."""

import csv
import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any, TypeAlias

from elc.base.errors import InputError
from elc.domains.driving.frame import BadFrame, Frame
from elc.domains.driving.schema import Schema
from elc.domains.driving.table import Header, Table, read_header
from elc.owl.files.assembly import excerpt
from elc.owl.files.pages import refuse_web_page
from elc.owl.files.source import GZIP, check_size, encoding_of

# How many lines of titles, or of damaged JSON, may come before the format shows.
LEADING_LINES = 20
LONGEST_LINE = 1 << 24

_Line: TypeAlias = tuple[int, str, str]


def read_frames(stream: io.BufferedReader, file: str, schema: Schema) -> Iterator[tuple[int, Frame | BadFrame]]:
    """Each frame with its line. What would spoil every frame raises InputError before the first."""
    lines = _lines(stream, file)
    leading: list[_Line] = []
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


def _json_frames(lines: Iterator[_Line], schema: Schema) -> Iterator[tuple[int, Frame | BadFrame]]:
    for number, line, flaw in lines:
        yield number, BadFrame(None, None, flaw) if flaw else schema.frame(line.rstrip("\n"))


def _header(line: str, flaw: str, file: str, number: int, schema: Schema) -> Header | None:
    try:
        return read_header(line.rstrip("\n"), schema)
    except InputError as error:
        raise InputError(flaw or error.cause, file, number) from None


def _rows(lines: Iterator[_Line], header: Header, file: str, schema: Schema) -> Iterator[_Line]:
    for number, line, flaw in lines:
        if "frame" in line.lower() and _header(line, flaw, file, number, schema) not in (None, header):
            raise InputError("this header differs from the first; give each table a file of its own", file, number)
        if not flaw and not line.endswith("\n"):
            with suppress(csv.Error):
                cells = next(csv.reader([line], delimiter=header.delimiter, skipinitialspace=True))
                if any(header.columns[len(cells) :]):
                    flaw = "the last row is short and has no line end; the file seems to be cut off"
        yield number, line.rstrip("\n"), flaw


class _Unpacked(io.RawIOBase):
    """Only a compressed stream has a limit on its size, since a plain one may be meant never to end."""

    def __init__(self, stream: io.BufferedReader, file: str) -> None:
        self._gzip, self._file = gzip.GzipFile(fileobj=stream), file

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._gzip.readinto1(buffer)
        check_size(self._gzip.tell(), self._file)
        return count


def _lines(stream: io.BufferedReader, file: str) -> Iterator[_Line]:
    """The number, the text with its line end, and the flaw, if any, of each line that is not blank."""
    try:
        binary = io.BufferedReader(_Unpacked(stream, file)) if stream.peek(2).startswith(GZIP) else stream
        encoding = encoding_of(binary.peek(4)[:4])
        text = io.TextIOWrapper(binary, encoding, "replace")
        try:
            for number, line in enumerate(iter(lambda: text.readline(LONGEST_LINE), ""), 1):
                flaw = ""
                if len(rest := line) == LONGEST_LINE:
                    flaw = f"the line is longer than {LONGEST_LINE:,} characters"
                    while rest and not rest.endswith("\n"):
                        rest = text.readline(LONGEST_LINE)
                elif "\ufffd" in line:
                    flaw = f"the line is not valid {encoding.upper()}; save the file as UTF-8"
                # Files that were joined each bring their byte-order mark.
                if (line := line.lstrip("\ufeff").rstrip("\x1a")).strip() not in ("", "\x1a"):
                    yield number, line, flaw
        finally:
            # The stream is the caller's to close.
            if not stream.closed:
                text.detach()
    except (OSError, EOFError, zlib.error, UnicodeError) as error:
        raise InputError(f"the frames cannot be read to their end: {error}", file) from None
