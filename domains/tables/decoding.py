"""From bytes to text: a whole file at once, or a stream line by line."""

import codecs
import gzip
import io
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

from elc.base.errors import InputError
from elc.owl.files.pages import refuse_web_page
from elc.owl.files.source import GZIP, check_size, encoding_of, make_source

LONGEST_LINE = 1 << 24

# Its number, its text with the line end, and its flaw, if any.
Line: TypeAlias = tuple[int, str, str]

# Files that were joined each bring their own.
_BYTE_ORDER_MARK = "\ufeff"
_END_OF_FILE = "\x1a"


def read_text(stored: bytes, path: Path, encoding: str | None) -> str:
    text = _decoded(stored, path, encoding).replace(_BYTE_ORDER_MARK, "").rstrip(_END_OF_FILE)
    refuse_web_page(text, path, "a table")
    if not text.strip():
        raise InputError("the file is empty; it needs a header, and rows under it", path)
    if (at := text.find("\0")) >= 0:
        raise InputError("there are zero bytes here; the file seems to be damaged", path, text.count("\n", 0, at) + 1)
    return text


def _decoded(stored: bytes, path: Path, encoding: str | None) -> str:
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


def read_lines(stream: io.BufferedReader, file: str, content: str) -> Iterator[Line]:
    """Each line that is not blank, as soon as it has arrived. `content` is what a message calls the lines."""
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
                if (line := line.lstrip(_BYTE_ORDER_MARK).rstrip(_END_OF_FILE)).strip() not in ("", _END_OF_FILE):
                    yield number, line, flaw
        finally:
            # The stream is the caller's to close.
            if not stream.closed:
                text.detach()
    except (OSError, EOFError, zlib.error, UnicodeError) as error:
        raise InputError(f"the {content} cannot be read to their end: {error}", file) from None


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
