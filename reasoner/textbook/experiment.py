"""Runs the completion algorithm with its five rules in every order."""

import random
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import permutations

from elc.reasoner.textbook.completion import RULES, complete, subsumers
from elc.reasoner.textbook.tbox import TBox

ORDERS = tuple(permutations(RULES))


class Disagreement(Exception):
    """Two orders gave a class different subsumers, which is a fault in the rules."""


@dataclass(frozen=True, slots=True)
class Measured:
    """Sums over the classes. `seconds` has the CPU time of each repeat; the counts are the same in all."""

    order: tuple[str, ...]
    checks: int
    passes: int
    seconds: list[float]


def measure(
    tbox: TBox, classes: Sequence[str], repeats: int, chance: random.Random, begin: Callable[[int], None]
) -> list[Measured]:
    """Each repeat runs all orders in a new random sequence, so that a drift of the machine favours none."""
    expected = {start: subsumers(complete(tbox, start), start) for start in classes}
    measured: dict[tuple[str, ...], Measured] = {}
    for repeat in range(repeats):
        begin(repeat)
        for order in chance.sample(ORDERS, len(ORDERS)):
            checks, passes, seconds = 0, 0, 0.0
            for start in classes:
                before = time.process_time()
                model = complete(tbox, start, order)
                seconds += time.process_time() - before
                checks, passes = checks + model.checks, passes + model.passes
                if subsumers(model, start) != expected[start]:
                    raise Disagreement(f"the order {','.join(order)} gives <{start}> other subsumers than the default")
                # Elements on a cycle would otherwise wait for the collector, which is off while the clock runs.
                for element in model.elements.values():
                    element.successors.clear()
                del model
            measured.setdefault(order, Measured(order, checks, passes, [])).seconds.append(seconds)
    return [measured[order] for order in ORDERS]
