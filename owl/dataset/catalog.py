"""OASIS XML catalogs, which map the IRI of an import to where the ontology is."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote, urljoin, urlsplit
from xml.parsers import expat

from elc.base.errors import InputError
from elc.owl.files.detect import is_html
from elc.owl.files.source import read_source
from elc.owl.files.xml import check_xml, without_declaration

CATALOG_NAME = "catalog-v001.xml"


@dataclass(slots=True)
class Catalog:
    """Each entry is a name or the start of one, and an absolute IRI."""

    digest: str
    exact: list[tuple[str, str]] = field(default_factory=list)
    rewrites: list[tuple[str, str]] = field(default_factory=list)
    following: list[str] = field(default_factory=list)

    def locations(self, iri: str) -> Iterator[str]:
        name = unquote(iri)
        yield from (target for entry, target in self.exact if entry == name)
        for start, target in sorted(self.rewrites, key=lambda rewrite: -len(rewrite[0])):
            if name.startswith(start):
                yield target + quote(name.removeprefix(start))

    def duplicates(self, iri: str) -> list[str]:
        """Protégé marks the entries of files that claim the same IRI, and chooses none of them."""
        return [target for entry, target in self.exact if entry == "duplicate:" + unquote(iri)]


def read_catalog(path: Path) -> Catalog:
    source = read_source(path)
    if not source.data.strip():
        raise InputError("the catalog is empty; delete it or restore its entries", path, 1)
    if is_html(source.data):
        raise InputError("this is an HTML page, not a catalog; download the raw file", path, 1)
    check_xml(source)
    catalog = Catalog(source.digest)
    bases = [source.base]
    parser = expat.ParserCreate("utf-8")

    def resolve(base: str, reference: str) -> str:
        try:
            return urljoin(base, reference.strip().replace("\\", "/"))
        except ValueError:
            raise InputError(f"{reference!r} is not a valid location", path, parser.CurrentLineNumber) from None

    def on_start(tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if len(bases) == 1 and tag != "catalog":
            raise InputError(f"this is not an XML catalog: its root element is <{tag}>", path, parser.CurrentLineNumber)
        base = resolve(bases[-1], attributes.get("xml:base", ""))
        bases.append(base)
        match tag, attributes:
            case ("uri", {"name": name, "uri": target}) | ("system", {"systemId": name, "uri": target}):
                catalog.exact.append((unquote(name.strip()), resolve(base, target)))
            case "rewriteURI", {"uriStartString": start, "rewritePrefix": target}:
                catalog.rewrites.append((unquote(start), resolve(base, target or "./")))
            case "nextCatalog", {"catalog": target}:
                catalog.following.append(resolve(base, target))

    parser.StartElementHandler = on_start
    parser.EndElementHandler = lambda _: bases.pop()
    parser.Parse(without_declaration(source.data), True)
    return catalog


def local_path(iri: str) -> Path | None:
    """The path that a `file:` IRI names on this machine."""
    try:
        parts = urlsplit(iri)
    except ValueError:
        return None
    if parts.scheme != "file" or parts.netloc not in ("", "localhost"):
        return None
    path = unquote(parts.path, errors="surrogateescape")
    return Path(path.removeprefix("/") if os.name == "nt" and path[2:3] == ":" else path)
