"""The tokens of Manchester syntax."""

import re

from elc.base.errors import InputError
from elc.owl.files.faults import error_at, excerpt, too_deep_at
from elc.owl.syntax.assembly import GAP, LANGUAGE_TAG, QUOTED

# `<` is a facet where a value follows it.
IRI = r'<(?![\s=\d"+-])[^<>\n]*+>'
LABEL = r"'[^'\\\n]*+(?:\\.[^'\\\n]*+)*+'"
_WORD = r"""(?:[^\s()\[\]{},<>"'^@=?\\]|\\.)(?:[^\s()\[\]{},<>"^@=\\]++|\\.)*+"""
_TOKEN = re.compile(rf"{GAP}({IRI}|->|{_WORD}|{QUOTED}|{LABEL}|@{LANGUAGE_TAG}|\^\^|[<>]=|.|\Z)")
_NAME = re.compile(rf"{IRI}|{LABEL}|(?!->){_WORD}(?<!:)")


class Tokens:
    """A cursor. `current` is the token not yet taken, and is empty at the end of the text."""

    pattern = _TOKEN

    def __init__(self, text: str, file: str | None = None) -> None:
        self.text, self.file = text, file
        self.seek(0)

    def seek(self, offset: int) -> None:
        match = self.pattern.match(self.text, offset)
        assert match
        self.current: str = match[1]
        self.start, self.end = match.span(1)

    def take(self) -> str:
        token = self.current
        self.seek(self.end)
        return token

    def accept(self, *words: str) -> bool:
        """Takes the current token if it is one of these, which are in lower case."""
        found = self.current.lower() in words
        if found:
            self.seek(self.end)
        return found

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.unexpected(repr(word))

    def at_name(self) -> bool:
        """A word that ends in a colon is a keyword."""
        return _NAME.fullmatch(self.current) is not None

    def error(self, cause: str, offset: int | None = None) -> InputError:
        return error_at(cause, self.file, self.text, self.start if offset is None else offset)

    def too_deep(self, offset: int | None = None) -> InputError:
        return too_deep_at(self.file, self.text, self.start if offset is None else offset)

    def unexpected(self, expected: str) -> InputError:
        if self.current == '"':
            return self.error("the string is never closed")
        found = excerpt(self.current) if self.current else "the end of the text"
        return self.error(f"expected {expected}, but found {found}")
