"""The frames of a drive and their decisions, on disk until they are in the warehouse."""

import json
import os
from collections.abc import Iterator, Mapping
from threading import Lock
from typing import BinaryIO

from elc.base.errors import EngineError
from elc.domains.driving.decide import Findings
from elc.domains.driving.frame import BadFrame, Frame
from elc.owl.expressions import Literal
from elc.owl.values.literals import Value, literal_of, number_of, value_of

# Small enough that to handle one does not hold up the thread that decides frames.
BATCH_BYTES = 1 << 20


class Spool:
    """A line of JSON for each frame, in the shape that store.sql reads. `names` tells how IRIs are shown.

    One thread may add while another reads. The first `size` bytes are whole lines, even on a full disk.
    """

    def __init__(self, file: BinaryIO, names: Mapping[str, str]) -> None:
        self.file, self.names, self.frames, self.size = file, names, 0, 0
        self._lock = Lock()

    def add(
        self, line: int, frame: Frame | BadFrame, status: str, found: Findings | None = None, error: str | None = None
    ) -> None:
        self.frames += 1
        record = {
            "position": self.frames,
            "scenario": frame.scenario,
            "frame": None if frame.label is None else str(frame.label),
            "line": line,
            "status": status,
            "error": error,
            "rules": found.rules if found else [],
            "diagnostics": [item.message for item in found.diagnostics] if found else [],
            "stated": self._stated(frame) if isinstance(frame, Frame) else [],
            "decided": _rows(found.types, found.links, [(s, p, v, literal_of(v)) for s, p, v in found.values])
            if found
            else [],
        }
        rest = text = json.dumps(record).encode() + b"\n"
        try:
            with self._lock:
                while rest:
                    rest = rest[self.file.write(rest) :]
        except OSError as error:
            raise EngineError(
                f"the frames cannot be kept for the warehouse: {error.strerror}; free some space, or use --no-store"
            ) from error
        self.size += len(text)

    def batches(self, start: int, end: int) -> Iterator[str]:
        """The lines between two earlier sizes, as JSON lists."""
        rest = b""
        for offset in range(start, end, BATCH_BYTES):
            with self._lock:
                self.file.seek(offset)
                block = self.file.read(min(BATCH_BYTES, end - offset))
                self.file.seek(0, os.SEEK_END)
            whole, _, rest = (rest + block).rpartition(b"\n")
            if whole:
                yield "[" + whole.replace(b"\n", b",").decode() + "]"

    def _stated(self, frame: Frame) -> list[tuple[object, ...]]:
        def name(iri: str) -> str:
            return frame.new.get(iri) or self.names[iri]

        values = {(name(x), name(property), value_of(literal)): literal for x, property, literal in frame.values}
        return _rows(
            [(name(x), name(concept)) for x, concept in dict.fromkeys(frame.types)],
            [(name(x), name(property), name(y)) for x, property, y in dict.fromkeys(frame.links)],
            [(*fact, literal) for fact, literal in values.items()],
        )


def _rows(
    types: list[tuple[str, str]], links: list[tuple[str, str, str]], values: list[tuple[str, str, Value, Literal]]
) -> list[tuple[object, ...]]:
    rows: list[tuple[object, ...]] = [
        *types,
        *((subject, None, property, target) for subject, property, target in links),
    ]
    for subject, property, value, literal in values:
        number = None if (nearest := number_of(value)) is None else repr(nearest)
        rows.append(
            (subject, None, property, None, literal.lexical, number, literal.datatype, literal.language or None)
        )
    return rows
