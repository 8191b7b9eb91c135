"""`elc entails`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

import elc
from elc.cli import messages
from elc.cli import options as o


def entails(
    premise: Annotated[Path, Argument(help="What is given.")],
    conclusion: Annotated[Path, Argument(help="The axioms that should follow.")],
    engine: o.Engine = "auto",
    missing_imports: o.MissingImports = "error",
    catalog: o.Catalog = None,
    fetch_imports: o.FetchImports = False,
    logic: o.Logic = "extended",
    depth: o.Depth = None,
    effort: o.Effort = 1,
) -> None:
    """Print `entailed`, `not entailed` or `unknown`."""
    with messages.progress() as progress:
        result = elc.entails(
            premise,
            conclusion,
            engine=engine,
            missing_imports=missing_imports,
            catalog=catalog,
            fetch_imports=fetch_imports,
            logic=logic,
            depth=depth,
            effort=effort,
            progress=progress,
        )
    print(result.verdict)
    messages.summarise_diagnostics(result.diagnostics)
    raise Exit(0 if result else 1)
