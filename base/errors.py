"""Every error that elc raises on purpose."""

import errno
import os
from os import PathLike
from pathlib import Path


class ElcError(Exception):
    """An error whose message is written for the user."""


class EngineError(ElcError):
    """An engine or the storage under it failed."""


class LimitError(ElcError):
    """A stated limit was reached."""


class ProgramError(ElcError):
    """A Datalog program is not well formed."""


def is_full(error: BaseException) -> bool:
    """Whether a write failed for lack of space. DuckDB gives only the system's words for it."""
    return any(os.strerror(number) in str(error) for number in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG))


def no_scratch_space(folder: Path) -> EngineError:
    return EngineError(
        f"{folder.parent}: there is no room for the scratch files; free some space, or name another folder in TMPDIR"
    )


def out_of_memory(engine: str) -> EngineError:
    advice = "free some memory or space in TMPDIR" if engine == "duckdb" else "--engine duckdb can spill to disk"
    return EngineError(f"the run on {engine} ran out of memory; {advice}")


class InputError(ElcError):
    """Bad input or bad usage. The message names the file, the place and the cause."""

    def __init__(
        self, cause: str, file: str | PathLike[str] | None = None, line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(cause, file, line, column)
        self.cause, self.file, self.line, self.column = cause, file, line, column

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


class InputLimitError(InputError, LimitError):
    """Input past a stated limit. The message also names the variable that raises the limit."""
