"""Normalisation that remembers the expression behind each concept, and the axiom behind each fact.

Only explanations use it, so classification pays nothing for it.
"""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeAlias

from elc.compiler.normalise.concepts import ANYWHERE, Concepts, Guard
from elc.compiler.normalise.normaliser import Normaliser
from elc.compiler.symbols import Symbols
from elc.datalog.tree import Row
from elc.owl import axioms as a
from elc.owl import expressions as e

Fact: TypeAlias = tuple[str, Row]

# The relations in which an axiom can state a row. The rows of `somes` become those of told_some.
STATED = (
    "told",
    "told_only",
    "told_bar",
    "told_data",
    "told_single",
    "stated",
    "disjoint",
    "at_most_one",
    "inverse",
    "disjoint_links",
    "disjoint_data",
)


class Ledger(Concepts):
    """In `origins`, None stands for a fact that only defines a concept, and so holds without any axiom."""

    def __init__(self, symbols: Symbols, datatypes: Mapping[str, e.DataRange]) -> None:
        super().__init__(symbols, datatypes)
        self.has_datatypes = bool(datatypes)
        self.expressions: dict[int, e.ClassExpression] = {}
        self.origins: dict[Fact, a.Axiom | None] = {}
        self._lists = [("somes", self.somes), *((name, self.facts[name]) for name in STATED)]
        self._booked = [0] * len(self._lists)
        self._axiom: a.Axiom | None = None
        self._is_open = False

    def turn_to(self, axiom: a.Axiom | None, is_open: bool = True) -> None:
        """Books the facts so far to the axiom in hand. Those made while the ledger is not open get no origin."""
        for index, (name, rows) in enumerate(self._lists):
            if len(rows) > self._booked[index]:
                for row in rows[self._booked[index] :] if self._is_open else ():
                    if self._axiom is None or (name, row) not in self.origins:
                        self.origins[name, row] = self._axiom
                self._booked[index] = len(rows)
        self._axiom, self._is_open = axiom, is_open

    def _defined(
        self, key: Hashable, make: Callable[[], int], define: Callable[[int, Any], None], expression: object
    ) -> int:
        before = self._axiom, self._is_open
        self.turn_to(None)
        concept = super()._defined(key, make, define, expression)
        self.turn_to(*before)
        return concept

    def right(self, expression: e.ClassExpression) -> int:
        return self._kept(super().right(expression), expression)

    def left(self, expression: e.ClassExpression, guard: Guard = ANYWHERE) -> int:
        return self._kept(super().left(expression, guard), expression)

    def atom(self, expression: e.ClassExpression) -> int:
        return self._kept(super().atom(expression), expression)

    def _kept(self, concept: int, expression: e.ClassExpression) -> int:
        self.expressions.setdefault(concept, expression)
        return concept


class Bookkeeper(Normaliser):
    def __init__(self, symbols: Symbols, datatypes: Mapping[str, e.DataRange]) -> None:
        super().__init__(symbols, datatypes)
        self.concepts = self.ledger = Ledger(symbols, datatypes)
        self.facts = self.ledger.facts

    def add(self, axiom: a.Axiom) -> None:
        self.ledger.turn_to(axiom)
        super().add(axiom)
        self.ledger.turn_to(None, is_open=False)
