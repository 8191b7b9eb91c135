"""Refuses XML that a native parser would expand without end, or follow until its stack or the user's patience ends."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from xml.parsers import expat

from elc.base.errors import InputError, InputLimitError
from elc.base.limits import limit
from elc.owl.files.faults import max_nesting
from elc.owl.files.native_limits import NATIVE_LEVELS, dependencies_first, past_nesting

# The OWL API nests the cells of a list, so RDF/XML is far deeper than the expressions in it.
ELEMENTS_PER_LEVEL = 50
# An entity that abbreviates a namespace adds about as much as the markup around its use.
ENTITY_GROWTH = 10

_SHALLOW = 48
_SMALL = 1 << 19
_PIECE = 1 << 14
_PREDEFINED = frozenset({"amp", "lt", "gt", "quot", "apos"})
_REFERENCE = re.compile(r"&([^;&#\s]++);")
_BYTES_REFERENCE = re.compile(_REFERENCE.pattern.encode())


@dataclass(slots=True)
class Prologue:
    """`entities` has the full text of each. `root` is the offset of the first element, or -1 if none was reached."""

    entities: dict[str, str] = field(default_factory=dict)
    has_defaults: bool = False
    root: int = -1


class _RootReachedError(Exception):
    pass


def read_prologue(data: bytes, file: str) -> Prologue:
    """Reads up to the root element and checks the entities. Ill-formed XML is left to the parse that follows."""
    parser = expat.ParserCreate("utf-8")
    prologue = Prologue()
    values: dict[str, str] = {}
    lines: dict[str, int] = {}
    defaults: list[str] = []
    nested = 0

    def refuse(cause: str) -> InputError:
        return InputError(cause, file, parser.CurrentLineNumber)

    def on_entity(name: str, is_parameter: bool, value: str | None, *_: str | None) -> None:
        nonlocal nested
        if value is None:
            raise refuse(f"the entity {name} is in another document, which elc never fetches; write its text here")
        if not is_parameter and name not in _PREDEFINED:
            values[name], lines[name] = value, parser.CurrentLineNumber
            nested += not _PREDEFINED.issuperset(_REFERENCE.findall(value))

    def on_not_standalone() -> int:
        # With a DTD that it has not seen in full, expat would drop unknown entities from attributes in silence.
        raise refuse(
            "the DTD is partly in another document, which elc never fetches, or in a parameter entity; "
            "declare each entity in this file"
        )

    def on_other(text: str) -> None:
        if text == "<!ATTLIST":
            prologue.has_defaults = True
            # expat expands a default at once, before the end of the DTD shows how the entities are chained.
            if nested > _entity_levels():
                raise past_nesting("XML entities", _entity_levels(), NATIVE_LEVELS, file, parser.CurrentLineNumber)
        elif prologue.has_defaults and text.startswith(("'", '"')):
            defaults.append(text)

    def on_end_of_dtd() -> None:
        prologue.entities = _expanded(values, lines, file)
        _check_references(data, parser.CurrentByteIndex, prologue.entities, "".join(defaults), file)

    def on_root(*_: object) -> None:
        prologue.root = parser.CurrentByteIndex
        raise _RootReachedError

    parser.EntityDeclHandler, parser.NotStandaloneHandler = on_entity, on_not_standalone
    parser.DefaultHandlerExpand, parser.EndDoctypeDeclHandler = on_other, on_end_of_dtd
    parser.StartElementHandler = on_root
    with suppress(_RootReachedError, expat.ExpatError):
        for piece in _growing_pieces(data):
            parser.Parse(piece, False)
        parser.Parse(b"", True)
    # The handlers and the parser refer to each other, which would keep the file alive.
    data, parser = b"", expat.ParserCreate()
    return prologue


def _growing_pieces(data: bytes) -> Iterator[bytes]:
    """expat copies what it is given, and scans a token that spans pieces from its start each time."""
    start, end = 0, _PIECE
    while start < len(data):
        yield data[start:end]
        start, end = end, 2 * end


def _entity_levels() -> int:
    return min(max_nesting(), NATIVE_LEVELS)


def _expanded(values: Mapping[str, str], lines: Mapping[str, int], file: str) -> dict[str, str]:
    inner = {name: [found for found in _REFERENCE.findall(value) if found in values] for name, value in values.items()}
    most, levels, total = limit("ELC_MAX_ENTITY_CHARACTERS"), _entity_levels(), 0
    texts: dict[str, str] = {}
    heights: dict[str, int] = {}
    for name in dependencies_first(inner):
        if not all(found in texts for found in inner[name]):
            raise InputError(f"the XML entity {name} contains itself", file, lines[name])
        heights[name] = 1 + max((heights[found] for found in inner[name]), default=0)
        if heights[name] > levels:
            raise past_nesting("XML entities", levels, NATIVE_LEVELS, file, lines[name])
        total += len(values[name]) + sum(len(texts[found]) for found in inner[name])
        if total > most:
            cause = f"the XML entities expand to more than {most:,} characters"
            raise InputLimitError(f"{cause}; raise ELC_MAX_ENTITY_CHARACTERS to allow more", file, lines[name])
        texts[name] = _REFERENCE.sub(lambda found: texts.get(found[1], found[0]), values[name])
    return texts


def _check_references(data: bytes, start: int, entities: Mapping[str, str], defaults: str, file: str) -> None:
    """`defaults` are the values that the DTD may add to the attributes of any element."""
    most = limit("ELC_MAX_ENTITY_CHARACTERS") + ENTITY_GROWTH * len(data)
    each = len(defaults) + sum(len(entities.get(name, "")) for name in _REFERENCE.findall(defaults))
    total, place = each and each * data.count(b"<", start), start
    if entities and total + max(map(len, entities.values())) * data.count(b"&", start) > most:
        sizes = {name.encode(): len(text) for name, text in entities.items()}
        for found in _BYTES_REFERENCE.finditer(data, start):
            if total > most:
                break
            total, place = total + sizes.get(found[1], 0), found.start()
    if total > most:
        cause = f"the uses of XML entities and attribute defaults add more than {most:,} characters"
        line = data.count(b"\n", 0, place) + 1
        raise InputLimitError(f"{cause}; raise ELC_MAX_ENTITY_CHARACTERS to allow more", file, line)


def check_depth(data: bytes, prologue: Prologue, file: str) -> None:
    """pyoxigraph takes quadratic time in the depth of elements, and recurses into triple terms."""
    most, most_terms = ELEMENTS_PER_LEVEL * max_nesting(), min(max_nesting(), NATIVE_LEVELS)
    if prologue.root < 0:
        return
    if not prologue.has_defaults and not any("<" in text for text in prologue.entities.values()):
        # For a small file, compiling the pattern would take longer than reading it.
        is_small = len(data) < _SMALL and data.count(b"<") <= most and data.count(b"parseType") <= most_terms
        if is_small or (most_terms >= _SHALLOW and _shallow_element().match(data, prologue.root)):
            return
    parser = expat.ParserCreate("utf-8")
    terms = [0]  # For each open element, the triple terms around it.

    def on_start(_: str, attributes: dict[str, str]) -> None:
        terms.append(terms[-1] + ("Triple" in attributes.values()))
        if len(terms) > most + 1:
            raise past_nesting("XML elements", most, None, file, parser.CurrentLineNumber)
        if terms[-1] > most_terms:
            raise past_nesting("triple terms", most_terms, NATIVE_LEVELS, file, parser.CurrentLineNumber)

    parser.StartElementHandler, parser.EndElementHandler = on_start, lambda _: terms.pop()
    with suppress(expat.ExpatError):
        parser.Parse(data, True)
    parser = expat.ParserCreate()


@cache
def _shallow_element() -> re.Pattern[bytes]:
    """Matches a well-formed element of few levels, several times as fast as expat calls back for its tags."""
    tag = rb"""<(?![/!?])[^>"']*+(?:(?:"[^"]*+"|'[^']*+')[^>"']*+|(?!))*+>"""
    element = rb"(?!)"
    for _ in range(_SHALLOW):
        content = rb"[^<]*+(?:(?:%b|<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>)[^<]*+|(?!))*+" % element
        element = rb"%b(?>(?<=/>)|%b</[^>]*+>)" % (tag, content)
    return re.compile(element, re.DOTALL)
