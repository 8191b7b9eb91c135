"""Finds the entity that a name in a rule or a frame stands for."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from elc.base.errors import InputError
from elc.owl.axioms import Kind
from elc.owl.document import Document
from elc.owl.names import local_name
from elc.owl.signature import signature
from elc.owl.vocabulary import NOTHING, PREFIXES, THING


class Lexicon:
    """The entities that some documents declare or use."""

    def __init__(self, documents: Iterable[Document]) -> None:
        self.kinds: dict[str, set[Kind]] = {}
        self.namespaces: dict[str, set[str]] = defaultdict(set, {name: {iri} for name, iri in PREFIXES.items()})
        self._names: dict[str, set[str]] = defaultdict(set)
        self._labels: dict[str, set[str]] = defaultdict(set)
        self._folded: dict[str, set[str]] = defaultdict(set)
        for document in documents:
            for prefix, namespace in document.prefixes.items():
                self.namespaces[prefix].add(namespace)
            for kind, iris in document.declared.items():
                for iri in iris:
                    self.add(kind, iri)
            for kind, iri in signature(tuple(document.axioms)):
                self.add(kind, iri)
            for iri, labels in document.labels.items():
                for label in labels:
                    self._labels[composed(label.lexical)].add(iri)
                    self._folded[_fold(label.lexical)].add(iri)

    def add(self, kind: Kind, iri: str) -> None:
        if iri not in self.kinds and not iri.startswith("_:"):
            self.kinds[iri], name = set(), composed(local_name(iri))
            self._names[name].add(iri)
            self._folded[_fold(name)].add(iri)
        self.kinds.get(iri, set()).add(kind)

    def identified(self, name: str, kinds: Collection[Kind]) -> str | None:
        """The entity with this IRI, CURIE or local name."""
        return self._only(name, kinds, self._identifiers(name))

    def labelled(self, label: str, kinds: Collection[Kind]) -> str | None:
        return self._only(label, kinds, [self._labels.get(composed(label), ())])

    def resembled(self, name: str, kinds: Collection[Kind]) -> str | None:
        """The entity whose local name or label differs from this one only in letter case and spacing."""
        return self._only(name, kinds, [self._folded.get(_fold(name), ())])

    def find(self, name: str, kinds: Collection[Kind]) -> str | None:
        return self.identified(name, kinds) or self.labelled(name, kinds) or self.resembled(name, kinds)

    def class_named(self, name: str) -> str:
        """For a name that a person typed, which must be that of a class."""
        name = name.strip()
        name = name[1:-1] if name[:1] + name[-1:] in ("''", '""') else name
        if (iri := self.find(name, [Kind.CLASS])) in (THING, NOTHING):
            raise InputError(f"'{name}' is built in; name a class of the ontology")
        if iri:
            return iri
        raise InputError(f"there is no class '{name}'{did_you_mean(name, self.spellings([Kind.CLASS]))}")

    def spellings(self, kinds: Collection[Kind]) -> Iterator[str]:
        """The local names and labels of the entities of these kinds."""
        for table in (self._names, self._labels):
            yield from (text for text, iris in table.items() if self._of_kinds(iris, kinds))

    def _identifiers(self, name: str) -> Iterator[Iterable[str]]:
        yield [name[1:-1] if name[:1] + name[-1:] == "<>" else name]
        prefix, colon, local = name.partition(":")
        if colon:
            yield [namespace + local for namespace in self.namespaces.get(prefix, ())]
        yield self._names.get(composed(name), ())
        if colon and prefix not in self.namespaces:
            # Protégé makes up a prefix where the file has none: from the ontology's name, or `autogen` and a number.
            iris = self._names.get(local, ())
            yield [iri for iri in iris if re.fullmatch(r"autogen\d+", prefix) or prefix in _short_names(iri, local)]

    def _of_kinds(self, iris: Iterable[str], kinds: Collection[Kind]) -> list[str]:
        return sorted(iri for iri in iris if not self.kinds.get(iri, set()).isdisjoint(kinds))

    def _only(self, name: str, kinds: Collection[Kind], ranks: Iterable[Iterable[str]]) -> str | None:
        for iris in ranks:
            if len(found := self._of_kinds(iris, kinds)) > 1:
                raise InputError(f"'{name}' is ambiguous; write " + " or ".join(f"<{iri}>" for iri in found))
            if found:
                return found[0]
        return None


def did_you_mean(name: str, spellings: Iterable[str]) -> str:
    """The end of a message about an unknown name.

    >>> did_you_mean("Cra", ["Car", "Lane"])
    '; did you mean Car?'
    """
    known = {text.lower(): text for text in sorted(spellings, reverse=True)}
    close = [known[text] for text in difflib.get_close_matches(name.lower(), known, 5, 0.6)]
    return f"; did you mean {', '.join(close)}?" if close else ""


def composed(text: str) -> str:
    """Some systems store an accent apart from its letter, which nobody can see."""
    return unicodedata.normalize("NFC", text)


def _fold(text: str) -> str:
    return re.sub(r"[\s_-]+", "", composed(text).casefold())


def _short_names(iri: str, local: str) -> tuple[str, str]:
    name = local_name(iri.removesuffix(local).rstrip("#/"))
    return name, name.partition(".")[0]
