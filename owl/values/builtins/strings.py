"""The built-ins for strings, as the XPath functions that they are named after."""

import math
import re
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING

from elc.owl.values.builtins.comparisons import in_space
from elc.owl.values.builtins.numbers import half_up
from elc.owl.values.builtins.signatures import (
    NUMBER,
    STRING,
    Builtin,
    Function,
    Predicate,
    Undefined,
    within_characters,
)
from elc.owl.values.literals import Value, real
from elc.owl.values.patterns import BadPattern, Matcher, compile_pattern

if TYPE_CHECKING:
    from regex import Match


def string(text: str) -> Value:
    within_characters(len(text))
    return Value("string", text)


def _predicate(holds: Callable[..., bool], count: int = 2, optional: int = 0) -> Predicate:
    return Predicate((STRING,) * count, lambda *values: holds(*(value.data for value in values)), optional=optional)


def _function(apply: Callable[..., str], count: int, optional: int = 0, repeats: bool = False) -> Function:
    def lifted(*values: Value) -> Value:
        return string(apply(*(value.data for value in values)))

    return Function((STRING,) * (1 + count), lifted, optional=optional, repeats=repeats)


def _concatenate(*texts: str) -> str:
    within_characters(sum(map(len, texts)))
    return "".join(texts)


def _place(value: Value) -> float:
    number: float = in_space("double", value)
    return float(half_up(Fraction(number))) if math.isfinite(number) else number


def _substring(text: Value, start: Value, length: Value | None = None) -> Value:
    """Places count from 1, and are rounded."""
    first = _place(start)
    end = first + _place(length) if length else math.inf
    if not first < end:
        return string("")
    first, end = (max(0, min(place - 1, len(text.data))) for place in (first, end))
    return string(text.data[int(first) : int(end)])


def _translate(text: str, old: str, new: str) -> str:
    # Backwards, so that the first occurrence of a character decides.
    return text.translate({ord(old[place]): new[place : place + 1] for place in reversed(range(len(old)))})


def _pattern(pattern: str, flags: str = "") -> Matcher:
    try:
        return compile_pattern(pattern, True, flags)
    except BadPattern as error:
        raise Undefined(str(error)) from None


def _separator(pattern: str, flags: str) -> Matcher:
    compiled = _pattern(pattern, flags)
    if compiled.search(""):
        raise Undefined(f'the regular expression "{pattern}" matches the empty string')
    return compiled


def _replace(text: str, pattern: str, replacement: str, flags: str = "") -> str:
    matcher = _separator(pattern, flags)
    parts = _template(replacement, matcher.compiled.groups)
    growth = 0

    def expand(match: "Match[str]") -> str:
        nonlocal growth
        pieces = []
        growth -= len(match[0])
        for part in parts:
            pieces.append(part if isinstance(part, str) else match[part] or "")
            growth += len(pieces[-1])
            within_characters(match.end() + growth)
        return "".join(pieces)

    return matcher.replace(text, expand)


def _template(replacement: str, groups: int) -> list[str | int]:
    """Texts, and the numbers of the groups between them."""
    parts: list[str | int] = []
    for token in re.findall(r"\\[\\$]|\$[0-9]{1,9}|[^\\$]+|.", replacement):
        if token in ("\\", "$"):
            raise Undefined(f'the {token} in the replacement "{replacement}" needs a backslash before it')
        if token[0] != "$":
            parts.append(token.removeprefix("\\"))
            continue
        # Digits that would make the number too high for a group are text.
        end = len(token)
        while int(token[1:end]) > max(groups, 9):
            end -= 1
        group = int(token[1:end])
        parts += [group if group <= groups else "", token[end:]]
    return parts


def _tokenize(text: Value, pattern: Value, flags: Value | None = None) -> list[Value]:
    matcher = _separator(pattern.data, flags.data if flags else "")
    tokens = matcher.split(text.data) if text.data else []
    return [string(token) for token in dict.fromkeys(tokens)]


BUILTINS: dict[str, Builtin] = {
    "stringEqualIgnoreCase": _predicate(lambda first, second: first.casefold() == second.casefold()),
    "contains": _predicate(lambda text, part: part in text),
    "containsIgnoreCase": _predicate(lambda text, part: part.casefold() in text.casefold()),
    "startsWith": _predicate(str.startswith),
    "endsWith": _predicate(str.endswith),
    "matches": _predicate(lambda text, *pattern: _pattern(*pattern).search(text), 3, optional=1),
    "stringConcat": _function(_concatenate, 1, repeats=True),
    "substring": Function((STRING, STRING, NUMBER, NUMBER), _substring, optional=1),
    "stringLength": Function((NUMBER, STRING), lambda text: real(len(text.data))),
    "normalizeSpace": _function(lambda text: " ".join(re.findall(r"[^ \t\r\n]+", text)), 1),
    "upperCase": _function(str.upper, 1),
    "lowerCase": _function(str.lower, 1),
    "translate": _function(_translate, 3),
    "substringBefore": _function(lambda text, part: text[: max(text.find(part), 0)], 2),
    "substringAfter": _function(lambda text, part: text.partition(part)[2] if part else text, 2),
    "replace": _function(_replace, 4, optional=1),
    "tokenize": Function((STRING,) * 4, _tokenize, optional=1),
}
