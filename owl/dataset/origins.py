"""Tells which file an axiom came from, and words it for a diagnostic."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from elc.base.diagnostics import Diagnostic
from elc.owl.axioms import Axiom
from elc.owl.document import Document

# The id, kind, IRI, local name and label of each entity.
Entities = Iterable[tuple[int, str, str, str, str | None]]


def places_of(document: Document, axioms: Sequence[Axiom]) -> list[int]:
    """Where these members of `document.axioms` stand, by identity, which spares hashing every tree of the document."""
    wanted = set(map(id, axioms))
    return [place for place, key in enumerate(map(id, document.axioms)) if key in wanted]


def files_of(document: Document, axioms: Sequence[Axiom]) -> list[str]:
    """For each of these members of `document.axioms` the first file that states it, or "" if a question added it."""
    if not axioms:
        return []
    places = {id(document.axioms[place]): place for place in places_of(document, axioms)}
    ends, files = [end for _, end in document.files], [*(file for file, _ in document.files), ""]
    return [files[bisect_right(ends, places.get(id(axiom), len(document.axioms)))] for axiom in axioms]


def described(document: Document, entities: Entities, reported: Sequence[tuple[Axiom, Diagnostic]]) -> list[Diagnostic]:
    """The readers' diagnostics and those reported about axioms, each once, with `file` and `statement` filled in."""
    found = [*document.diagnostics, *(diagnostic for _, diagnostic in reported)]
    # A document without files is a selection of axioms, such as a proof compiles by the hundred.
    if found and document.files:
        from elc.owl.syntax.manchester.writer import manchester, short_names

        name = short_names(entity[2:] for entity in entities)
        found = [replace(item, statement=_shortened(item.axiom, name)) for item in document.diagnostics]
        for (axiom, item), file in zip(reported, files_of(document, [axiom for axiom, _ in reported]), strict=True):
            found.append(replace(item, file=file, statement=manchester(axiom, name)) if file else item)
    return list(dict.fromkeys(found))


def _shortened(text: str, name: Callable[[str], str]) -> str:
    """What a reader could not use is no axiom, so it keeps its form and only the IRIs are replaced."""
    return re.sub(r""""(?:[^"\\]|\\.)*+"|<([^<>\s]+)>""", lambda found: name(found[1]) if found[1] else found[0], text)
