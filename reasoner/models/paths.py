"""Where the paths that imply a role lead, from one root of the tableau to others."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial

from elc.base.graphs import reachable
from elc.reasoner.models.graph import Graph, Node
from elc.reasoner.models.masks import members
from elc.reasoner.models.successors import Type
from elc.reasoner.models.theory import IRREGULAR

# A role, a type, and the state in which a walk enters the type.
_Entry = tuple[int, Type, int]
_TOGETHER = 1_000


class Paths:
    def __init__(self, graph: Graph) -> None:
        self._theory, self._roles = graph.theory, graph.roles
        # The states in which a walk through the type's tree can be back at the type.
        self._returns: dict[_Entry, set[int]] = {}

    def roles_from(self, node: Node) -> int:
        """The mask of the roles for which a path could start at the node."""
        roles, found = self._roles, 0
        typed = (part for atom in node.types for part in roles.parts[self._theory.at_least[atom].role])
        for letter in {*typed, *(letter for letters in node.edges.values() for letter, _ in letters)}:
            found |= roles.begun_by(letter)
        return found

    def starts(self, nodes: Iterable[Node], roles: int) -> dict[int, list[Node]]:
        """For each role of the mask, the nodes at which a path for it could start."""
        starts = defaultdict(list)
        for node in nodes:
            for role in members(roles & self.roles_from(node)):
                starts[role].append(node)
        return starts

    def doubts(self, roles: int) -> int:
        """Those about the links in a model for the roles of this mask."""
        is_exact = all(self._theory.automata.of(role).is_exact for role in members(roles))
        return 0 if is_exact else 1 << self._theory.doubt(IRREGULAR)

    def links(self, starts: Sequence[Node], role: int, is_model: bool) -> Iterator[tuple[Node, Node]]:
        """The roots that edges of the graph lead to from each start.

        With `is_model`, at least those that it leads to in the model that the complete graph unravels into.
        """
        is_model &= not self._roles.is_simple(role)
        onward = cache(partial(self._onward, role, {} if is_model else None))
        finals = self._theory.automata.of(role).finals
        # Many starts walk together, as the bits of a mask.
        for first in range(0, len(starts), _TOGETHER):
            group = starts[first : first + _TOGETHER]
            reached = {(start, 0): 1 << place for place, start in enumerate(group)}
            waiting, queued, ends = deque(reached), set(reached), dict[Node, int]()
            while waiting:
                queued.remove(at := waiting.popleft())
                walkers, targets = reached[at], onward(*at)
                self._theory.budget.spend(len(targets) // 2 + 2)
                for target in targets:
                    if walkers & (known := reached.get(target, 0)) != walkers:
                        reached[target] = known | walkers
                        if target not in queued:
                            queued.add(target)
                            waiting.append(target)
            for (node, state), walkers in reached.items():
                if state in finals and node.parent is None:
                    ends[node] = ends.get(node, 0) | walkers
            for end, walkers in ends.items():
                self._theory.budget.spend(2 * walkers.bit_count())
                yield from ((group[place], end) for place in members(walkers))

    def _onward(
        self, role: int, twins: dict[Node, list[Node]] | None, node: Node, state: int
    ) -> list[tuple[Node, int]]:
        """In a model, a copy of a blocker stands for each node that it blocks, so these `twins` are taken for one."""
        if not (moves := self._theory.automata.of(role).moves[state]):
            return []
        self._theory.budget.spend(len(node.edges) + 2)
        found = [(other, moves[one]) for other, letters in node.edges.items() for one, _ in letters if one in moves]
        if twins is not None:
            found += [(node, back) for back in self._excursions(role, node.types, state)]
            if node.parent:
                if node not in twins:
                    self._pair_twins(node, twins)
                found += [(twin, state) for twin in twins[node]]
        return found

    def _pair_twins(self, node: Node, twins: dict[Node, list[Node]]) -> None:
        tree = reachable([node.root], lambda known: known.children)
        self._theory.budget.spend(len(tree))
        twins |= {member: [] for member in tree}
        for member in tree:
            if member.blocker and member.blocker in twins:
                twins[member].append(member.blocker)
                twins[member.blocker].append(member)

    def _excursions(self, role: int, edges: dict[int, Type], state: int) -> set[int]:
        """The states after one step to a type, any walk within its tree, and the step back."""
        todo: dict[_Entry, None] = {}
        readers: dict[_Entry, dict[_Entry, None]] = defaultdict(dict)
        moves = self._theory.automata.of(role).moves
        theory, roles, returns = self._theory, self._roles, self._returns

        def after(edges: dict[int, Type], state: int, reader: _Entry | None) -> set[int]:
            found = set[int]()
            theory.budget.charge(len(edges) + 1)
            for atom, child in edges.items():
                letters = roles.parts[theory.at_least[atom].role]
                for down in (moves[state][letter] for letter in letters if letter in moves[state]):
                    if (key := (role, child, down)) not in returns:
                        returns[key], todo[key] = {down}, None
                    if reader:
                        readers[key][reader] = None
                    for row in map(moves.__getitem__, returns[key]):
                        found.update(row[up] for up in map(roles.inverse.__getitem__, letters) if up in row)
            return found

        after(edges, state, None)
        while todo:
            _, child, _ = key = todo.popitem()[0]
            loops = [theory.loops[atom] for atom in members(child.atoms & theory.loop_mask)]
            loops += [roles.inverse[loop] for loop in loops]
            found = set()
            for at in list(returns[key]):
                found |= after(child.edges, at, key) | {moves[at][loop] for loop in loops if loop in moves[at]}
            if not found <= returns[key]:
                returns[key] |= found
                todo |= {key: None} | readers[key]
        return after(edges, state, None)
