"""Equality and order as XPath has them, which is coarser than the identity of OWL: 1 equals 1.0e0, and 0 equals -0."""

import math
from typing import Any

from elc.owl.values import calendar
from elc.owl.values.builtins.signatures import ANY, NUMERIC_SPACES, Builtin, Function, Mismatch, Predicate
from elc.owl.values.cells import position
from elc.owl.values.literals import Value, floating, number_of
from elc.owl.values.numerals import Exact

# Spaces with the same number can be ordered against each other.
FAMILIES = {
    **dict.fromkeys(NUMERIC_SPACES, 0),
    **dict.fromkeys(("string", "anyURI", "text"), 1),
    **{space: family for family, space in enumerate(("boolean", *calendar.MOMENTS, "duration"), 2)},
}
# Months cannot be ranked among seconds.
MONTHS_FAMILY = FAMILIES["duration"] + 1
FAMILY_NAMES = {0: "a number", 1: "a string"}
START_OF_2020 = calendar.day_number(2020, 1, 1) * calendar.DAY
START_OF_TIMES = calendar.day_number(1972, 1, 1) * calendar.DAY


def in_space(space: str, value: Value) -> Any:
    """The number after promotion. A real becomes a float by way of a double, as in `rank`, so that the two agree."""
    if space == value.space:
        return value.data
    number = number_of(value)
    assert number is not None
    return floating(space, number).data


def promoted(first: Value, second: Value) -> tuple[str, Any, Any]:
    """The wider space of two numbers, and both numbers in it."""
    if first.space == second.space:
        return first.space, first.data, second.data
    space = max(first.space, second.space, key=NUMERIC_SPACES.index)
    return space, in_space(space, first), in_space(space, second)


def equal(first: Value, second: Value) -> bool:
    family = FAMILIES.get(first.space)
    if family is None or family != FAMILIES.get(second.space):
        return first == second
    return order(first, second) == 0


def order(first: Value, second: Value) -> int | None:
    """-1, 0 or 1; None for values of one type that its order leaves apart."""
    family = FAMILIES.get(first.space)
    if family is None:
        raise Mismatch(0, "values of this type have no order")
    if family != FAMILIES.get(second.space):
        # A string is most often a number or a date that lacks its datatype, so it takes the blame.
        blamed, other = (0, second) if family == FAMILIES["string"] else (1, first)
        name = FAMILY_NAMES.get(FAMILIES.get(other.space, -1), f"a value of type {other.space}")
        raise Mismatch(blamed, f"it cannot be compared with {name}")
    left, right = first.data, second.data
    if first.space in NUMERIC_SPACES:
        _, left, right = promoted(first, second)
    elif first.space == "duration":
        return calendar.compare_durations(left, right)
    elif family == FAMILIES["string"] and first.mark != second.mark:
        return None
    return -1 if left < right else 1 if left > right else 0 if left == right else None


def rank(value: Value) -> tuple[int, int] | None:
    """A family and a key of 32 bits. Within a family, a smaller key proves `lessThan`; equal keys prove nothing.

    >>> rank(Value("real", 1)) == rank(Value("double", 1.0)) < rank(Value("float", 1.5))
    True
    """
    space, data, _ = value
    match space:
        case "real" | "float" | "double":
            return None if data != data else (FAMILIES[space], _number_key(value))
        case "string" | "anyURI":
            # UTF-8 sorts as code points do.
            key = int.from_bytes(data[:4].encode(errors="surrogatepass")[:4].ljust(4, b"\0")) - 2**31
        case "boolean":
            key = int(data)
        case "duration" if not data[0]:
            key = _number_key(Value("real", data[1]))
        case "duration" if not data[1]:
            return MONTHS_FAMILY, _clamped(data[0])
        case "time":
            key = math.floor((data - START_OF_TIMES) * 10_000)
        case _ if space in calendar.MOMENTS:
            key = _moment_key(data)
        case _:
            return None
    return FAMILIES[space], key


def _number_key(value: Value) -> int:
    # Adding zero turns -0 into 0.
    return int(position(Value("float", in_space("float", value) + 0.0)))


def _moment_key(seconds: Exact) -> int:
    """Counts seconds within 34 years of 2020, and steps of 64 seconds for 2,000 years beyond."""
    since = math.floor(seconds) - START_OF_2020
    near = max(-(2**30), min(2**30, since))
    return _clamped(near + (since - near) // 64)


def _clamped(key: int) -> int:
    return max(1 - 2**31, min(2**31 - 1, key))


def _ordered(*signs: int) -> Predicate:
    return Predicate((ANY, ANY), lambda first, second: order(first, second) in signs)


BUILTINS: dict[str, Builtin] = {
    "equal": Function(
        (ANY, ANY), lambda value: [value] if equal(value, value) else [], operands=lambda value, _: [value]
    ),
    "notEqual": Predicate((ANY, ANY), lambda first, second: not equal(first, second)),
    "lessThan": _ordered(-1),
    "lessThanOrEqual": _ordered(-1, 0),
    "greaterThan": _ordered(1),
    "greaterThanOrEqual": _ordered(1, 0),
}
