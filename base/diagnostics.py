"""What elc reports about input that it ignored or used only in part."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum


class Severity(StrEnum):
    WARNING = "warning"  # Entailments may be missing, so the dataset is not complete.
    INFO = "info"  # Nothing that follows from the input is lost.


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """`code` is stable; see docs/reference/diagnostics.md. `axiom` is the text of the axiom, rule, triple or line.

    `file` is where that was read, and `statement` is the same with labels or short names for IRIs. Each may be empty.
    """

    code: str
    message: str
    axiom: str = ""
    severity: Severity = Severity.WARNING
    file: str = ""
    statement: str = ""


def from_rows(rows: Iterable[Sequence[str]]) -> list[Diagnostic]:
    """Each row has the fields in their order. The archives of warehouse formats 1 and 2 end with the severity."""
    return [Diagnostic(code, message, axiom, Severity(level), *rest) for code, message, axiom, level, *rest in rows]


def tell(remarks: Sequence[Diagnostic], notify: Callable[[Diagnostic], None] | None) -> None:
    for remark in remarks:
        if notify:
            notify(remark)
        elif remark.severity == Severity.WARNING:
            warnings.warn(remark.message, stacklevel=3)
