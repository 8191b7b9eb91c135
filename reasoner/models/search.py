"""The choices of the tableau, with dependency-directed backjumping."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

from elc.reasoner.models.graph import NONE, Causes, Clash, Graph, Queue

# Makes one alternative true, with these causes.
Option: TypeAlias = Callable[[Causes], None]
_State: TypeAlias = tuple[int, list[tuple[int, int]]]
# A cause that is no choice: the clash is that of an approximation, and so proves nothing. See counting.py.
APPROXIMATE = -1


@dataclass(slots=True)
class _Choice:
    """`causes` gives the reasons why one of the options holds, and `failures` has those why the earlier ones fail."""

    options: Sequence[Option]
    causes: Callable[[], Causes]
    state: _State
    is_bundled: bool
    failures: Causes = NONE


class Search:
    def __init__(self, graph: Graph, queues: Sequence[Queue[Any]]) -> None:
        self.graph, self._queues = graph, queues
        self.may_choose = False
        self._choices: list[_Choice] = []

    @property
    def level(self) -> int:
        """That of the next choice."""
        return len(self._choices)

    def choose(self, options: Sequence[Option], causes: Callable[[], Causes], is_bundled: bool = False) -> None:
        """Takes the first of two or more options. `is_bundled` tells that the choice is made for several elements."""
        self.graph.theory.budget.charge(10)
        self._take(_Choice(options, causes, self._state(), is_bundled))

    def has_bundled(self, causes: Causes) -> bool:
        return any(level == APPROXIMATE or self._choices[level].is_bundled for level in causes)

    def run(self, expand: Callable[[], None]) -> Causes | None:
        """Expands until no rule applies and returns None, or else the causes of a clash that no new choice avoids."""
        floor, step = self.level, expand
        while True:
            try:
                step()
            except Clash as clash:
                if (level := max(clash.causes, default=APPROXIMATE)) < floor:
                    return clash.causes
                choice = self._choices[level]
                del self._choices[level:]
                self._restore(choice.state)
                choice.options, choice.failures = choice.options[1:], choice.failures | clash.causes - {level}
                step = partial(self._take, choice)
            else:
                if step is expand:
                    return None
                step = expand

    @contextmanager
    def supposing(self) -> Iterator[None]:
        """Takes back all that is chosen and derived within the block."""
        level, state = self.level, self._state()
        try:
            yield
        finally:
            del self._choices[level:]
            self._restore(state)

    def _take(self, choice: _Choice) -> None:
        """The last option is no choice: it follows from the failure of the others."""
        if len(choice.options) == 1:
            causes = choice.failures | choice.causes()
        else:
            causes = frozenset({self.level})
            self._choices.append(choice)
        if causes and self.graph.is_certain:
            self.graph.set(self.graph, "is_certain", False)
        choice.options[0](causes)

    def _state(self) -> _State:
        return len(self.graph.trail), [(queue.head, len(queue.items)) for queue in self._queues]

    def _restore(self, state: _State) -> None:
        self.graph.undo(state[0])
        for queue, (head, length) in zip(self._queues, state[1], strict=True):
            queue.restore(head, length)


class Supposition:
    """Something to try. It `is_kept` while it holds in the graph, and `is_impossible` once it has failed by itself."""

    def __init__(self, suppose: Option) -> None:
        self._suppose = suppose
        self.is_kept = self.is_impossible = False
        self.causes = NONE

    def make(self, search: Search) -> None:
        if not self.is_impossible:
            search.choose([partial(self._try, search.graph), self._give_up], frozenset)

    def _try(self, graph: Graph, causes: Causes) -> None:
        graph.set(self, "is_kept", True)
        self.causes = causes
        self._suppose(causes)

    def _give_up(self, causes: Causes) -> None:
        self.is_impossible = not causes
