"""The stanzas, clauses and values of an OBO file, apart from their meaning."""

import re
from collections.abc import Collection, Iterator
from itertools import chain
from typing import NamedTuple, TypeAlias

from elc.base.errors import InputError
from elc.owl.files.faults import error_at
from elc.owl.syntax.assembly import QUOTED

# A line as its tag, its value as far as that is plain text, and the remainder if that needs a closer look: it starts
# at an escape, a quote or a brace. A comment after plain text is gone. The tag is empty where the line has none.
Clause: TypeAlias = tuple[str, str, str]
Qualifiers: TypeAlias = tuple[tuple[str, str], ...]

_HEADING = r"[ \t]*+\[([^\]\n]*+)\][ \t]*+(?:![^\n]*+)?(?=\n|\Z)"
_FIRST_HEADING = re.compile(_HEADING)
_NEXT_HEADING = re.compile(r"\n" + _HEADING)
_BEFORE_COMMENT = re.compile(rf'(?:[^!"\\]++|\\.?|{QUOTED}|")*+')
_QUALIFIER = re.compile(rf'([^\s=,{{}}"]++)\s*+=\s*+({QUOTED}|[^,{{}}"]*+)[\s,]*+')
_QUALIFIERS = re.compile(rf"(?<!\\)\{{\s*(?:{_QUALIFIER.pattern})*\}}\s*\Z")
_WORD = re.compile(rf"{QUOTED}|(?:[^\s\\]++|\\.?)++")
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}


class Stanza(NamedTuple):
    """The header is a stanza of the type None. `body` begins at the end of a line, at `offset` in the file."""

    type: str | None
    body: str
    offset: int


def stanzas(text: str) -> Iterator[Stanza]:
    """The header, then every stanza."""
    first = _FIRST_HEADING.match(text)
    kind, start = None, 0
    for heading in chain([first] if first else [], _NEXT_HEADING.finditer(text), [None]):
        body = text[start : heading.start() if heading else None]
        yield Stanza(None, "\n" + body, -1) if kind is None else Stanza(kind, body, start)
        if heading:
            kind, start = heading[1].strip(), heading.end()


def typedef_stanzas(text: str) -> Iterator[Stanza]:
    """A search for one word finds these several times faster than a walk over all stanzas."""
    for word in re.finditer(r"Typedef[ \t]*\]", text):
        heading = _FIRST_HEADING.match(text, text.rfind("\n", 0, word.start()) + 1)
        if heading and heading[1].strip() == "Typedef" and heading.end(1) == word.end() - 1:
            following = _NEXT_HEADING.search(text, heading.end())
            yield Stanza("Typedef", text[heading.end() : following.start() if following else None], heading.end())


def clause_pattern(skipped: Collection[str] = ()) -> re.Pattern[str]:
    """Its `findall` gives the clauses of a body. Passing over tags here costs far less than doing so in Python."""
    skip = f"(?!(?:{'|'.join(skipped)}):)" if skipped else ""
    return re.compile(rf'\n{skip}[^\S\n]*+(?=[^!\n])(?:([^\s:!]++)[ \t]*+:)?([^\n!{{\\"]*+)([{{\\"][^\n]*+)?')


ALL_CLAUSES = clause_pattern()


def error_in(stanza: Stanza, clause: Clause | None, cause: str, file: str, text: str) -> InputError:
    """An error at a clause, or else at the stanza's heading."""
    for match in ALL_CLAUSES.finditer(stanza.body):
        if match.groups("") == clause:
            return error_at(cause, file, text, stanza.offset + match.start(2))
    return error_at(cause, file, text, text.rfind("\n", 0, max(stanza.offset, 0)) + 1)


def line_of(clause: Clause) -> str:
    return f"{clause[0]}:{clause[1]}{clause[2]}".rstrip()


def value_of(clause: Clause) -> tuple[str, Qualifiers]:
    """The value, still with its quotes and escapes, and the qualifiers after it."""
    _, plain, remainder = clause
    if not remainder:
        return plain.strip(), ()
    before_comment = _BEFORE_COMMENT.match(remainder)
    assert before_comment
    value = plain + before_comment[0]
    block = _QUALIFIERS.search(value) if "{" in value else None
    if not block:
        return value.strip(), ()
    qualifiers = tuple((key, text_of(text.strip())) for key, text in _QUALIFIER.findall(block[0]))
    return value[: block.start()].strip(), qualifiers


def words_of(value: str) -> list[str]:
    """A quoted string is one word, and keeps its quotes."""
    return _WORD.findall(value)


def text_of(word: str) -> str:
    return unescape(word[1:-1] if len(word) > 1 and word[0] == word[-1] == '"' else word)


def unescape(text: str) -> str:
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), text) if "\\" in text else text
