"""Refuses Turtle and JSON-LD into which pyoxigraph would recurse so far that its stack overflow ends the process."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import accumulate
from typing import Any

from elc.base.errors import InputLimitError
from elc.owl.files.faults import DEEPEST, max_nesting
from elc.owl.files.source import Source

# The JSON-LD parser, which has the largest frames, overflows a stack of 8 MB between 2,000 and 4,000 levels.
NATIVE_LEVELS = 1000
# An operand of a Boolean class expression lies within an object, an array, a list object and its array.
JSON_PER_LEVEL = 5

_JSON_STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_JSON_TOKEN = re.compile(_JSON_STRING.pattern + rb"|([\[{])|([\]}])", re.DOTALL)
_NO_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_STEPS = {**dict.fromkeys(b"[{", 1), **dict.fromkeys(b"]}", -1)}
_CONTEXT = re.compile('"' + "".join(rf"(?:{letter}|\\u(?i:{ord(letter):04x}))" for letter in "@context") + r'"\s*:\s*')
_TURTLE_TOKEN = re.compile(
    rb'(<<\()|(\)>>)|<<|<[^>]*+|#[^\n]*+|\\.|"""(?:[^"\\]++|\\.|"(?!"")|(?!))*+"{0,3}|"(?:[^"\\]++|\\.)*+"?'
    rb"|'''(?:[^'\\]++|\\.|'(?!'')|(?!))*+'{0,3}|'(?:[^'\\]++|\\.)*+'?",
    re.DOTALL,
)


def past_nesting(what: str, most: int, ceiling: int | None, file: str, line: int | None) -> InputLimitError:
    """`ceiling` is what no setting raises `most` beyond."""
    is_final = most == ceiling or max_nesting() == DEEPEST
    advice = "ELC_MAX_NESTING cannot allow more" if is_final else "raise ELC_MAX_NESTING to allow more"
    return InputLimitError(f"{what} are nested more than {most:,} deep; {advice}", file, line)


def dependencies_first(needs: Mapping[str, Iterable[str]]) -> Iterator[str]:
    """Each key after those that it needs, except for one that closes a cycle."""
    seen: set[str] = set()
    stack = [("", iter(needs))]
    while stack:
        name = next((name for name in stack[-1][1] if name not in seen), None)
        if name is not None:
            seen.add(name)
            stack.append((name, iter(needs[name])))
            continue
        name, _ = stack.pop()
        if stack:
            yield name


def check_turtle(source: Source) -> None:
    """Of the brackets of Turtle, only those of triple terms make a recursive value."""
    most = min(max_nesting(), NATIVE_LEVELS)
    if source.data.count(b"<<(") > most and (line := _line_past(most, _TURTLE_TOKEN, source.data)):
        raise past_nesting("triple terms", most, NATIVE_LEVELS, source.name, line)


def check_json(source: Source) -> None:
    most = min(JSON_PER_LEVEL * max_nesting(), NATIVE_LEVELS)
    brackets = _JSON_STRING.sub(b"", source.data).translate(None, _NO_BRACKETS)
    if max(accumulate(map(_STEPS.__getitem__, brackets)), default=0) > most:
        line = _line_past(most, _JSON_TOKEN, source.data)
        raise past_nesting("JSON objects and arrays", most, NATIVE_LEVELS, source.name, line)
    text, most = source.text(), min(max_nesting(), NATIVE_LEVELS)
    for start, context in contexts(text):
        if _height(context) > most:
            line = text.count("\n", 0, start) + 1
            raise past_nesting("the definitions of a JSON-LD context", most, NATIVE_LEVELS, source.name, line)


def _line_past(most: int, tokens: re.Pattern[bytes], data: bytes) -> int | None:
    """The first group of `tokens` opens a level, and the second closes one."""
    depth = 0
    for token in tokens.finditer(data):
        depth = max(depth + (token.lastindex == 1) - (token.lastindex == 2), 0)
        if depth > most:
            return data.count(b"\n", 0, token.start()) + 1
    return None


def contexts(text: str) -> Iterator[tuple[int, Any]]:
    """The outermost values of `@context` with their offsets, as far as the JSON is well-formed."""
    decoder, end = json.JSONDecoder(parse_int=float, strict=False), 0
    with suppress(ValueError):
        while found := _CONTEXT.search(text, end):
            context, end = decoder.raw_decode(text, found.end())
            yield found.start(), context


def _height(context: Any) -> int:
    """The longest chain of terms of which each is defined through the next, or has it in its own context."""
    if isinstance(context, list):
        return max(map(_height, context), default=0)
    if not isinstance(context, dict):
        return 0
    needs: dict[str, list[str]] = {}
    for term, definition in context.items():
        values = definition.values() if isinstance(definition, dict) else [definition]
        names = [term, *(value for value in values if isinstance(value, str))]
        needs[term] = [name for name in (*names, *(name.partition(":")[0] for name in names)) if name in context]
    heights: dict[str, int] = {}
    has_cycle = False
    for term in dependencies_first(needs):
        scoped = context[term].get("@context") if isinstance(context[term], dict) else None
        has_cycle |= any(name != term and name not in heights for name in needs[term])
        heights[term] = 1 + max(_height(scoped), *(heights.get(name, 0) for name in needs[term]))
    # The parser follows a cycle until it closes, from any of its terms.
    return max(heights.values(), default=0) + (len(context) if has_cycle else 0)
