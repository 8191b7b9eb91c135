"""`elc entails`: whether one ontology follows from another."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

import elc
from elc.cli import messages
from elc.cli import options as o


@o.with_groups
def entails(
    premise: Annotated[Path, Argument(help="What is given.")],
    conclusion: Annotated[Path, Argument(help="The axioms that should follow.")],
    *,
    reasoning: o.Reasoning,
) -> None:
    """Print `entailed`, `not entailed` or `unknown`."""
    with messages.progress() as progress:
        result = elc.entails(
            premise,
            conclusion,
            progress=progress,
            **reasoning,
        )
    print(result.verdict)
    messages.summarise_diagnostics(result.diagnostics)
    raise Exit(0 if result else 1)
