"""Seeded mutations of a well-formed input, for the tests that fuzz a parser."""

import random
import re
from collections.abc import Iterator

_TOKEN = re.compile(rb"[\w\x80-\xff]+|\s+|.", re.DOTALL)
_NUMBER = re.compile(rb"\d+")
CHARACTERS = [
    *(bytes([byte]) for byte in b"()[]{}<>\"'\\#!?:;,.=^@%&*+-/|_ \t\r\n\x00\x0c\x1f\x7f\xff\xc3"),
    *(character.encode() for character in "é²٣ßİ\x85\xa0\u2028\ufeff\uffff\U0001f363"),
    *(b"\xed\xa0\x80", b"\\u0000", b"\\uD800", b"\\U00110000", b"&#0;", b'""', b"<>", b"^^", b"_:"),
]
NUMBERS = [
    *(b"0", b"-0", b"-1", b"+1", b"00", b"13", b"32", b"60", b"1.", b".5", b"1/0", b"NaN", b"INF"),
    *(b"1e400", b"1e-400", b"1e999999999", b"2147483648", b"9223372036854775808", b"9" * 5000),
    *("²".encode(), "٣".encode()),
]


def mutations(data: bytes, seed: int, count: int) -> Iterator[bytes]:
    """Yield `count` copies of `data`, each with one to three changes. A seed fixes the copies."""
    chance = random.Random(seed)
    for _ in range(count):
        changed = data
        for _ in range(chance.choice((1, 1, 1, 2, 3))):
            changed = _change(changed, chance)
        yield changed


def _change(data: bytes, chance: random.Random) -> bytes:
    if not data:
        return chance.choice(CHARACTERS)
    if chance.random() < 0.1 and (numbers := list(_NUMBER.finditer(data))):
        number = chance.choice(numbers)
        return data[: number.start()] + chance.choice(NUMBERS) + data[number.end() :]
    unit = chance.random()
    if unit < 0.2:
        pieces = [bytes([byte]) for byte in data]
    else:
        pieces = _TOKEN.findall(data) if unit < 0.85 else data.splitlines(keepends=True)
    chance.choice(_CHANGES)(pieces, chance.randrange(len(pieces)), chance)
    return b"".join(pieces)


def _delete(pieces, at, chance):
    del pieces[at : at + chance.choice((1, 1, 2, 5))]


def _repeat(pieces, at, chance):
    pieces[at:at] = pieces[at : at + chance.choice((1, 2, 4))] * chance.choice((1, 1, 2, 300))


def _swap(pieces, at, chance):
    other = chance.randrange(len(pieces))
    pieces[at], pieces[other] = pieces[other], pieces[at]


def _splice(pieces, at, chance):
    start = chance.randrange(len(pieces))
    pieces[at:at] = pieces[start : start + chance.randint(1, 8)]


def _borrow(pieces, at, chance):
    pieces[at] = chance.choice(pieces)


def _truncate(pieces, at, chance):
    del pieces[at:]


def _insert(pieces, at, chance):
    pieces.insert(at, chance.choice(CHARACTERS))


def _replace(pieces, at, chance):
    pieces[at] = chance.choice(chance.choice((CHARACTERS, NUMBERS)))


_CHANGES = (_delete, _repeat, _swap, _splice, _borrow, _borrow, _truncate, _insert, _replace)
