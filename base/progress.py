"""How long work tells a caller where it stands."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str], None]


def silent(stage: str) -> None:
    """The progress of a caller who does not want to hear of it."""
