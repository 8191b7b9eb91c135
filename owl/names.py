"""How an entity is shown to people."""

import re
from collections.abc import Sequence

from elc.owl.expressions import Literal
from elc.owl.vocabulary import OBO

OBO_ID = re.compile(re.escape(OBO) + r"([A-Za-z][A-Za-z0-9]*(?:_[A-Za-z]+)*(?=_\d)|[A-Za-z][A-Za-z0-9]*)_([^/#]+)")


def local_name(iri: str) -> str:
    """
    >>> local_name("http://purl.obolibrary.org/obo/GO_0008150"), local_name("http://example.org/menu#Dal")
    ('GO:0008150', 'Dal')
    """
    if iri.startswith(OBO) and (match := OBO_ID.fullmatch(iri)):
        return f"{match[1]}:{match[2]}"
    if "#" in iri:
        return iri.rpartition("#")[2] or iri
    return iri.rstrip("/").rpartition("/" if "/" in iri else ":")[2] or iri


def best_label(labels: Sequence[Literal]) -> str:
    """English, or else without a language, or else the first in alphabetical order."""
    if len(labels) == 1:
        return labels[0].lexical
    return min(labels, key=lambda label: (label.language.split("-")[0] != "en", label.language, label.lexical)).lexical
