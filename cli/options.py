"""The options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Option

BUILD = Path("build")
WAREHOUSE = BUILD / "warehouse.duckdb"

Build = Annotated[Path, Option("--build", metavar="DIR", help="The folder of the compiled program.")]
Db = Annotated[Path, Option("--db", metavar="FILE", help="The warehouse.")]
Dataset = Annotated[str | None, Option("--dataset", metavar="NAME", help="The name of the dataset.")]
Engine = Annotated[
    Literal["auto", "souffle", "souffle-compiled", "duckdb", "pydatalog", "resident", "numpy"],
    Option("--engine", help="The Datalog engine."),
]
MissingImports = Annotated[
    Literal["error", "warn"], Option("--missing-imports", help="What to do when an import is not found.")
]
Catalog = Annotated[Path | None, Option("--catalog", metavar="FILE", help="An XML catalog that locates imports.")]
FetchImports = Annotated[bool, Option("--fetch-imports", help="Download the imports that are not found locally.")]
Format = Annotated[Literal["table", "csv", "json"], Option("--format", help="The form of the results.")]
Logic = Annotated[
    Literal["extended", "el"],
    Option("--logic", envvar="ELC_LOGIC", help="With el, what lies beyond EL is reported, and not decided."),
]
Depth = Annotated[
    int | None,
    Option("--depth", metavar="N", min=0, help="How deep cases nest in the proofs of explain and the frames of drive."),
]
_EFFORT = "N times the default budget for reasoning beyond EL."
Effort = Annotated[float, Option("--effort", metavar="N", min=0, help=_EFFORT)]
OtherEffort = Annotated[
    float | None, Option("--effort", metavar="N", min=0, help=f"{_EFFORT} By default the dataset's own, or else 1.")
]
Force = Annotated[bool, Option("--force", help="Do the work again, though nothing has changed.")]
Timings = Annotated[bool, Option("--timings", help="Show the seconds that each stage took.")]
