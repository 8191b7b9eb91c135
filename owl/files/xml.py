"""Checks the XML of an RDF/XML file, which pyoxigraph does not: it takes a cut-off file for a whole one."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from xml.parsers import expat

from elc.base.diagnostics import Diagnostic
from elc.base.errors import InputError, InputLimitError
from elc.owl.files.source import Source
from elc.owl.files.xml_limits import check_depth, read_prologue

# Where CDATA or a comment splits the text of a literal, pyoxigraph drops the pieces that are white space.
_SPLIT_TEXT = tuple(map(re.compile, (rb"<!\[CDATA\[(?<=\s.{9})", rb"\]\]>\s", rb"<!--(?<=[^>\s].{4})", rb"-->[^<\s]")))
_CUT_OFF = frozenset(
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
)
_NO_TEXT_ATTRIBUTES = frozenset({"resource", "nodeID", "about", "parseType"})


@dataclass(slots=True)
class _Element:
    line: int
    is_markup: bool
    takes_text: bool
    text: list[str] = field(default_factory=list)


def without_declaration(data: bytes) -> bytes:
    """Blanks the XML declaration: its encoding no longer applies, and people leave empty lines above it."""
    found = re.match(rb"\s*<\?xml\s[^>]*>", data)
    return re.sub(rb"[^\n]", b" ", found[0]) + memoryview(data)[found.end() :] if found else data


def xml_error(error: expat.ExpatError, cause: str, file: str) -> InputError:
    if "amplification" in expat.ErrorString(error.code):
        cause = "XML entities make the file over 100 times as large, which ELC_MAX_ENTITY_CHARACTERS cannot allow"
        return InputLimitError(cause, file, error.lineno, error.offset + 1)
    return InputError(cause, file, error.lineno, error.offset + 1)


def check_xml(source: Source, *, whole: bool = True) -> bytes | None:
    """Refuses ill-formed XML. Returns it in a form that pyoxigraph reads rightly, or None if it has none."""
    data = without_declaration(source.data)
    prologue = read_prologue(data, source.name)
    entities, root = prologue.entities, prologue.root
    check_depth(data, prologue, source.name)
    try:
        expat.ParserCreate("utf-8").Parse(data, whole)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if error.code in _CUT_OFF:
            cause = "the file ends before its last element is closed; it seems to be cut off"
        raise xml_error(error, f"not well-formed XML: {cause}", source.name) from None
    if whole and any(pattern.search(data, root) for pattern in _SPLIT_TEXT):
        return None
    if prologue.has_defaults or any(re.search(r'[<>"]', value) for value in entities.values()):
        return None
    if b"<!DOCTYPE" not in data[:root]:
        return data
    declarations = "".join(f'<!ENTITY {name} "{value}">' for name, value in entities.items())
    return f"<!DOCTYPE RDF [{declarations}]>".encode() + memoryview(data)[root:]


def line_without_namespace(source: Source) -> int | None:
    """That of the first element that has none, on which rdflib fails without a place or a cause."""
    parser = expat.ParserCreate("utf-8", " ")
    lines: list[int] = []
    parser.StartElementHandler = lambda tag, _: None if " " in tag else lines.append(parser.CurrentLineNumber)
    with suppress(expat.ExpatError):
        parser.Parse(without_declaration(source.data), True)
    return min(lines, default=None)


def stray_text(source: Source) -> list[Diagnostic]:
    """Text where RDF/XML allows none, which rdflib passes over in silence."""
    parser = expat.ParserCreate("utf-8")
    found: list[Diagnostic] = []
    stack: list[_Element] = []

    def on_start(_: str, attributes: dict[str, str]) -> None:
        names = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        is_markup = names.get("parseType") not in (None, "Resource", "Collection")
        if stack:
            stack[-1].takes_text = False
            is_markup |= stack[-1].is_markup
        stack.append(_Element(parser.CurrentLineNumber, is_markup, not names.keys() & _NO_TEXT_ATTRIBUTES))

    def on_end(_: str) -> None:
        element = stack.pop()
        if (text := "".join(element.text).strip()) and not element.takes_text and not element.is_markup:
            found.append(
                Diagnostic("stray-text", f"{source.name}:{element.line}: this text is part of no triple", text)
            )

    parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
    parser.CharacterDataHandler = lambda text: stack[-1].text.append(text)
    parser.Parse(without_declaration(source.data), True)
    return found
