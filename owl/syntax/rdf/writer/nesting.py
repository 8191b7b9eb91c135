"""Arranges triples as the trees that Turtle and RDF/XML show.

The serialisers of rdflib and pyoxigraph are not used: they refuse the ill-formed IRIs that published ontologies hold,
rdflib needs the whole graph in memory, and pyoxigraph nests nothing.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from elc.base.errors import InputError
from elc.owl.expressions import Literal, is_anonymous
from elc.owl.files.faults import excerpt
from elc.owl.syntax.rdf import vocabulary as v
from elc.owl.syntax.rdf.triples import Node, Term, Triple

# A deeper node is written apart, under a label, which spares the stack of the writer and of whatever reads it.
MAX_DEPTH = 20
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")


@dataclass(frozen=True, slots=True)
class Description:
    """`subject` is None for a blank node that needs no label."""

    subject: Node | None
    pairs: list[tuple[str, "Value"]]


Value: TypeAlias = "Term | Description | list[Value]"


def nested(triples: Sequence[Triple], *, literals_in_lists: bool) -> Iterator[Description]:
    about: defaultdict[Node, list[tuple[str, Term]]] = defaultdict(list)
    for subject, predicate, value in triples:
        about[subject].append((predicate, value))
    uses = Counter(value for _, _, value in triples if isinstance(value, int))
    roots = sorted((node for node in about if uses.get(node) != 1), key=lambda node: isinstance(node, int))  # type: ignore[arg-type]

    def members(cell: Term) -> list[Term] | None:
        found = []
        while isinstance(cell, int) and uses[cell] == 1:
            match about[cell]:
                case [(v.FIRST, first), (v.REST, cell)] if literals_in_lists or not isinstance(first, Literal):
                    found.append(first)
                case _:
                    return None
        return found if cell == v.NIL else None

    def inline(term: Term, depth: int) -> Value:
        if not isinstance(term, int) or uses[term] != 1:
            return term
        if depth >= MAX_DEPTH:
            roots.append(term)
            return term
        if items := members(term):
            return [inline(item, depth + 1) for item in items]
        return Description(None, [(key, inline(value, depth + 1)) for key, value in about[term]])

    for node in roots:
        is_needed = isinstance(node, str) or node in uses
        yield Description(node if is_needed else None, [(key, inline(value, 0)) for key, value in about[node]])


def labeller() -> Callable[[Node], str | None]:
    """Gives a blank node or an anonymous individual a label that any syntax admits, and an IRI None."""
    individuals: dict[str, int] = {}

    def label(node: Node) -> str | None:
        if isinstance(node, int):
            return f"b{node}"
        return f"i{individuals.setdefault(node, len(individuals) + 1)}" if is_anonymous(node) else None

    return label


def absolute(iri: str) -> str:
    if not _SCHEME.match(iri):
        raise InputError(f"the IRI {excerpt(iri)} is relative, so RDF would change it; export to .ofn")
    return iri
