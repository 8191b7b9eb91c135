"""Numbers and prices as people write them in cells."""

import math
import re
import unicodedata
from contextlib import suppress
from decimal import Decimal, InvalidOperation

from elc.base.errors import InputError
from elc.domains.tables.cells import narrow
from elc.owl.files.faults import excerpt

# A number is written out in full, which for 1e999999999 would fill the memory.
LARGEST_EXPONENT = 1000

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,2})?")
_CURRENCY = re.compile(r"(?i)\b(EUR|USD|GBP|CHF|[SND][EOK]K|PLN|CZK|INR|JPY|[CAN][AUZ]D|euros?|kr|fr|rs|zł|kč)\b\.?")
_SIGNS = {"eur": "€", "euro": "€", "euros": "€", "usd": "$", "gbp": "£", "inr": "₹", "rs": "₹", "jpy": "¥"}


def exact(text: str) -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:
        raise InputError(f"the exponent of {excerpt(text)} is beyond {LARGEST_EXPONENT}") from None


def bounded(number: Decimal) -> Decimal:
    """The number, if it can be written out in full."""
    if not number.is_finite():
        raise InputError(f"{number} is not a finite number; leave out a value that is not known")
    if abs(number.adjusted()) > LARGEST_EXPONENT:
        raise InputError(f"the exponent of {number:.3e} is beyond {LARGEST_EXPONENT}")
    return number


def read_number(text: str, decimal_mark: str) -> Decimal | None:
    """None for a text that is no number. Either mark is taken as the decimal one, unless it may group thousands."""
    return _decimal(text, decimal_mark) if _NUMBER.fullmatch(text.replace("−", "-")) else None


def _decimal(text: str, decimal_mark: str) -> Decimal:
    signed = text.replace("−", "-")
    if (grouped := _THOUSANDS.fullmatch(signed)) and grouped[1] != decimal_mark:
        whole, fraction = signed.replace(grouped[1], ""), signed.replace(grouped[1], decimal_mark)
        raise InputError(f"{text} is ambiguous in this table; write {whole} or {fraction}")
    return bounded(exact(signed.replace(",", ".")))


def read_price(text: str, decimal_mark: str) -> tuple[Decimal, str]:
    """The amount, and its currency if the cell has one."""
    text = narrow(text)
    spaced = re.sub(r"(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)", " ", text)
    signs = [char for char in text if unicodedata.category(char) == "Sc"]
    codes = [_SIGNS.get(code.lower(), code.upper()) for code in _CURRENCY.findall(spaced)]
    amount = "".join(char for char in _CURRENCY.sub("", spaced) if char not in signs).strip().lstrip("'")
    amount = re.sub(r"[.,][-–—]+$", "", amount)
    # Groups of thousands, where the decimal mark or a space shows that they are.
    if grouped := re.fullmatch(r"\d{1,3}(?:([.,])\d{3})+(?!\1)[.,]\d{1,2}|\d{1,3}(?:([ '’])\d{3})+([.,]\d+)?", amount):
        amount = amount.replace(grouped[1] or grouped[2], "")
    if not re.fullmatch(r"[0-9]{1,12}([.,][0-9]{1,20})?|[.,][0-9]{1,2}", amount):
        raise InputError(f"{excerpt(text)} is no price; write one amount, or leave the cell blank")
    return _decimal(amount, decimal_mark), next(iter(signs + codes), "")


def read_amount(text: str, decimal_mark: str) -> tuple[float, str]:
    """A number or a price, with its currency if it has one."""
    if _PLAIN_NUMBER.fullmatch(text):
        return float(text), ""
    number, currency = read_number(narrow(text), decimal_mark), ""
    if number is None:
        with suppress(InputError):
            number, currency = read_price(text, decimal_mark)
    if number is None or not math.isfinite(number):
        raise InputError(f"{excerpt(text)} is no number; leave the cell blank if the value is not known")
    return float(number), currency
