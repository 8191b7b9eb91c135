"""Checks of the arguments that many calls take."""

import re
import sys
import unicodedata
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TypeAlias, get_args

from elc.base.errors import InputError

StrPath: TypeAlias = str | PathLike[str]
DATASET_NAME = r"\w[\w.-]*"


def check_choice(name: str, value: str, choices: object) -> None:
    if value not in get_args(choices):
        raise InputError(f"{name} must be one of {', '.join(get_args(choices))}, not {value!r}")


def checked_effort(effort: float) -> float:
    """In one form for each number, so that 2 and 2.0, or 0 and -0.0, give the same key."""
    if isinstance(effort, bool) or not isinstance(effort, Real) or not 0 <= effort <= sys.float_info.max:
        raise InputError(f"effort must be a finite number, 0 or more, not {effort!r}")
    return abs(float(effort))


def check_name(name: str, file: Path | None = None) -> str:
    """A dataset's name is also that of its files in the build folder."""
    # The vowels of scripts such as Devanagari and Thai are marks, which \w lacks.
    letters = name[:1] + "".join(char for char in name[1:] if unicodedata.category(char)[0] != "M")
    if not re.fullmatch(DATASET_NAME, letters):
        raise InputError(f"'{name}' cannot name a dataset; use letters, digits, '_', '-' and '.'", file)
    return name
