"""`elc explain`: why a statement follows."""

from typing import Annotated, Literal

from typer import Argument, Exit, Option

from elc.cli import messages
from elc.cli import options as o
from elc.cli.source import File, file_or_warehouse

STATEMENT = (
    "In Manchester syntax: 'A SubClassOf B', 'a Type C', 'a r b' or 'A SubClassOf Nothing'. "
    "Or the word inconsistent, or unsatisfiable for the root causes of all such classes."
)


@o.with_groups
def explain(
    statement: Annotated[str, Argument(help=STATEMENT)],
    file: File = None,
    frame: Annotated[str | None, Option(metavar="LABEL", help="Explain a decision in this stored frame.")] = None,
    scenario: Annotated[str | None, Option(metavar="NAME", help="The scenario of the frame.")] = None,
    drive: Annotated[str | None, Option(metavar="NAME", help="The drive of the frame.")] = None,
    position: Annotated[int | None, Option(metavar="N", min=1, help="The frame's place in its drive.")] = None,
    db: o.Db = o.WAREHOUSE,
    dataset: o.Dataset = None,
    *,
    asking: o.Asking,
    format: Annotated[Literal["text", "markdown", "json"], Option(help="The form of the explanation.")] = "text",
) -> None:
    """Show a minimal set of axioms from which a statement follows, and a proof.

    A stored dataset is explained with the logic and the depth that it was compiled with.
    """
    with messages.progress() as progress, file_or_warehouse(file, db, dataset, asking, progress) as warehouse:
        found = warehouse.explain(
            statement,
            dataset=dataset,
            drive=drive,
            scenario=scenario,
            frame=frame,
            position=position,
            effort=asking["effort"],
            progress=progress,
        )
    print({"text": found.to_text, "markdown": found.to_markdown, "json": found.to_json}[format]())
    raise Exit(0 if found else 1)
