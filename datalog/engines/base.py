"""What the driver needs of an engine."""

from typing import Protocol

from elc.base.errors import LimitError
from elc.datalog.tree import Facts, Row

# Up to this limit on rows, DuckDB and Soufflé do extra work to stop early. Above it, that work would slow real runs.
LOW_LIMIT = 100_000_000


def too_many_rows(most: int, what: str = "derives more than") -> LimitError:
    return LimitError(
        f"reasoning {what} {most:,} facts (ELC_MAX_FACTS); "
        "look for a rule whose atoms share no variable, or set that variable higher"
    )


class Outgrown(Exception):
    """The program derives more rows than the engine was chosen for."""


class Evaluation(Protocol):
    """One program on one engine. Rows are derived when they are asked for, from all the facts added until then."""

    def add(self, facts: Facts) -> None:
        """Adds rows to input relations. Those of a relation that the program lacks are of no use to it."""

    def rows(self, relation: str) -> list[Row]:
        """The rows of an output relation."""

    def query(self, relation: str) -> str:
        """The same rows, as a query for the DuckDB connection that the evaluation was started with."""

    def release(self) -> None:
        """Frees the memory that the rows take. Nothing may be asked afterwards."""
