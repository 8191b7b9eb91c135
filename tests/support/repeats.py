"""Parameters of which some run in the quick set, while the slow set repeats the test on the others."""

import pytest
from answers import ENGINES


def slow_among(values, *slow):
    return [
        pytest.param(*value if isinstance(value, tuple) else [value], marks=pytest.mark.slow if value in slow else ())
        for value in values
    ]


def quick_first(values, count=1):
    values = list(values)
    return slow_among(values, *values[count:])


def quick_on(*engines):
    """Decorates a test that takes the fixture `engine`."""
    others = [engine for engine in ENGINES if engine not in engines]
    return pytest.mark.parametrize("engine", slow_among(ENGINES, *others), indirect=True)
