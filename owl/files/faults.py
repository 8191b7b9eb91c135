"""Words the faults of input, with their places, and bounds its nesting."""

import sys

from elc.base.errors import InputError, InputLimitError
from elc.base.limits import limit

# Later passes recurse over expressions, partly through C. This many levels fit into a stack of 8 MB.
DEEPEST = 2000
_FRAMES_PER_LEVEL = 12


class Malformed(Exception):
    """The cause of an InputError, raised where its place in the file is not known."""


def error_at(cause: str, file: str | None, text: str, offset: int, kind: type[InputError] = InputError) -> InputError:
    return kind(cause, file, text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))


def max_nesting() -> int:
    """The levels that an expression may have. Raises Python's recursion limit to what later passes need for them."""
    levels = min(limit("ELC_MAX_NESTING"), DEEPEST)
    if sys.getrecursionlimit() < (frames := 1000 + _FRAMES_PER_LEVEL * levels):
        sys.setrecursionlimit(frames)
    return levels


def too_deep(levels: int) -> str:
    """The cause of the InputLimitError for an expression past `max_nesting`."""
    advice = "raise ELC_MAX_NESTING to allow more" if levels < DEEPEST else "ELC_MAX_NESTING cannot allow more"
    return f"expressions are nested more than {levels} deep; {advice}"


def too_deep_at(file: str | None, text: str, offset: int) -> InputError:
    return error_at(too_deep(max_nesting()), file, text, offset, InputLimitError)


def excerpt(text: str) -> str:
    """Quotes a piece of input for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
