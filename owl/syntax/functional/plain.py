"""The quick way through functional syntax, for statements that are written as programs write them.

Such a statement fills one line, with one space between arguments. It is cut up by string methods, and a term that
recurs is built once. Whatever is amiss raises Malformed without a place; the caller then reads it token by token.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any

from elc.owl.files.faults import Malformed
from elc.owl.syntax.assembly import FULL_IRI, GAP, LANGUAGE_TAG, QUOTED
from elc.owl.syntax.constructors import CONSTRUCTORS, resolve
from elc.owl.vocabulary import LABEL

# For `|(?!)` at the end of a group, see "Regular expressions" in docs/contributors/architecture.md.

_LEVELS = 12
# After a name, these nearly always have one more argument, so the rest of the text is taken for it.
_BINARY = frozenset({"ObjectSomeValuesFrom", "SubClassOf", "EquivalentClasses"})
# Terms mostly recur near each other, so the memory of them need not grow with the file.
MOST_REMEMBERED = 1_500_000

_IRI = rf"(?:{FULL_IRI}|[A-Za-z0-9_-]*+:[A-Za-z0-9_.-]++)"
_IS_TERMINAL = re.compile(rf"{_IRI}|{QUOTED}(?:@{LANGUAGE_TAG}|\^\^{_IRI})?").fullmatch


def _balanced(levels: int) -> str:
    inner = f"|{_balanced(levels - 1)}" if levels > 1 else ""
    return rf'\((?:<[^>]*+>|[^()"<]++|{QUOTED}{inner}|(?!))*+\)'


_ARGUMENTS = re.compile(rf'<[^>]*+>|{QUOTED}[^ ]*+|[^ ("]++(?:{_balanced(_LEVELS)})?').findall


def statement_pattern(prefixes: Mapping[str, str], annotations: bool) -> re.Pattern[str]:
    """Its last group is the whole statement: a `declared` class, a `label`, or else the rest of the `line`.

    It passes over the annotation assertions that are not wanted, which are most of a large file.
    """
    labels = [f"{name}:{LABEL.removeprefix(iri)}" for name, iri in prefixes.items() if LABEL.startswith(iri)]
    label = "|".join(map(re.escape, [f"<{LABEL}>", *labels]))
    # An undeclared prefix is an error even there.
    iri = rf"(?:{FULL_IRI}|(?:{'|'.join(map(re.escape, prefixes))}):[A-Za-z0-9_.-]++)"
    value = rf"(?:{iri}|{QUOTED}(?:@{LANGUAGE_TAG}|\^\^{iri})?)"
    unwanted = rf"AnnotationAssertion\((?:Annotation\({iri} {value}\) |(?!))*+(?!{label}){iri} {iri} {value}\)"
    literal = rf"(?P<text>{QUOTED})(?:@(?P<language>{LANGUAGE_TAG})|\^\^(?P<datatype>{_IRI}))?"
    labelled = rf"(?P<label>AnnotationAssertion\((?:{label}) (?P<subject>{_IRI}) {literal}\))"
    declared = rf"(?P<declared>Declaration\(Class\((?P<name>{_IRI})\)\))"
    if annotations:
        return re.compile(rf"{GAP}(?:{declared}|(?P<line>.*))")
    return re.compile(rf"{GAP}(?:{unwanted}{GAP}|(?!))*+(?:{declared}|{labelled}|(?P<line>.*))")


class Terms(dict[str, tuple[str, Any]]):
    """The sort and the value of a term, by its text."""

    def __init__(self, terminal: Callable[[str], tuple[str, Any]]) -> None:
        self.terminal = terminal

    def __missing__(self, text: str) -> tuple[str, Any]:
        if len(self) > MOST_REMEMBERED:
            self.clear()
        self[text] = term = self.terminal(text) if text[-1:] != ")" and _IS_TERMINAL(text) else self.built(text)
        return term

    def built(self, text: str) -> tuple[str, Any]:
        name, _, inner = text[:-1].partition("(")
        if name not in CONSTRUCTORS or text[-1] != ")":
            raise Malformed(text)
        if "(" not in inner and '"' not in inner:
            parts = inner.split(" ")
        elif name in _BINARY and inner.find(" ") < inner.find("("):
            parts = inner.split(" ", 1)
        elif " ".join(parts := _ARGUMENTS(inner)) != inner:
            raise Malformed(text)
        if len(parts) == 2:
            (sort, first), (other, second) = self[parts[0]], self[parts[1]]
            sort, make = resolve(name, sort + other)
            return sort, make(first, second)
        sorts, arguments = zip(*map(self.__getitem__, parts), strict=True)
        sort, make = resolve(name, "".join(sorts))
        return sort, make(*arguments)
