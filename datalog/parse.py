"""Reads the subset of Soufflé's syntax that the calculus is written in."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NoReturn, TypeVar

from elc.base.errors import ProgramError
from elc.datalog.tree import Atom, Clause, Comparison, Condition, Constant, Negation, Program, Relation, Term, Variable

T = TypeVar("T")

# Plans and the options of .input and .output are skipped: they follow from the tree, and the printer writes them anew.
TOKEN = re.compile(
    r"""(?P<comment>(?://[^\n]*\n?)+)(?P<detached>[ \t]*\n)?
      | \#define[ ]+(?P<constant>\w+)[ ]+(?P<value>-?[0-9]{1,10}\b)
      | \s+ | /\*.*?\*/ | \.plan[^\n]* | \(filename="[^"\n]*"\)
      | (?P<word>\.(?:decl|input|output)\b | /\* | :- | [!<>]= | -?\d+ | \w+ | \S)""",
    re.VERBOSE | re.DOTALL,
)
OPERATORS = ("=", "!=", "<", "<=", ">", ">=")


def parse(text: str, file: str = "<program>") -> Program:
    """A comment that stands directly above a declaration or a clause is kept with it.

    >>> parse("// Why.\\np(x) :- q(x, 1).").clauses[0].comment
    'Why.'
    """
    return _Parser(text, file).program()


class _Parser:
    def __init__(self, text: str, file: str) -> None:
        self.text, self.file, self.at = text, file, 0
        self.tokens: list[tuple[str, int]] = []
        self.comments: dict[int, str] = {}
        self.constants: dict[str, int] = {}
        for match in TOKEN.finditer(text):
            if match["word"]:
                self.tokens.append((match["word"], match.start()))
                if match["word"] == "/*":  # It is never closed, and each further one would be read to the end too.
                    break
            elif match["constant"]:
                self.constants[match["constant"]] = int(match["value"])
                self.comments.pop(len(self.tokens), None)
            elif match["comment"] and not match["detached"]:
                self.comments[len(self.tokens)] = re.sub(r"(?m)^// ?", "", match["comment"]).rstrip()
        self.tokens += [("", len(text))] * 2

    def program(self) -> Program:
        relations: dict[str, Relation] = {}
        clauses = []
        while self.peek():
            comment = self.comments.get(self.at, "")
            if self.accept(".decl"):
                name = self.name()
                relations[name] = Relation(name, self.enclosed(self.column), comment=comment)
            elif self.peek() in (".input", ".output"):
                is_input = self.take() == ".input"
                if self.peek() not in relations:
                    self.fail("a declared relation")
                known = relations[self.take()]
                relations[known.name] = replace(known, input=True) if is_input else replace(known, output=True)
            else:
                head = self.atom()
                body = self.listed(self.condition) if self.accept(":-") else ()
                self.expect(".")
                clauses.append(Clause(head, body, comment))
        return Program(tuple(relations.values()), tuple(clauses))

    def column(self) -> str:
        name = self.name()
        self.expect(":")
        self.expect("number")
        return name

    def condition(self) -> Condition:
        if self.accept("!"):
            return Negation(self.atom())
        if self.peek(1) == "(":
            return self.atom()
        left = self.term()
        if self.peek() not in OPERATORS:
            self.fail("a comparison")
        return Comparison(self.take(), left, self.term())

    def atom(self) -> Atom:
        return Atom(self.name(), self.enclosed(self.term))

    def term(self) -> Term:
        if re.fullmatch(r"-?[0-9]{1,10}", self.peek()):
            return Constant(int(self.take()))
        name = self.name()
        return Constant(self.constants[name], name) if name in self.constants else Variable(name)

    def name(self) -> str:
        if not (self.peek().isascii() and self.peek().isidentifier()):
            self.fail("a name")
        return self.take()

    def enclosed(self, item: Callable[[], T]) -> tuple[T, ...]:
        self.expect("(")
        items = self.listed(item)
        self.expect(")")
        return items

    def listed(self, item: Callable[[], T]) -> tuple[T, ...]:
        items = [item()]
        while self.accept(","):
            items.append(item())
        return tuple(items)

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.at + ahead][0]

    def take(self) -> str:
        self.at += 1
        return self.peek(-1)

    def accept(self, word: str) -> bool:
        return self.peek() == word and bool(self.take())

    def expect(self, word: str) -> None:
        if not self.accept(word):
            self.fail(f"'{word}'")

    def fail(self, expected: str) -> NoReturn:
        word, offset = self.tokens[self.at]
        line = self.text.count("\n", 0, offset) + 1
        raise ProgramError(f"{self.file}:{line}: expected {expected}, found {repr(word) if word else 'the end'}")
