"""Recognises a web page that was saved in place of a table, a profile or frames."""

from os import PathLike

from elc.base.errors import InputError
from elc.owl.files.detect import is_html


def refuse_web_page(text: str, file: str | PathLike[str], wanted: str) -> None:
    if is_html(text[:4096].encode()):
        raise InputError(f"this is a web page, not {wanted}; if it is a download, get the file itself", file)
