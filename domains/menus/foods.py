"""What a row says about a dish or an ingredient."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

from elc.base.errors import InputError
from elc.domains.menus.columns import Row
from elc.domains.menus.terms import Terms, stem
from elc.domains.tables.literals import DECIMAL, Cell, literal_of
from elc.domains.tables.sheets import Place
from elc.owl.files.assembly import excerpt

SUMMARIES = ("total", "grand total", "sum", "average")
_NONE = {"none", "no", "nil", "noallergen", "notrace"}
_BLANK = re.compile(r"(?i)[-–—]*|n/?a")
_NOT_FILLED_IN = re.compile(_BLANK.pattern + r"|\?+|unknown|not known|tb[acd]|varies|market( price)?")
_AND_MORE = re.compile(r"(?i)\.{2,}|\?+|\betc\b\.?|\band (more|others)\b")
# Commas and semicolons of any script, once they are normalised.
_SEPARATORS = ",;|\n\r\v\x85\u2028\u2029、،؛"
_CURRENCY = re.compile(r"(?i)\b(EUR|USD|GBP|CHF|[SND][EOK]K|PLN|CZK|INR|JPY|[CAN][AUZ]D|euros?|kr|fr|rs|zł|kč)\b\.?")
_SIGNS = {"eur": "€", "euro": "€", "euros": "€", "usd": "$", "gbp": "£", "inr": "₹", "rs": "₹", "jpy": "¥"}


@dataclass(frozen=True, slots=True)
class Listing:
    """A cell of allergens: those that it names, and those that it rules out. A blank one rules out none.

    `adds` is true of a cell that names some or voices a doubt, as "?" does.
    """

    named: frozenset[str] = frozenset()
    excluded: frozenset[str] = frozenset()
    adds: bool = False

    @property
    def says_none(self) -> bool:
        return bool(self.excluded) and not self.named


@dataclass(frozen=True, slots=True)
class Food:
    """`parts` is None for a basic ingredient. One that has no row has the place of its first use."""

    name: str
    place: Place
    is_dish: bool = False
    is_described: bool = True
    parts: tuple[str, ...] | None = None
    is_open: bool = False
    kind: str | None = None
    allergens: Listing = Listing()
    traces: Listing = Listing()
    price: Decimal | None = None
    currency: str = ""
    spiciness: int | None = None


def identity(name: str) -> str:
    """Letter case and spacing do not tell two names apart. Accents do, as pâte is not pâté."""
    return unicodedata.normalize("NFKC", name).casefold()


def read_food(row: Row, terms: Terms, notes: list[str]) -> Food:
    cells = {column: _plain(text) for column, text in row.cells.items()}
    name = " ".join(unicodedata.normalize("NFC", _visible(row.cells.get("name", ""))).split())
    if not name:
        raise row.place.error("the row has no name; give each one row, and list its ingredients in one cell")
    if name.lower().rstrip(":") in SUMMARIES:
        notes.append(f"{row.place}: the row {excerpt(name)} is read as a food")
    filled = {column: text for column, text in cells.items() if not _NOT_FILLED_IN.fullmatch(text)}
    try:
        parts, is_open = _parts(cells.get("parts", ""), row.is_dish)
        price, currency = (
            read_price(_visible(row.cells["price"]), row.decimal_mark) if "price" in filled else (None, "")
        )
        allergens, traces = (_listing(cells.get(key, ""), terms) for key in ("allergens", "traces"))
        kind = terms.kind(filled["kind"]) if "kind" in filled else None
        spiciness = terms.level(filled["spiciness"]) if "spiciness" in filled else None
    except InputError as error:
        raise row.place.error(f"{name}: {error.cause}") from None
    # A recipe whose own allergens are in doubt may hold more than its parts do.
    is_open = is_open or (parts is not None and allergens.adds and not allergens.excluded)
    for listing in (allergens, traces):
        if listing.excluded and "Peanuts" not in listing.named | listing.excluded:
            notes.append(f"{row.place}: {name}: 'nuts' leaves peanuts unknown; write 'tree nuts', 'peanuts' or both")
    return Food(name, row.place, row.is_dish, True, parts, is_open, kind, allergens, traces, price, currency, spiciness)


def _visible(text: str) -> str:
    """Without the marks that nobody sees, but with the joiners that some scripts need."""
    return re.sub(r"\x1b\[[\d;]*m|[\0-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]", "", text)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", _visible(text)).strip()


def _parts(text: str, is_dish: bool) -> tuple[tuple[str, ...] | None, bool]:
    """The names, and whether there may be more."""
    if stem(text) in _NONE or _BLANK.fullmatch(text):
        return ((), True) if is_dish else (None, False)
    text, marks = _AND_MORE.subn(",", text)
    # What stands in brackets is part of the name.
    entries = re.findall(rf"(?:\([^()]*\)|[^{_SEPARATORS}])+", text)
    names = [name for entry in entries if (name := " ".join(entry.split()).rstrip(". "))]
    known = {identity(name): name for name in names if not _NOT_FILLED_IN.fullmatch(name)}
    return tuple(known.values()), bool(marks) or not known or any(identity(name) not in known for name in names)


def _listing(text: str, terms: Terms) -> Listing:
    if _NOT_FILLED_IN.fullmatch(text):
        return Listing(adds=not _BLANK.fullmatch(text))
    # Words are matched by their letters alone, so a picture of a peanut beside "milk" would go unseen.
    for char in text:
        if unicodedata.category(char) in ("So", "Co"):
            raise InputError(f"{excerpt(text)} has the symbol {char!r}; write each allergen as a word")
    text, marks = _AND_MORE.subn(",", text)
    entries = [entry.strip() for entry in re.split(rf"(?i)[{_SEPARATORS}/&+()]|\band\b", text) if entry.strip(" .")]
    named: set[str] = set()
    unsure: set[str] = set()
    if any(stem(entry) in _NONE for entry in entries):
        if len(entries) > 1:
            raise InputError(f"{excerpt(text)} says both that there are allergens and that there are none")
    else:
        for entry in entries:
            meanings = terms.allergens_of(entry)
            # On a label "nuts" are tree nuts, but in a kitchen they are often peanuts.
            if "TreeNuts" in meanings:
                named.add("TreeNuts")
                unsure.update(meanings)
            elif len(meanings) > 1:
                raise InputError(
                    f"{excerpt(entry)} can mean {' or '.join(map(terms.allergen_label, meanings))}; say which"
                )
            else:
                named.update(meanings)
    is_whole = bool(entries) and not marks
    excluded = frozenset(terms.allergens) - named - unsure if is_whole else frozenset()
    return Listing(frozenset(named), excluded, bool(named) or not is_whole)


def narrow(text: str) -> str:
    """With plain spaces, and no full-width forms. A raised digit stays raised, since 12² is not 122."""
    forms = ("<wide>", "<noBreak>", "<compat>", "<small>")
    return "".join(
        unicodedata.normalize("NFKC", char) if unicodedata.decomposition(char).startswith(forms) else char
        for char in unicodedata.normalize("NFC", text)
    )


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
    return Decimal(literal_of(Cell(amount, decimal_mark), [DECIMAL]).lexical), next(iter(signs + codes), "")
