"""Five measures of how well scores agree with ratings. Both lie in [0, 1], and a measure is 1 if they are equal."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence


def as_degree(rating: int) -> float:
    return (rating - 1) / 4


def agreement(scores: Sequence[float], rated: Sequence[float]) -> dict[str, float | None]:
    pairs = [(min(pair), max(pair)) for pair in zip(scores, rated, strict=True)]
    # Of the two implications, that from the lower degree is 1, so their conjunction is the other.
    return {
        "kendall_tau": kendall_tau(scores, rated),
        "order_similarity": order_similarity(scores, rated),
        "godel_equality": min(1.0 if low == high else low for low, high in pairs),
        "lukasiewicz_equality": min(1 - high + low for low, high in pairs),
        "product_equality": min(1.0 if low == high else low / high for low, high in pairs),
    }


def kendall_tau(first: Sequence[float], second: Sequence[float]) -> float | None:
    """τ-b, which allows for ties. None if either list is all one tie."""
    pairs = math.comb(len(first), 2)
    untied = [pairs - sum(math.comb(count, 2) for count in Counter(side).values()) for side in (first, second)]
    if not all(untied):
        return None
    groups: dict[float, list[float]] = {}
    for one, other in sorted(zip(first, second, strict=True)):
        groups.setdefault(one, []).append(other)
    lower: list[float] = []
    balance = 0
    for group in groups.values():
        balance += sum(bisect_left(lower, value) - (len(lower) - bisect_right(lower, value)) for value in group)
        lower = sorted(lower + group)
    return balance / math.sqrt(math.prod(untied))


def order_similarity(first: Sequence[float], second: Sequence[float]) -> float | None:
    """A place weighs the square of the number of places under it. The distance is divided by that of a reversal."""
    weights = [place**2 for place in range(len(first))]
    if not (most := sum(abs(low - high) for low, high in zip(weights, reversed(weights), strict=True))):
        return None

    def weighed(values: Sequence[float]) -> list[float]:
        rising = sorted(values)
        tied = {value: weights[bisect_left(rising, value) : bisect_right(rising, value)] for value in set(values)}
        means = {value: sum(shared) / len(shared) for value, shared in tied.items()}
        return [means[value] for value in values]

    return 1 - sum(abs(one - other) for one, other in zip(weighed(first), weighed(second), strict=True)) / most
