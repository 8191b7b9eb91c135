"""Writes a document in RDF/XML."""

import re
from collections.abc import Iterator
from functools import cache

from elc.base.errors import InputError
from elc.owl.expressions import Literal
from elc.owl.files.faults import excerpt
from elc.owl.syntax.outline import Outline
from elc.owl.syntax.prefixes import abbreviation
from elc.owl.syntax.rdf.triples import Node
from elc.owl.syntax.rdf.vocabulary import TYPE
from elc.owl.syntax.rdf.writer.axioms import stanzas
from elc.owl.syntax.rdf.writer.nesting import Description, Value, absolute, labeller, nested
from elc.owl.vocabulary import OWL, RDFS, STRING, SWRL

_FORBIDDEN = r"\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff"
# A parser would turn a carriage return into a line feed, and in an attribute any white space into a blank.
_IN_TEXT = re.compile(rf"[&<>\r{_FORBIDDEN}]")
_IN_ATTRIBUTE = re.compile(rf'[&<>"\r\n\t{_FORBIDDEN}]')
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;", "\n": "&#10;", "\t": "&#9;"}
_INDENT = "  "


def write_rdf_xml(outline: Outline) -> Iterator[str]:
    prefixes, label = outline.prefixes, labeller()

    @cache
    def element(iri: str) -> tuple[str, str]:
        """The name, and the same with the declaration that it needs."""
        if name := abbreviation(prefixes, iri):
            return name.removeprefix(":"), name.removeprefix(":")
        local = _local_name(iri)
        return f"own:{local}", f'own:{local} xmlns:own="{_attribute(iri.removesuffix(local))}"'

    def reference(node: Node, attribute: str) -> str:
        return f' rdf:nodeID="{blank}"' if (blank := label(node)) else f' rdf:{attribute}="{_attribute(str(node))}"'

    def describe(description: Description, margin: str) -> str:
        name, pairs = "rdf:Description", description.pairs
        match pairs:
            case [(key, str(type_)), *rest] if key == TYPE and type_.startswith((OWL, RDFS, SWRL)):
                if short := abbreviation(prefixes, type_):
                    name, pairs = short.removeprefix(":"), rest
        start = f"{margin}<{name}{'' if description.subject is None else reference(description.subject, 'about')}"
        if not pairs:
            return f"{start}/>\n"
        return f"{start}>\n{''.join([state(*pair, margin + _INDENT) for pair in pairs])}{margin}</{name}>\n"

    def state(predicate: str, value: Value, margin: str) -> str:
        name, start = element(predicate)
        match value:
            case str() | int():
                return f"{margin}<{start}{reference(value, 'resource')}/>\n"
            case Literal(lexical, datatype, language):
                if language:
                    start += f' xml:lang="{language}"'
                elif datatype != STRING:
                    start += f' rdf:datatype="{_attribute(datatype)}"'
                return f"{margin}<{start}>{_IN_TEXT.sub(_entity, lexical)}</{name}>\n"
            case Description():
                return f"{margin}<{start}>\n{describe(value, margin + _INDENT)}{margin}</{name}>\n"
        members = "".join([describe(_as_node(member), margin + _INDENT) for member in value])
        return f'{margin}<{start} rdf:parseType="Collection">\n{members}{margin}</{name}>\n'

    declarations = "".join(f'\n    xmlns{name and ":"}{name}="{_attribute(iri)}"' for name, iri in prefixes.items())
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{declarations}>\n'
    for _, triples in stanzas(outline):
        yield "\n"
        yield from (describe(description, _INDENT) for description in nested(triples, literals_in_lists=False))
    yield "</rdf:RDF>\n"


def _as_node(member: Value) -> Description:
    assert isinstance(member, Description | str | int), "OWL has no list of lists"
    return member if isinstance(member, Description) else Description(member, [])


def _local_name(iri: str) -> str:
    """The longest end of a property's IRI that can name an element."""
    start = len(iri) - len(re.match(r"[\w.-]*", iri[::-1])[0])  # type: ignore[index]
    for at in range(start, len(iri)):
        if _is_name(iri[at:]):
            return iri[at:]
    raise InputError(f"RDF/XML cannot write the property <{iri}>, which ends in no XML name; export to .ttl or .ofn")


def _is_name(text: str) -> bool:
    """Which letters may be in a name differs between editions of XML, and expat knows the strictest."""
    from xml.parsers import expat

    try:
        expat.ParserCreate().Parse(f"<{text}/>", True)
    except expat.ExpatError:
        return False
    return True


def _attribute(iri: str) -> str:
    return _IN_ATTRIBUTE.sub(_entity, absolute(iri))


def _entity(found: re.Match[str]) -> str:
    if found[0] not in _ENTITIES:
        cause = f"XML cannot hold the character U+{ord(found[0]):04X} in {excerpt(found.string)}"
        raise InputError(f"{cause}; export to .ttl" + ("" if found[0] == "\0" else " or .ofn"))
    return _ENTITIES[found[0]]
