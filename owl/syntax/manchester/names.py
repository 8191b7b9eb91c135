"""Resolves the names in a Manchester syntax file."""

from collections.abc import Iterable, Mapping, Set
from sys import intern

from elc.owl import vocabulary
from elc.owl.axioms import Kind
from elc.owl.document import Document
from elc.owl.files.faults import Malformed, excerpt
from elc.owl.syntax.assembly import PREDEFINED_PREFIXES, expand
from elc.owl.vocabulary import OWL, RDF, XSD

_BARE_DATATYPES = ("integer", "decimal", "float", "string", "double", "int", "long", "boolean", "dateTime")
_BARE_NAMES = {"Thing": vocabulary.THING, "Nothing": vocabulary.NOTHING, "Literal": vocabulary.LITERAL} | {
    name: XSD + name for name in _BARE_DATATYPES
}
_BUILT_IN = {
    Kind.CLASS: {vocabulary.THING, vocabulary.NOTHING},
    Kind.OBJECT_PROPERTY: {vocabulary.TOP_OBJECT_PROPERTY, vocabulary.BOTTOM_OBJECT_PROPERTY},
    Kind.DATA_PROPERTY: {vocabulary.TOP_DATA_PROPERTY, vocabulary.BOTTOM_DATA_PROPERTY},
    Kind.DATATYPE: {
        *(vocabulary.LITERAL, vocabulary.PLAIN_LITERAL, vocabulary.LANG_STRING),
        *(RDF + "XMLLiteral", RDF + "HTML", OWL + "real", OWL + "rational"),
    },
}


class FileNames:
    """The Resolver for a file with this header. Each of `declarations` gives entities by their kind."""

    def __init__(self, header: Document, declarations: Iterable[Mapping[Kind, Set[str]]] = ()) -> None:
        self._prefixes = {**PREDEFINED_PREFIXES, **header.prefixes}
        if header.iri:
            self._prefixes.setdefault("", header.iri if header.iri.endswith(("#", "/")) else header.iri + "#")
        self.namespace = self._prefixes.get("", "")
        self._entities = [pair for declared in (_BUILT_IN, *declarations) for pair in declared.items() if pair[1]]
        self._iris: dict[str, str] = {}
        self._kinds: dict[str, frozenset[Kind]] = {}

    def iri(self, name: str) -> str:
        if name not in self._iris:
            self._iris[name] = intern(self._expanded(name))
        return self._iris[name]

    def kinds(self, iri: str) -> Set[Kind]:
        if iri not in self._kinds:
            kinds = [kind for kind, entities in self._entities if iri in entities]
            self._kinds[iri] = frozenset([Kind.DATATYPE] if iri.startswith(XSD) and not kinds else kinds)
        return self._kinds[iri]

    def framed(self, name: str, kind: Kind) -> str | None:
        """The IRI of a bare word such as `string`, where a frame of this kind takes it from its built-in meaning."""
        if name in _BARE_NAMES and kind not in self.kinds(_BARE_NAMES[name]) and "" in self._prefixes:
            return intern(self._prefixes[""] + name)
        return None

    def _expanded(self, name: str) -> str:
        if name[0] == "<":
            return name[1:-1]
        if name[0] == "'":
            raise Malformed(f"the label {excerpt(name[1:-1])} cannot stand for a name in a file")
        if name.startswith("_:"):
            return name
        if name in _BARE_NAMES and not ("" in self._prefixes and self.kinds(self._prefixes[""] + name)):
            return _BARE_NAMES[name]
        return expand(name, self._prefixes)
