"""Where the paths that imply a role lead, from one root of the tableau to others."""

from collections import defaultdict
from collections.abc import Iterator

from elc.compiler.models.graph import Graph, Node
from elc.compiler.models.masks import members
from elc.compiler.models.successors import Type
from elc.compiler.models.theory import IRREGULAR
from elc.datalog.analysis import reachable

# A role, a type, and the state in which a walk enters the type.
_Entry = tuple[int, Type, int]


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

    def doubts(self, roles: int) -> int:
        """Those about what `possible` gives for the roles of this mask."""
        is_exact = all(self._theory.automata.of(role).is_exact for role in members(roles))
        return 0 if is_exact else 1 << self._theory.doubt(IRREGULAR)

    def certain(self, start: Node, role: int) -> list[Node]:
        """The roots that edges of the graph lead to."""
        return self._walk(start, role, is_model=False)

    def possible(self, start: Node, role: int) -> list[Node]:
        """At least those that it leads to in the model that a complete graph unravels into."""
        return self._walk(start, role, is_model=not self._roles.is_simple(role))

    def _walk(self, start: Node, role: int, is_model: bool) -> list[Node]:
        automaton, budget = self._theory.automata.of(role), self._theory.budget
        # A copy of a blocker stands in the place of each node that it blocks, so they are taken for one.
        twins: dict[Node, list[Node]] = defaultdict(list)

        def onward(at: tuple[Node, int]) -> Iterator[tuple[Node, int]]:
            node, state = at
            if not (moves := automaton.moves[state]):
                return
            budget.spend(len(node.edges) + 2)
            for other, letters in node.edges.items():
                yield from ((other, moves[letter]) for letter, _ in letters if letter in moves)
            if is_model:
                yield from ((node, back) for back in self._excursions(role, node.types, state))
                if node.parent:
                    if node not in twins:
                        self._pair_twins(node, twins)
                    yield from ((twin, state) for twin in twins[node])

        reached = reachable([(start, 0)], onward)[1:]
        return list({node: None for node, state in reached if state in automaton.finals and node.parent is None})

    def _pair_twins(self, node: Node, twins: dict[Node, list[Node]]) -> None:
        while node.parent:
            node = node.parent
        tree = reachable([node], lambda known: known.children)
        self._theory.budget.spend(len(tree))
        for member in tree:
            twins[member] += []
            if member.blocker:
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
