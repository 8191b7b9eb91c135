"""The text of a cell, without the differences that its author cannot see or does not mean."""

import re
import unicodedata

from elc.owl.lexicon import composed

_SUMMARIES = ("total", "grand total", "sum", "average")


def visible(text: str) -> str:
    """Without the marks that nobody sees, but with the joiners that some scripts need."""
    return re.sub(r"\x1b\[[\d;]*m|[\0-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]", "", text)


def narrow(text: str) -> str:
    """With plain spaces, and no full-width forms. A raised digit stays raised, since 12² is not 122."""
    forms = ("<wide>", "<noBreak>", "<compat>", "<small>")
    return "".join(
        unicodedata.normalize("NFKC", char) if unicodedata.decomposition(char).startswith(forms) else char
        for char in unicodedata.normalize("NFC", text)
    )


def folded(text: str) -> str:
    """The form in which nominal values, headings and the names of a table's items are compared."""
    return " ".join(composed(text).split()).lower()


def is_summary(name: str) -> bool:
    """Whether a row of this name is likely to sum up the others."""
    return name.lower().rstrip(":") in _SUMMARIES
