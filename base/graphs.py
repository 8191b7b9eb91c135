"""Walks over a directed graph that a function gives."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reachable(starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The starts and everything after them, breadth first."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for node in found:
        for successor in successors(node):
            if successor not in seen:
                seen.add(successor)
                found.append(successor)
    return found


def postorder(starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> Iterator[Node]:
    """The starts and everything after them, depth first, each when all its successors are done."""
    seen = set[Node]()
    stack: list[tuple[Node | None, Iterator[Node]]] = [(None, iter(starts))]
    while stack:
        node = next((node for node in stack[-1][1] if node not in seen), None)
        if node is not None:
            seen.add(node)
            stack.append((node, iter(successors(node))))
        elif (finished := stack.pop()[0]) is not None:
            yield finished
