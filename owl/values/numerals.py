"""Exact numbers to and from decimal digits.

`int` and `str` refuse very long numerals, and Decimal takes quadratic time to convert one, so those go by halves.
"""

import math
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal
from fractions import Fraction
from typing import TypeAlias

Exact: TypeAlias = int | Fraction

_SHORT = 2000
_EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX)


def read_integer(text: str) -> int:
    if len(text) <= _SHORT:
        return int(Decimal(text))
    if text[0] == "-":
        return -read_integer(text[1:])
    half = len(text) // 2
    scale: int = 10**half
    return read_integer(text[:-half]) * scale + read_integer(text[-half:])


def read_decimal(text: str) -> Fraction:
    if len(text) <= _SHORT:
        return Fraction(Decimal(text))
    whole, _, fraction = text.partition(".")
    return Fraction(read_integer(whole + fraction), 10 ** len(fraction))


def _as_decimal(number: int) -> Decimal:
    if (half := number.bit_length() // 2) <= _SHORT:
        return Decimal(number)
    return _EXACT.fma(_as_decimal(number >> half), _EXACT.power(2, half), _as_decimal(number & ((1 << half) - 1)))


def fraction_digits(number: Exact) -> int | None:
    """How many digits follow the point; None if they never end.

    >>> fraction_digits(Fraction(1, 8)), fraction_digits(Fraction(1, 3))
    (3, None)
    """
    denominator = number.denominator
    twos = (denominator & -denominator).bit_length() - 1
    fives = round(math.log(denominator >> twos, 5))
    return max(twos, fives) if 5**fives << twos == denominator else None


def write_decimal(number: Exact, width: int = 1) -> str:
    """A terminating number, with at least `width` digits before the point."""
    places = fraction_digits(number)
    assert places is not None
    digits = str(_as_decimal(int(abs(number) * 10**places))).zfill(width + places)
    return ("-" if number < 0 else "") + (f"{digits[:-places]}.{digits[-places:]}" if places else digits)
