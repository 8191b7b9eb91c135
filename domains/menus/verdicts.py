"""A diner's wishes, and the three answers to them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, TypeAlias

Truth: TypeAlias = Literal["yes", "no", "unknown"]


@dataclass(frozen=True, slots=True)
class Wishes:
    diets: Sequence[str]
    without: Sequence[str]
    allow_traces: bool
    max_price: Decimal | None
    max_spiciness: str | None


@dataclass(frozen=True, slots=True)
class Verdict:
    """`missing` tells what leaves the answer unknown."""

    answer: Truth
    missing: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Judged:
    iri: str
    price: float | None
    verdict: Verdict


def all_of(verdicts: Iterable[Verdict]) -> Verdict:
    """One `no` settles it, whatever else is unknown."""
    found = list(verdicts)
    answers = {verdict.answer for verdict in found}
    if "no" in answers:
        return Verdict("no")
    missing = sorted({gap for verdict in found for gap in verdict.missing})
    return Verdict("unknown" if "unknown" in answers else "yes", tuple(missing))


def at_most(values: Iterable[float | None], most: float, missing: str) -> Verdict:
    """Of a dish with several prices, it is known only if they agree."""
    within = {value <= most for value in values if value is not None}
    return Verdict("yes" if True in within else "no") if len(within) == 1 else Verdict("unknown", (missing,))
