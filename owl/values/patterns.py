"""The regular expressions of XML Schema and XPath, translated to those of Python.

The dialects look alike, but differ in what `\\w`, `\\s`, `.`, `^` and `$` match, and Python has no `\\p{...}`, `\\i`,
`\\c` or subtraction of classes. So every class is spelled out as ranges of code points.

Matching backtracks, and nothing can stop a match of `re`. So the `regex` package does it, which takes a timeout.
"""

import re
import sys
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from itertools import groupby
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from elc.base.errors import LimitError

if TYPE_CHECKING:
    from regex import Match, Pattern

# Of processor time, for one pattern on one text. Running out stops the run, so it never changes an answer.
MAX_MATCH_SECONDS = 5
# `regex` writes out the least number of copies of each repeated part. This size takes about 100 MB.
MAX_SIZE = 5_000_000

T = TypeVar("T")
Ranges: TypeAlias = list[tuple[int, int]]


class BadPattern(ValueError):
    """A regular expression that is malformed, or names a block of Unicode that elc does not know."""


@dataclass(frozen=True, slots=True)
class Matcher:
    """A compiled pattern. Each method raises LimitError if it takes too long."""

    source: str
    compiled: "Pattern[str]"

    def fullmatch(self, text: str) -> bool:
        return bool(self._in_time(self.compiled.fullmatch, text))

    def search(self, text: str) -> bool:
        return bool(self._in_time(self.compiled.search, text))

    def replace(self, text: str, replacement: "Callable[[Match[str]], str]") -> str:
        return self._in_time(partial(self.compiled.sub, replacement), text)

    def split(self, text: str) -> list[str]:
        return self._in_time(self.compiled.split, text)[:: self.compiled.groups + 1]

    def _in_time(self, run: Callable[..., T], text: str) -> T:
        try:
            return run(text, timeout=MAX_MATCH_SECONDS)
        except (TimeoutError, MemoryError):
            raise LimitError(
                f'the regular expression "{self.source[:200]}" was stopped on the text {text[:60]!r}, which it could '
                f"not match or rule out in {MAX_MATCH_SECONDS} seconds; write it so that a text can match in fewer ways"
            ) from None


def _ranges(ends: str) -> Ranges:
    return [(ord(low), ord(high)) for low, high in zip(ends[::2], ends[1::2], strict=True)]


def _complement(ranges: Iterable[tuple[int, int]]) -> Ranges:
    gaps, start = [], 0
    for low, high in [*sorted(ranges), (sys.maxunicode + 1, 0)]:
        if start < low:
            gaps.append((start, low - 1))
        start = max(start, high + 1)
    return gaps


def _written(ranges: Ranges) -> str:
    inside = "".join(f"{re.escape(chr(low))}-{re.escape(chr(high))}" for low, high in ranges)
    return f"[{inside}]" if inside else r"[^\s\S]"


_SPACES = _ranges("\t\n\r\r  ")
_STARTS = _ranges(
    "::AZ__az\xc0\xd6\xd8\xf6\xf8\u02ff\u0370\u037d\u037f\u1fff\u200c\u200d\u2070\u218f\u2c00\u2fef\u3001\ud7ff"
    "\uf900\ufdcf\ufdf0\ufffd\U00010000\U000effff"
)
_NAMES = _STARTS + _ranges("-.09\xb7\xb7\u0300\u036f\u203f\u2040")
NAME_START, NAME_CHARACTER = _written(_STARTS), _written(_NAMES)
BLOCKS = {
    "IsBasicLatin": (0x0000, 0x007F),
    "IsLatin-1Supplement": (0x0080, 0x00FF),
    "IsLatinExtended-A": (0x0100, 0x017F),
    "IsLatinExtended-B": (0x0180, 0x024F),
    "IsGreek": (0x0370, 0x03FF),
    "IsCyrillic": (0x0400, 0x04FF),
    "IsHebrew": (0x0590, 0x05FF),
    "IsArabic": (0x0600, 0x06FF),
    "IsDevanagari": (0x0900, 0x097F),
    "IsThai": (0x0E00, 0x0E7F),
    "IsHiragana": (0x3040, 0x309F),
    "IsKatakana": (0x30A0, 0x30FF),
    "IsCJKUnifiedIdeographs": (0x4E00, 0x9FFF),
}
_TOKEN = r"(?s)\\[pP]\{[^}]*\}|\\.|."


@cache
def _categories() -> dict[str, Ranges]:
    found: dict[str, Ranges] = {name: [block] for name, block in BLOCKS.items()}
    start = 0
    for name, run in groupby(map(unicodedata.category, map(chr, range(sys.maxunicode + 1)))):
        end = start + len(list(run))
        for key in (name, name[0]):
            found.setdefault(key, []).append((start, end - 1))
        start = end
    return found


def _character(token: str) -> int | None:
    """The one character that a token stands for, if it does."""
    if token == "\\":
        raise BadPattern("it ends in a backslash")
    if len(token) == 1:
        return ord(token)
    if token[1] in "nrt" or not token[1].isalnum():
        return ord({"n": "\n", "r": "\r", "t": "\t"}.get(token[1], token[1]))
    return None


def _members(token: str) -> Ranges:
    if (code := _character(token)) is not None:
        return [(code, code)]
    match token[1].lower():
        case "s":
            ranges = _SPACES
        case "i":
            ranges = _STARTS
        case "c":
            ranges = _NAMES
        case "d":
            ranges = _categories()["Nd"]
        case "w":
            ranges = _complement(span for name in "PZC" for span in _categories()[name])
        case "p" if token[3:-1] in _categories():
            ranges = _categories()[token[3:-1]]
        case _:
            raise BadPattern(f"{token} is not a known escape")
    return _complement(ranges) if token[1].isupper() else ranges


def _class(tokens: list[str], fold: bool) -> Ranges:
    """Takes the rest of a class, after its `[`, from a stack of tokens."""
    negated = tokens[-1] == "^" and tokens.pop()
    ranges: Ranges = []
    removed: Ranges = []
    while (token := tokens.pop()) != "]":
        if token == "-" and tokens[-1] == "[":
            tokens.pop()
            removed = _class(tokens, fold)
            if tokens[-1] != "]":
                raise BadPattern("a subtraction must end its class")
        elif token == "[":
            raise BadPattern("[ needs a backslash in a class")
        elif (low := _character(token)) is None:
            ranges += _members(token)
        else:
            high: int | None = low
            if tokens[-1] == "-" and tokens[-2] not in ("[", "]"):
                tokens.pop()
                high = _character(tokens.pop())
            if high is None or high < low:
                raise BadPattern(f"the range from {token} has a bad end")
            ranges += [(low, high), *(_other_cases(low, high) if fold else ())]
    if not ranges:
        raise BadPattern("a class is empty")
    return _complement((ranges if negated else _complement(ranges)) + removed)


@cache
def _cased() -> str:
    # No letter beyond the second plane has a case.
    return "".join(letter for letter in map(chr, range(0x20000)) if letter.lower() != letter.upper())


def _other_cases(low: int, high: int) -> Ranges:
    every = map(chr, range(low, high + 1))
    letters = every if high - low < 3000 else (letter for letter in _cased() if low <= ord(letter) <= high)
    cases = (case for letter in letters for case in (letter.lower(), letter.upper()) if case != letter)
    return [(ord(case), ord(case)) for case in cases if len(case) == 1]


def stack_of_tokens(pattern: str) -> list[str]:
    return re.findall(_TOKEN, pattern)[::-1]


def characters(token: str, tokens: list[str]) -> Ranges:
    """Those that match a token of XML Schema's dialect. The rest of a class is taken from the stack."""
    if token == "[":
        return _class(tokens, fold=False)
    return _complement(_ranges("\n\n\r\r")) if token == "." else _members(token)


def _translate(pattern: str, xpath: bool, flags: str) -> list[str]:
    tokens, parts = stack_of_tokens(pattern), [""]
    while tokens:
        match token := tokens.pop():
            case " " | "\t" | "\n" | "\r" if "x" in flags:
                continue
            case "[":
                part = f"(?-i:{_written(_class(tokens, 'i' in flags))})"
            case ".":
                part = r"[\s\S]" if "s" in flags else r"[^\n\r]"
            case "^" | "$" if xpath:
                part = f"(?m:{token})" if "m" in flags else r"\A" if token == "^" else r"\Z"
            case "(" if xpath and tokens[-2:] == [":", "?"]:
                part = token + tokens.pop() + tokens.pop()
            case "?" if parts[-1] == "(":
                raise BadPattern("(? is not part of this dialect")
            case "?" | "*" | "+" | "{" if _is_quantifier(parts[-1]) and not (xpath and token == "?"):
                raise BadPattern("one quantifier follows another")
            case "{":
                if not (counts := re.match(r"[0-9]+(,[0-9]*)?\}", "".join(tokens[:-32:-1]))):
                    raise BadPattern("{ does not start a quantifier")
                part = token + counts[0]
                del tokens[-counts.end() :]
            case "^" | "$":
                part = "\\" + token
            case _ if xpath and re.fullmatch(r"\\[1-9]", token):
                part = f"(?:{token})"
            case _ if token[0] == "\\":
                code = _character(token)
                part = f"(?-i:{_written(_members(token))})" if code is None else re.escape(chr(code))
            case "i" | "I" | "ı" | "İ" if "i" in flags:
                part = "[iIıİ]"  # `regex` alone pairs the dotted and dotless letters in only some ways.
            case _:
                part = token
        parts.append(part)
    return parts


def _is_quantifier(part: str) -> bool:
    return part in ("?", "*", "+") or part.startswith("{")


def _size(parts: list[str]) -> int:
    """Roughly the length of a well-formed pattern with its repetitions written out, or more than MAX_SIZE."""
    groups, last = [0], 0
    for part in parts:
        if part in ("(", "(?:"):
            groups.append(0)
            continue
        if _is_quantifier(part):
            last *= int(part.strip("{}").partition(",")[0]) if part[0] == "{" else part == "+"
        else:
            last = groups.pop() if part == ")" else 10 + len(part)
        groups[-1] = min(groups[-1] + last, MAX_SIZE + 1)
    return groups[0]


@lru_cache(maxsize=1024)
def compile_pattern(pattern: str, xpath: bool = False, flags: str = "") -> Matcher:
    """XPath adds anchors, lazy quantifiers, back-references and flags to the dialect of XML Schema.

    >>> [compile_pattern("[a-z-[aeiou]]+").fullmatch(word) for word in ("rhythm", "rhyme")]
    [True, False]
    """
    import regex

    try:
        if set(flags) - set("smix"):
            raise BadPattern("the flags are s, m, i and x")
        parts = _translate(pattern, xpath, flags)
        # `re` is the stricter judge of what is well formed.
        re.compile(translated := "".join(parts))
        if _size(parts) > MAX_SIZE:
            raise LimitError(f'the regular expression "{pattern[:200]}" is too large; lower its counts of repetitions')
        return Matcher(pattern, regex.compile(translated, regex.V0 | (regex.IGNORECASE if "i" in flags else 0)))
    except IndexError:
        reason = "a class is not closed"
    except re.error as error:
        reason = error.msg
    except (BadPattern, regex.error, OverflowError, RecursionError) as error:
        reason = str(error)
    raise BadPattern(f'bad regular expression "{pattern}": {reason}')
