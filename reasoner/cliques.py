"""The search behind `min n`: fillers that are pairwise different."""

from collections.abc import Callable, Mapping

# The search is exponential at worst. To give up only loses an answer, in a dataset that is not complete anyway.
MOST_STEPS = 20_000


def has_heavy_clique(weights: Mapping[int, int], joined: Callable[[int, int], bool], threshold: int) -> bool:
    """Whether some nodes that are all joined to each other weigh at least the threshold.

    >>> has_heavy_clique({1: 1, 2: 2, 3: 2}, lambda a, b: 1 in (a, b), 3)
    True
    >>> has_heavy_clique({1: 1, 2: 2, 3: 2}, lambda a, b: 1 in (a, b), 4)
    False
    """
    stack = [(0, sorted(weights, key=lambda node: (weights[node], node)))]
    for _ in range(MOST_STEPS):
        if not stack:
            break
        weight, candidates = stack.pop()
        if weight >= threshold:
            return True
        if weight + sum(map(weights.__getitem__, candidates)) >= threshold:
            *others, node = candidates
            stack += [(weight, others), (weight + weights[node], [other for other in others if joined(node, other)])]
    return False
