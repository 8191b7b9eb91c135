"""From a file to what its TOML holds, with errors that name the place."""

import re
from pathlib import Path
from typing import Any

from elc.base.errors import InputError
from elc.owl.files.faults import error_at, max_nesting, too_deep_at
from elc.owl.files.pages import refuse_web_page
from elc.owl.files.source import read_source

# Python refuses to print a number that is a few times longer.
LONGEST_NUMBER = 1000

_TOKEN = re.compile(
    r'"""(?:[^"\\]++|\\.?|"(?!"")|(?!))*+(?:"{3,5})?|' + r"'''.*?(?:'{3,5}|\Z)|"
    r'"(?:[^"\\\n]++|\\.?)*+"?|' + r"'[^'\n]*+'?|#[^\n]*+|\w++|[\[\]{}.,\n]",
    re.DOTALL,
)
_PLACE = re.compile(r"(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", re.DOTALL)


def read_toml(path: Path) -> dict[str, Any]:
    import tomllib

    text = read_source(path).text().rstrip("\x1a")
    refuse_web_page(text, path, "TOML")
    _check_size(text, path)
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise _located(str(error), text, path) from None


def _check_size(text: str, path: Path) -> None:
    """Before parsing, since tomllib needs quadratic memory for the parts of a dotted key."""
    most, depth, outer = max_nesting(), 0, [0]
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token in ("[", "{"):
            outer.append(depth := depth + 1)
        elif token == ".":
            depth += 1
        elif token in ("]", "}", ",", "\n"):
            if token in "]}" and len(outer) > 1:
                outer.pop()
            depth = outer[-1]
        elif len(token) > LONGEST_NUMBER and token[0].isdigit():
            raise error_at(f"the number has over {LONGEST_NUMBER} digits", str(path), text, match.start())
        if depth > most:
            raise too_deep_at(str(path), text, match.start())


def _located(message: str, text: str, path: Path) -> InputError:
    if not (place := _PLACE.fullmatch(message)):
        return InputError(f"this is not valid TOML: {message}", path)
    cause = f"this is not valid TOML: {place[1][:1].lower()}{place[1][1:]}"
    if not place[2]:
        return error_at(f"{cause}; the file seems to be cut off", str(path), text, len(text.rstrip()))
    line, column = int(place[2]), int(place[3])
    written = text.split("\n")[line - 1]
    char = written[column - 1 : column]
    if not char.isascii():
        if char.isalpha():
            cause += "; put a name with accents or in another script in quotation marks"
        else:
            cause += f"; replace {char!r} (U+{ord(char):04X}) by a plain space or sign"
    elif "\\" in written:
        cause += "; in a path, write / in place of \\"
    return InputError(cause, path, line, column)
