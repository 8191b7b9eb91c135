"""The partition of all data values into cells, and the coordinates of a value within its cell.

A cell is small enough that a facet is an interval on its axes. The reals fall into four cells, since an interval of
integers can be counted and one of decimals cannot.
"""

import math
import re
import struct
from fractions import Fraction
from operator import and_
from typing import Any

from elc.owl.values import calendar
from elc.owl.values.diagrams import AFTER, BEFORE, Axis, Cut, Diagram, Interval, combine, split
from elc.owl.values.literals import STRING_PATTERNS, Value, floating, real
from elc.owl.values.numerals import fraction_digits
from elc.owl.values.pattern_examples import examples
from elc.owl.values.patterns import compile_pattern

REALS = ("integer", "decimal", "rational", "irrational")
DURATIONS = ("dayTime", "yearMonth", "mixedDuration")
# How many symbols there are, at most, for each place in a value that has a length.
ALPHABETS = {"string": 0x110000, "anyURI": 0x110000, "hexBinary": 256, "base64Binary": 256}
# "other" holds the values of datatypes that elc does not know: OWL leaves the data domain open.
CELLS = (*REALS, "float", "double", "boolean", *DURATIONS, *calendar.MOMENTS, *ALPHABETS, "text", "xml", "other")

POSITION: Axis = ("position", None)
LENGTH: Axis = ("length", None)
ZONE: Axis = ("offset", None)
LANGUAGE: Axis = ("language", None)
# The place of a string's narrowest type in STRING_PATTERNS.
SUBTYPE: Axis = ("subtype", None)
# Axes that are 1 where a test holds and 0 elsewhere. Nothing is known of how two such tests relate.
TESTS = ("pattern", "langRange", "duration")

# Moments that go on for ever in both directions.
ENDLESS = ("date", "gYear", "gYearMonth")
NO_ZONE = calendar.MAX_ZONE + 1
FORMATS = {"float": (">f", 4), "double": (">d", 8)}
# The position of positive infinity. NaN comes next.
INFINITY = {"float": 0x7F80_0000, "double": 0x7FF0_0000_0000_0000}
# The subtypes that have few strings of one character.
FEW_CHARACTERS = {0: 3, 1: 1, 4: 1, 6: 52}


def cell_of(value: Value) -> str:
    space, data, _ = value
    if space == "real":
        return "integer" if data.denominator == 1 else "rational" if fraction_digits(data) is None else "decimal"
    if space == "duration":
        return "dayTime" if not data[0] else "mixedDuration" if data[1] else "yearMonth"
    return space


def coordinate(value: Value, axis: Axis) -> Any:
    match axis:
        case "position", _:
            return position(value)
        case "length", _:
            return len(value.data)
        case "offset", _:
            return NO_ZONE if value.mark is None else value.mark
        case "language", _:
            return value.mark.partition("-")[0]
        case "subtype", _:
            return sum(bool(re.fullmatch(pattern, value.data)) for pattern in STRING_PATTERNS.values()) - 1
        case "pattern", pattern:
            return compile_pattern(pattern).fullmatch(value.data)
        case "langRange", subtags:
            # Extended filtering of RFC 4647: any subtag may be passed over, except one of a single character.
            # The first match of each subtag is as good as any, so none is tried again.
            steps = "".join(f"(?>(-[^-]{{2,}}+)*?-{tag}(?![^-]))" for tag in subtags)
            return bool(re.match("[^-]*+" + steps, value.mark))
        case _, (bound, sign):
            return calendar.compare_durations(value.data, bound) == sign
    raise AssertionError(axis)


def position(value: Value) -> Any:
    """The place on the line of the cell. Neighbours in a discrete cell differ by one."""
    space, data, _ = value
    if space in FORMATS:
        if math.isnan(data):
            return INFINITY[space] + 1
        bits = int.from_bytes(struct.pack(FORMATS[space][0], abs(data)))
        return ~bits if math.copysign(1, data) < 0 else bits
    if space == "duration":
        # The empty duration is in the cell dayTime, so the months close up over zero.
        return data[0] - (data[0] > 0) if data[0] else data[1]
    return data


def _extent(cell: str, axis: Axis) -> tuple[float, float] | None:
    """The least and the greatest coordinate of a discrete axis; None for a dense one."""
    if axis == LENGTH:
        return 0, math.inf
    if axis == ZONE:
        return -calendar.MAX_ZONE, NO_ZONE
    if axis == SUBTYPE:
        return 0, len(STRING_PATTERNS) - 1
    if axis[0] in TESTS or cell == "boolean":
        return 0, 1
    if cell in INFINITY:
        return ~INFINITY[cell], INFINITY[cell] + 1
    return (-math.inf, math.inf) if cell in ("integer", "yearMonth") else None


def beyond(cell: str, axis: Axis, cut: Cut, upper: Diagram = True, lower: Diagram = False) -> Diagram:
    """What lies above a cut. Cuts with no value between them are written alike, which makes diagrams canonical."""
    at, side = cut
    if extent := _extent(cell, axis):
        at, side = math.floor(at) + 1 if side == AFTER else math.ceil(at), BEFORE
        if not extent[0] < at <= extent[1]:
            return upper if at <= extent[0] else lower
    elif cell in REALS and cell_of(real(at)) != cell:
        side = BEFORE
    return split(axis, [(at, side)], [lower, upper])


def below(cell: str, axis: Axis, cut: Cut) -> Diagram:
    return beyond(cell, axis, cut, upper=False, lower=True)


def between(cell: str, axis: Axis, low: Any, high: Any) -> Diagram:
    """A closed interval; None for no end."""
    return combine(
        and_, low is None or beyond(cell, axis, (low, BEFORE)), high is None or below(cell, axis, (high, AFTER))
    )


def point(value: Value) -> Diagram:
    """The diagram of just this value; False if the axes of its cell do not tell it from all others."""
    cell = cell_of(value)
    if cell in ALPHABETS:
        return not value.data and between(cell, LENGTH, 0, 0)
    if cell not in (*REALS, *FORMATS, "boolean", "dayTime", "yearMonth", "dateTime"):
        return False
    at, zone = position(value), coordinate(value, ZONE)
    return combine(and_, between(cell, POSITION, at, at), cell != "dateTime" or between(cell, ZONE, zone, zone))


def _steps(cell: str, axis: Axis, box: dict[Axis, Interval]) -> tuple[Any, Any]:
    """The first and the last coordinate of a box on a discrete axis."""
    extent, (low, high) = _extent(cell, axis), box.get(axis, (None, None))
    assert extent
    return low[0] if low else extent[0], high[0] - 1 if high else extent[1]


def size(cell: str, box: dict[Axis, Interval]) -> int | None:
    """At least as many as the values in a box; None for no bound."""
    if cell in ALPHABETS:
        shortest, longest = _steps(cell, LENGTH, box)
        if longest == 1 == shortest and SUBTYPE in box:
            first, last = _steps(cell, SUBTYPE, box)
            return sum(FEW_CHARACTERS.get(subtype, ALPHABETS[cell]) for subtype in range(first, last + 1))
        return None if longest > 64 else sum(ALPHABETS[cell] ** length for length in range(shortest, longest + 1))
    if _extent(cell, POSITION):
        first, last = _steps(cell, POSITION, box)
        return None if first == -math.inf or last == math.inf else int(last - first + 1)
    low, high = box.get(POSITION, (None, None))
    if not (low and high and low[0] == high[0]):
        return None
    first, last = _steps(cell, ZONE, box) if cell in calendar.MOMENTS else (0, 0)
    return int(last - first + 1)


def least_size(cell: str, box: dict[Axis, Interval]) -> int | None:
    """At most as many as the values in a box; None for infinitely many."""
    most = size(cell, box)
    if cell in ENDLESS and None in box.get(POSITION, ()) and len(box) == 1:
        return None
    if not all(is_exact(cell, axis) for axis in box):
        return 0
    if cell in ALPHABETS and (longest := _steps(cell, LENGTH, box)[1]) != math.inf:
        # The letters alone fill the longest ones, though a subtype may need one place to set it apart.
        return int(52 ** min(longest - (SUBTYPE in box), 64)) if longest else int(SUBTYPE not in box)
    return most


def tried_in(cell: str, box: dict[Axis, Interval]) -> tuple[list[Value], bool]:
    """Some values of a box with patterns, and whether they are all."""
    tests = [(axis[1], bounds[0] is not None) for axis, bounds in box.items() if axis[0] == "pattern"]
    if cell not in ("string", "anyURI") or not tests:
        return [], False
    found = [examples(pattern) for pattern, is_required in tests if is_required] or [examples(".{0,12}")]
    whole = next((one for one in found if one.are_all), None)
    values = (Value(cell, text) for one in ([whole] if whole else found) for text in one.texts)

    def is_within(value: Value, axis: Axis) -> bool:
        first, last = _steps(cell, axis, box)
        return bool(first <= coordinate(value, axis) <= last)

    return [value for value in values if all(is_within(value, axis) for axis in box)], whole is not None


def values_in(cell: str, box: dict[Axis, Interval]) -> list[Value] | None:
    """Of a box with few values; None if they cannot be named."""
    boxes = [box]
    if cell not in ALPHABETS and _extent(cell, POSITION):
        first, last = _steps(cell, POSITION, box)
        boxes = [box | {POSITION: ((at, BEFORE), (at + 1, BEFORE))} for at in range(first, last + 1)]
    values = [value_in(cell, part) for part in boxes]
    return None if None in values else list(filter(None, values))


def value_in(cell: str, box: dict[Axis, Interval]) -> Value | None:
    """The value whose `point` is this box, if there is one."""
    if size(cell, box) != 1:
        return None
    if cell in ALPHABETS:
        return None if SUBTYPE in box else Value(cell, b"" if ALPHABETS[cell] == 256 else "")
    low = box[POSITION][0]
    at = low[0] if low else _steps(cell, POSITION, box)[0]
    match cell:
        case "float" | "double":
            code, width = FORMATS[cell]
            (number,) = struct.unpack(code, max(at, ~at).to_bytes(width))
            return floating(cell, -number if at < 0 else number)
        case "boolean":
            return Value(cell, bool(at))
        case "dayTime":
            return Value("duration", (0, at))
        case "yearMonth":
            return Value("duration", (at + (at >= 0), Fraction()))
        case "dateTime":
            zone = _steps(cell, ZONE, box)[0]
            return Value(cell, at, None if zone == NO_ZONE else zone)
    return real(at) if cell in REALS else None


def is_exact(cell: str, axis: Axis) -> bool:
    """Whether every interval that can be cut on this axis holds a value."""
    return axis[0] not in TESTS and (cell == "dateTime" or cell not in calendar.MOMENTS)
