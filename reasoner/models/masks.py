"""Sets of small numbers as the bits of one integer, on which a union or an inclusion test is a single operation."""

from collections.abc import Iterable


def members(mask: int) -> list[int]:
    """
    >>> members(0b10110)
    [4, 2, 1]
    """
    found = []
    while mask:
        found.append(highest := mask.bit_length() - 1)
        mask ^= 1 << highest
    return found


def mask_of(numbers: Iterable[int]) -> int:
    mask = 0
    for number in numbers:
        mask |= 1 << number
    return mask
