"""Turns OBO identifiers into IRIs, by section 5.9 of the OBO 1.4 specification as the OWL API applies it."""

import re
from collections.abc import Sequence
from sys import intern
from urllib.parse import quote

from elc.owl.files.faults import Malformed, excerpt
from elc.owl.vocabulary import OBO, PREFIXES

_UNESCAPED_MARK = re.compile(r'(?<!\\)["{]')
_URL_SCHEMES = ("http", "https", "ftp", "urn")


class Names(dict[str, str]):
    """Maps an identifier to its IRI. Fill in the attributes before the first look-up."""

    def __init__(self) -> None:
        self.ontology = "TEMP"
        self.idspaces = {prefix: PREFIXES[prefix] for prefix in ("owl", "rdf", "rdfs", "xsd")}
        self.shorthands: dict[str, str] = {}
        self.relation_aliases: dict[str, str] = {}

    def define_relation(self, id: str, xrefs: Sequence[str]) -> None:
        """A Typedef takes its IRI from an xref if its own id has no prefix, or if the xref is in the RO id space."""
        xrefs = [xref for xref in xrefs if xref != id]
        if xrefs and ":" not in id:
            preferred = [xref for xref in xrefs if xref.startswith(("RO", "BFO"))]
            self.shorthands[id] = preferred[-1] if preferred else xrefs[0]
        if in_ro := [xref for xref in xrefs if xref.startswith("RO:")]:
            self.relation_aliases[id] = in_ro[0]

    def relation(self, id: str) -> str:
        return self[self.relation_aliases.get(id, id)]

    def __missing__(self, id: str) -> str:
        prefix, colon, local = id.partition(":")
        if not colon and id in self.shorthands:
            prefix, colon, local = self.shorthands[id].partition(":")
        if not colon:
            iri = f"{OBO}{self.ontology}#{_escaped(prefix)}"
        elif prefix in self.idspaces:
            iri = self.idspaces[prefix] + local
        elif prefix in _URL_SCHEMES:
            iri = f"{prefix}:{local}"
        else:
            iri = f"{OBO}{prefix}{'#_' if '_' in local else '_'}{_escaped(local)}"
        self[id] = iri = intern(iri)
        return iri


def check_identifiers(tag: str, words: Sequence[str], counts: Sequence[int]) -> None:
    if len(words) not in counts or any(map(_UNESCAPED_MARK.search, words)):
        wanted = " or ".join(map(str, counts)) + (" identifier" if counts[-1] == 1 else " identifiers")
        raise Malformed(f"{tag} takes {wanted}, but is given {excerpt(' '.join(words))}")


def _escaped(local: str) -> str:
    if local.isascii() and local.isalnum():
        return local
    return quote(local, safe="*", errors="replace").replace("~", "%7E")
