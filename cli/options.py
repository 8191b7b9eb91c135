"""The options that several commands share, singly and in groups that a command passes on whole."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from types import NoneType
from typing import Annotated, Any, Literal, TypedDict, get_args, get_type_hints, is_typeddict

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
OtherLogic = Annotated[
    Literal["extended", "el"] | None,
    Option("--logic", help="With el, nothing beyond EL. By default as the dataset was compiled."),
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

# Of the options in groups. One that may be None is None by default.
_DEFAULTS = {"engine": "auto", "missing_imports": "error", "fetch_imports": False, "logic": "extended", "effort": 1}


# The keys of a group are keywords of the public API. The help lists them in this order, those of the bases first.
class _Running(TypedDict):
    engine: Engine


class Imports(TypedDict):
    missing_imports: MissingImports
    catalog: Catalog
    fetch_imports: FetchImports


class Reading(Imports):
    logic: Logic
    depth: Depth


class Compiling(Reading):
    effort: Effort


class Reasoning(_Running, Compiling):
    """For a command that compiles and runs."""


class Asking(_Running, Reading):
    """For a question to a file or to a stored dataset, which has an effort of its own."""

    effort: OtherEffort


class Querying(_Running, Imports):
    """For a question that may also change the logic of a stored dataset."""

    logic: OtherLogic
    depth: Depth
    effort: OtherEffort


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Shows Typer the options of a group in place of each keyword-only parameter whose type is a group."""
    groups: dict[str, list[str]] = {}
    parameters: list[Parameter] = []
    for parameter in signature(command, eval_str=True).parameters.values():
        if is_typeddict(parameter.annotation):
            hints = get_type_hints(parameter.annotation, include_extras=True)
            groups[parameter.name] = list(hints)
            parameters += [_option(name, hint) for name, hint in hints.items()]
        else:
            parameters.append(parameter)

    @wraps(command)
    def call(**values: Any) -> None:
        gathered = {group: {name: values.pop(name) for name in names} for group, names in groups.items()}
        command(**values, **gathered)

    # Whoever unwraps the command must find the options, and not the groups.
    del call.__wrapped__
    vars(call)["__signature__"] = Signature(parameters)
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return call


def _option(name: str, hint: Any) -> Parameter:
    default = None if NoneType in get_args(get_args(hint)[0]) else _DEFAULTS[name]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=hint)
