"""Prefixed names, within what every syntax and every reader accepts."""

import re
from collections.abc import Callable, Collection, Mapping
from functools import cache

from elc.owl.vocabulary import OBO, OWL, RDF, RDFS, SWRL, XSD

OBO_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"
STANDARD = {"owl": OWL, "rdf": RDF, "rdfs": RDFS, "xsd": XSD, "swrl": SWRL}
_CUSTOMARY = {"obo": OBO, "oboInOwl": OBO_IN_OWL}
_PREFIX = re.compile(r"(?![Xx][Mm][Ll])(?:[A-Za-z][A-Za-z0-9_-]*)?")
_NAMESPACE = re.compile(
    r"(?!http://www\.w3\.org/(?:XML/1998|2000/xmlns))[A-Za-z][A-Za-z0-9+.-]*:[\w!#$%&()*+,./:;=?@~-]*"
)
_LOCAL = re.compile(r"[A-Za-z_][A-Za-z0-9_-]*")


def usable_prefixes(given: Mapping[str, str], entities: Collection[str]) -> dict[str, str]:
    """The standard prefixes, and those of the document that are well formed and do not redefine them."""
    own = {name: iri for name, iri in given.items() if _PREFIX.fullmatch(name) and _NAMESPACE.fullmatch(iri)}
    for name, namespace in _CUSTOMARY.items():
        if namespace not in own.values() and any(iri.startswith(namespace) for iri in entities):
            own.setdefault(name, namespace)
    own = {name: namespace for name, namespace in own.items() if namespace not in STANDARD.values()}
    return dict(sorted((own | STANDARD).items()))


def abbreviation(prefixes: Mapping[str, str], iri: str, local: re.Pattern[str] = _LOCAL) -> str | None:
    """With the longest namespace that leaves a `local` part.

    >>> abbreviation({"a": "urn:x:", "b": "urn:x:y_"}, "urn:x:y_z")
    'b:z'
    """
    fitting = [
        (-len(namespace), name)
        for name, namespace in prefixes.items()
        if iri.startswith(namespace) and local.fullmatch(iri, len(namespace))
    ]
    if not fitting:
        return None
    name = min(fitting)[1]
    return f"{name}:{iri[len(prefixes[name]) :]}"


def namer(prefixes: Mapping[str, str], in_full: Callable[[str], str]) -> Callable[[str], str]:
    return cache(lambda iri: abbreviation(prefixes, iri) or in_full(iri))
