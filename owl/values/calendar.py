"""Dates, times and durations of XML Schema as exact numbers of seconds, for any year."""

import re
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from elc.owl.values.numerals import Exact, read_decimal, read_integer, write_decimal

DAY = 86_400
DAYS_IN_400_YEARS = 146_097
MAX_ZONE = 14 * 60

_YEAR, _MONTH, _DAY = r"(?P<year>-?[0-9]{4,})", r"(?P<month>[0-9]{2})", r"(?P<day>[0-9]{2})"
_TIME = r"(?P<hour>[0-9]{2}):(?P<minute>[0-5][0-9]):(?P<second>[0-5][0-9](\.[0-9]+)?)"
_ZONE = r"(?P<zone>Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))?"
MOMENTS = {
    "dateTime": f"{_YEAR}-{_MONTH}-{_DAY}T{_TIME}",
    "date": f"{_YEAR}-{_MONTH}-{_DAY}",
    "time": _TIME,
    "gYear": _YEAR,
    "gYearMonth": f"{_YEAR}-{_MONTH}",
    "gMonth": f"--{_MONTH}",
    "gMonthDay": f"--{_MONTH}-{_DAY}",
    "gDay": f"---{_DAY}",
}
DURATION = (
    r"(-)?P(?=.)(?:([0-9]+)Y)?(?:([0-9]+)M)?(?:([0-9]+)D)?"
    r"(?:T(?=.)(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+(?:\.[0-9]*)?|\.[0-9]+)S)?)?"
)
# XML Schema orders two durations by adding both to the first day of each of these months.
REFERENCE_MONTHS = ((1696, 9), (1697, 2), (1903, 3), (1903, 7))


class Fields(NamedTuple):
    """A local time. The defaults are from January of a leap year, so that every day and month is valid."""

    year: int = 1972
    month: int = 1
    day: int = 1
    hour: int = 0
    minute: int = 0
    second: Exact = 0


def day_number(year: int, month: int, day: int) -> int:
    """Days since 1970-01-01. Raises ValueError for a day that does not exist."""
    cycles, rest = divmod(year - 2000, 400)
    return cycles * DAYS_IN_400_YEARS + (date(2000 + rest, month, day) - date(1970, 1, 1)).days


def fields_of(seconds: Exact, zone: int | None = None) -> Fields:
    """What the calendar and the clock show in the zone, so many seconds after 1970 began in UTC."""
    minutes, second = divmod(seconds + (zone or 0) * 60, 60)
    days, minutes = divmod(minutes, 24 * 60)
    cycles, rest = divmod(days, DAYS_IN_400_YEARS)
    day = date.fromordinal(date(1970, 1, 1).toordinal() + rest)
    return Fields(day.year + 400 * cycles, day.month, day.day, minutes // 60, minutes % 60, second)


def seconds_of(kind: str, fields: Fields, zone: int | None = None) -> Fraction:
    """Seconds since 1970 in UTC. Raises ValueError for a day or a time that does not exist."""
    year, month, day, hour, minute, second = fields
    clock = hour * 3600 + minute * 60 + Fraction(second)
    if not (1 <= month <= 12 and 1 <= day <= 31 and 0 <= minute < 60 and 0 <= second < 60 and 0 <= clock <= DAY):
        raise ValueError(kind)
    return day_number(year, month, day) * DAY + (clock % DAY if kind == "time" else clock) - (zone or 0) * 60


def add_months(fields: Fields, months: int) -> Fields:
    """A day that the new month lacks becomes its last."""
    year, month = divmod(fields.year * 12 + fields.month - 1 + months, 12)
    length = 31 if month == 11 else day_number(year, month + 2, 1) - day_number(year, month + 1, 1)
    return fields._replace(year=year, month=month + 1, day=min(fields.day, length))


def spans(months: int, seconds: Exact) -> list[Exact]:
    """The length of a duration in seconds, from each of the reference months."""
    starts = [Fields(year, month) for year, month in REFERENCE_MONTHS]
    return [(day_number(*add_months(start, months)[:3]) - day_number(*start[:3])) * DAY + seconds for start in starts]


def compare_durations(first: tuple[int, Exact], second: tuple[int, Exact]) -> int | None:
    """-1, 0 or 1; None where that depends on the month, as for a month and 30 days."""
    if first[0] == second[0] or first[1] == second[1]:
        return (first > second) - (first < second)
    signs = {(a > b) - (a < b) for a, b in zip(spans(*first), spans(*second), strict=True)}
    return (signs.pop() or None) if len(signs) == 1 else None


def read_zone(text: str) -> int | None:
    """Minutes east of UTC; None for the empty text."""
    if not re.fullmatch(_ZONE, text):
        raise ValueError(text)
    if not text:
        return None
    return 0 if text == "Z" else int(text[0] + "1") * (int(text[1:3]) * 60 + int(text[4:]))


def write_zone(zone: int | None) -> str:
    if not zone:
        return "" if zone is None else "Z"
    return f"{'-' if zone < 0 else '+'}{abs(zone) // 60:02}:{abs(zone) % 60:02}"


def read_moment(kind: str, text: str) -> tuple[Fraction, int | None]:
    """Seconds since 1970 in UTC, and the zone in minutes. With no zone, the seconds count local time."""
    match = re.fullmatch(MOMENTS[kind] + _ZONE, text)
    if not match:
        raise ValueError(text)
    parts = match.groupdict("")
    zone, second = read_zone(parts.pop("zone")), read_decimal(parts.pop("second", "0"))
    fields = Fields(**{name: read_integer(part) for name, part in parts.items()}, second=second)
    return seconds_of(kind, fields, zone), zone


def write_moment(kind: str, seconds: Exact, zone: int | None) -> str:
    fields = fields_of(seconds, zone)
    year, month, day = write_decimal(fields.year, 4), f"{fields.month:02}", f"{fields.day:02}"
    clock = f"{fields.hour:02}:{fields.minute:02}:{write_decimal(fields.second, 2)}"
    return {
        "dateTime": f"{year}-{month}-{day}T{clock}",
        "date": f"{year}-{month}-{day}",
        "time": clock,
        "gYear": year,
        "gYearMonth": f"{year}-{month}",
        "gMonth": f"--{month}",
        "gMonthDay": f"--{month}-{day}",
        "gDay": f"---{day}",
    }[kind] + write_zone(zone)


def read_duration(text: str) -> tuple[int, Fraction]:
    """Months and seconds."""
    match = re.fullmatch(DURATION, text)
    if not match:
        raise ValueError(text)
    sign = -1 if match[1] else 1
    years, months, days, hours, minutes = map(read_integer, match.groups("0")[1:6])
    seconds = days * DAY + hours * 3600 + minutes * 60 + read_decimal(match[7] or "0")
    return sign * (12 * years + months), sign * seconds


def duration_fields(months: int, seconds: Exact) -> tuple[Exact, ...]:
    """Years, months, days, hours, minutes and seconds, each with the sign of the whole."""
    minutes, second = divmod(abs(Fraction(seconds)), 60)
    hours, minute = divmod(minutes, 60)
    parts = (*divmod(abs(months), 12), *divmod(hours, 24), minute, second)
    return tuple(-part for part in parts) if months < 0 or seconds < 0 else parts


def write_duration(months: int, seconds: Exact) -> str:
    fields = zip(duration_fields(months, seconds), "YMDHMS", strict=True)
    parts = [write_decimal(max(number, -number)) + unit if number else "" for number, unit in fields]
    days, clock = "".join(parts[:3]), "".join(parts[3:])
    return ("-P" if months < 0 or seconds < 0 else "P") + days + (f"T{clock}" if clock else "" if days else "T0S")
