"""Makes the contexts that successors.dl, cases.dl and counting.dl ask for.

Each is the intersection of a set of the ontology's concepts, its core, and is told to lie under them. That is all the
logic there is here: what follows for a context is left to the rules.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import combinations
from typing import Any, TypeAlias, TypeVar

from elc.base.diagnostics import Diagnostic
from elc.base.limits import limit
from elc.compiler.symbols import NOTHING, cover
from elc.datalog.tree import Facts, Row
from elc.reasoner.cliques import has_heavy_clique

Key = TypeVar("Key")
Item = TypeVar("Item")
Core: TypeAlias = frozenset[int]

# As in datalog/rules/constants.dl.
INVENTED = 1 << 30
QUESTIONS = ("ask_common", "ask_successor", "ask_cases", "ask_trial", "ask_count")
# Where no depth is given, the second level opens only if the first took at most this many contexts, and closes again
# as soon as one round asks for more cases than this.
CHEAP_LEVEL = 3_000


class Contexts:
    """A case has the level of its parent plus one; every other context has level 0.

    The cases of one level are exhausted before the next opens, since they settle much and the budget may not last.
    """

    def __init__(self, facts: Facts, depth: int | None) -> None:
        self.depth = depth
        self.members: dict[int, list[int]] = defaultdict(list)
        for union, member in facts.get("member", ()):
            self.members[union].append(member)
        self.thresholds = {row[4]: row[3] for row in facts.get("left_count", ())}
        self.most_contexts, self.most_rounds = limit("ELC_MAX_CONTEXTS"), limit("ELC_MAX_CONTEXT_ROUNDS")

        # All that changes is in these, and is changed through `_set`, so that it can be taken back.
        self._ids: dict[tuple[Core, int], int] = {}
        self._made: dict[int, tuple[Core, int]] = {}
        self._successors: dict[Row, int] = {}
        self._witnesses: dict[Row, dict[Row, tuple[int, int]]] = {}
        self._apart: dict[frozenset[int], bool] = {}
        self._counters = {"first": INVENTED, "next": INVENTED, "rounds": 0, "open": 1, "opened": 1, "stopped": 0}
        self._trail: list[tuple[dict[Any, Any], Any, Any]] | None = None
        self._facts: dict[str, list[Row]] = defaultdict(list)

    @contextmanager
    def passing(self) -> Iterator[None]:
        """Takes back the contexts that are made within the block, which has a budget of its own."""
        outer = self._trail
        self._trail = trail = list[tuple[dict[Any, Any], Any, Any]]()
        self._set(self._counters, "first", self._counters["next"])
        self._set(self._counters, "rounds", 0)
        self._set(self._counters, "open", 1)
        self._set(self._counters, "opened", 1)
        try:
            yield
        finally:
            for table, key, old in reversed(trail):
                if old is None:
                    del table[key]
                else:
                    table[key] = old
            self._trail = outer
            self._facts.clear()

    @property
    def diagnostics(self) -> list[Diagnostic]:
        if not self._counters["stopped"]:
            return []
        message = (
            f"reasoning beyond EL stopped at its budget of {self.most_contexts:,} contexts (ELC_MAX_CONTEXTS) "
            f"or {self.most_rounds:,} rounds (ELC_MAX_CONTEXT_ROUNDS); the results so far are kept"
        )
        return [Diagnostic("budget-contexts", message)]

    def answer(self, asked: Mapping[str, Sequence[Row]]) -> dict[str, list[Row]]:
        """The facts that answer one round's new requests, which are in order."""
        if any(asked.values()):
            self._set(self._counters, "rounds", self._counters["rounds"] + 1)
        self._count(asked.get("ask_count", ()), asked.get("apart", ()))
        self._succeed(asked.get("ask_successor", ()))
        self._facts["told"] += asked.get("ask_common", ())
        splits = [(context, self.members[union]) for context, union in asked.get("ask_cases", ())]
        splits += [(context, both) for context, *both in asked.get("ask_trial", ())]
        splits = [
            (context, [one for one in members if not self._are_apart(context, one)]) for context, members in splits
        ]
        if (
            self.depth is None
            and sum(len(members) for context, members in splits if self._level(context)) > CHEAP_LEVEL
        ):
            self._set(self._counters, "open", 1)
        for context, members in splits:
            self._split(context, members)
        facts, self._facts = self._facts, defaultdict(list)
        return facts

    def deepen(self) -> dict[str, list[Row]]:
        """When nothing more is asked, the facts that open the next level of cases, if there is one."""
        level = self._counters["opened"]
        if level >= (2 if self.depth is None else self.depth) or self._counters["stopped"]:
            return {}
        self._set(self._counters, "opened", level + 1)
        made = range(self._counters["first"], self._counters["next"])
        cases: list[Row] = [(context,) for context in made if self._level(context) == level]
        if self.depth is None and len(made) > CHEAP_LEVEL:
            return {"narrows": cases}
        self._set(self._counters, "open", level + 1)
        return {"shallow": cases}

    def _succeed(self, rows: Sequence[Row]) -> None:
        gained: dict[Row, set[int]] = defaultdict(set)
        for row in rows:
            gained[row[:3]].add(row[3])
        for key, conjuncts in gained.items():
            before = self._successors.get(key, key[2])
            if not conjuncts <= self.core(before) and self._affords(1):
                successor = self._context(self.core(before) | conjuncts, 0)
                self._set(self._successors, key, successor)
                self._facts["successor"].append((*key, successor))

    def _split(self, context: int, possible: Sequence[int]) -> None:
        if len(possible) < 2:
            self._facts["told"].append((context, possible[0] if possible else NOTHING))
        elif self._level(context) < self._counters["open"] and self._affords(len(possible)):
            cover(context, [self._case(context, member) for member in possible], self._facts, self._fresh)

    def _are_apart(self, first: int, second: int) -> bool:
        return self._apart.get(frozenset((first, second)), False)

    def _case(self, context: int, assumed: int) -> int:
        case = self._context(self.core(context) | {assumed}, self._level(context) + 1)
        self._facts["told"].append((case, context))
        return case

    def _count(self, rows: Sequence[Row], apart: Sequence[Row]) -> None:
        changed = dict.fromkeys(row[:2] for row in rows)
        for context, concept, role, filler, witness, weight in rows:
            known = self._witnesses.get((context, concept), {})
            other, before = known.get((role, filler), (witness, 0))
            best = max(other, witness, key=lambda candidate: len(self.core(candidate)))
            self._set(self._witnesses, (context, concept), known | {(role, filler): (best, max(before, weight))})
        for pair in apart:
            self._set(self._apart, frozenset(pair), True)
        if touched := {witness for pair in apart for witness in pair}:
            changed |= {
                key: None for key, known in self._witnesses.items() if any(k in touched for k, _ in known.values())
            }
        for key in changed:
            weights: dict[int, int] = {}
            for witness, weight in self._witnesses[key].values():
                weights[witness] = max(weight, weights.get(witness, 0))
            if sum(weights.values()) < self.thresholds[key[1]]:
                continue
            if has_heavy_clique(weights, self._are_apart, self.thresholds[key[1]]):
                self._facts["told"].append(key)
                self._set(self._witnesses, key, {})
            else:
                self._overlap(combinations(weights, 2))

    def _overlap(self, pairs: Iterable[tuple[int, int]]) -> None:
        for first, second in pairs:
            if frozenset((first, second)) not in self._apart:
                if not self._affords(1):
                    return
                self._set(self._apart, frozenset((first, second)), False)
                self._facts["overlap"].append((first, second, self._context(self.core(first) | self.core(second), 0)))

    def _level(self, context: int) -> int:
        return self._made[context][1] if context in self._made else 0

    def core(self, context: int) -> Core:
        return self._made[context][0] if context in self._made else frozenset((context,))

    def _context(self, core: Core, level: int) -> int:
        if (core, level) not in self._ids:
            context = self._fresh()
            self._set(self._ids, (core, level), context)
            self._set(self._made, context, (core, level))
            self._facts["invented"].append((context,))
            self._facts["told"] += [(context, concept) for concept in core]
            if level < self._counters["open"]:
                self._facts["shallow"].append((context,))
        return self._ids[core, level]

    def _fresh(self) -> int:
        self._set(self._counters, "next", self._counters["next"] + 1)
        return self._counters["next"] - 1

    def _affords(self, contexts: int) -> bool:
        counters = self._counters
        if (
            counters["next"] - counters["first"] + contexts <= self.most_contexts
            and counters["rounds"] <= self.most_rounds
        ):
            return True
        self._set(counters, "stopped", 1)
        return False

    def _set(self, table: dict[Key, Item], key: Key, item: Item) -> None:
        if self._trail is not None:
            self._trail.append((table, key, table.get(key)))
        table[key] = item
