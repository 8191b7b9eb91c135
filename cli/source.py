"""What a command puts its question to: the FILE that it was given, or else the warehouse."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

from typer import Argument

import elc
from elc.cli import messages

File = Annotated[Path | None, Argument(help="Reason over this file, and leave the warehouse alone.")]


def file_or_warehouse(
    file: Path | None,
    db: Path,
    dataset: str | None,
    options: Mapping[str, Any],
    progress: Callable[[str], None] | None = None,
) -> elc.Warehouse:
    """A file is classified into a temporary warehouse, with those of the `options` that are not None.

    `progress` is that of a display which is open already.
    """
    if file is None:
        return elc.Warehouse(db)
    given = {name: value for name, value in options.items() if value is not None}
    with nullcontext(progress) if progress else messages.progress() as shown:
        return elc.classify(file, dataset=dataset, progress=shown, **given)
