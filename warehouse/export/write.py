"""From a warehouse to a file for another program."""

import os
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from elc.base.arguments import check_choice
from elc.base.collector import collector_paused
from elc.base.diagnostics import Diagnostic, Severity
from elc.base.draft import drafted
from elc.base.errors import EngineError, InputError
from elc.base.progress import Progress
from elc.owl.axioms import HasKey
from elc.owl.syntax.functional.writer import write_functional
from elc.owl.syntax.outline import outline
from elc.owl.syntax.rdf.writer.turtle import write_turtle
from elc.owl.syntax.rdf.writer.xml import write_rdf_xml
from elc.warehouse import lookup
from elc.warehouse.export.inferred import Inferred, with_inferences
from elc.warehouse.export.picture import picture, write_dot, write_mermaid
from elc.warehouse.export.semsql import export_semsql
from elc.warehouse.export.tables import export_csv, export_parquet, views
from elc.warehouse.questions.answers import is_complete, is_consistent, unsatisfiable_classes
from elc.warehouse.sources import stored_document

SYNTAXES = {".owl": write_rdf_xml, ".rdf": write_rdf_xml, ".ttl": write_turtle, ".ofn": write_functional}
SQLITE = (".db", ".sqlite", ".sqlite3")
TABLES = {".csv": export_csv, ".parquet": export_parquet}
PICTURES = {".mmd": write_mermaid, ".mermaid": write_mermaid, ".dot": write_dot, ".gv": write_dot}
EACH_VIEW = "{view}"
DEFAULT_VIEW = "subclass_of"


def export(
    connection: DuckDBPyConnection,
    out: Path,
    dataset: str | None,
    inferred: Inferred | None,
    view: str | None,
    around: str | None,
    progress: Progress,
) -> list[Diagnostic]:
    """Returns what to know before relying on the file."""
    kind = out.suffix.lower()
    if kind not in (known := [*SYNTAXES, *SQLITE, *TABLES, *PICTURES]):
        raise InputError(f"the extension tells what to write; end the name with one of {' '.join(known)}", out)
    for option, value, kinds in (
        ("--inferred", inferred, [*SYNTAXES, *SQLITE]),
        ("--view", view, [*TABLES]),
        ("--around", around, [*PICTURES]),
    ):
        if value is not None and kind not in kinds:
            raise InputError(f"{option} is only for {' '.join(kinds)}", out)
    names = lookup.datasets(connection, dataset)
    remarks: list[Diagnostic] = []
    if kind in TABLES:
        remarks += _export_tables(connection, out, view, dataset, progress)
    elif kind in PICTURES:
        if around is None:
            raise InputError("a picture shows the place of one class; name it with --around CLASS", out)
        found = lookup.find(connection, around, "class", dataset)
        names = [found.dataset]
        with _writing(connection, out) as draft:
            _write_text(draft, PICTURES[kind](picture(connection, found.dataset, found.iri)))
    elif len(names) != 1:
        listed = ", ".join(names) or "none"
        raise InputError(f"this kind of file holds one dataset; choose it with --dataset (there are: {listed})", out)
    else:
        check_choice("inferred", inferred := inferred or "direct", Inferred)
        remarks += _export_ontology(connection, out, names[0], inferred, progress)
    return [*remarks, *(remark for name in names for remark in _doubts(connection, name))]


def _export_tables(
    connection: DuckDBPyConnection, out: Path, view: str | None, dataset: str | None, progress: Progress
) -> Iterator[Diagnostic]:
    known = views(connection)
    if view is not None and view not in known:
        raise InputError(f"there is no view '{view}'; the warehouse has {', '.join(known)}")
    if EACH_VIEW in out.name:
        files = {name: out.with_name(out.name.replace(EACH_VIEW, name)) for name in ([view] if view else known)}
    elif view or out.stem in known:
        files = {view or out.stem: out}
    else:
        files = {DEFAULT_VIEW: out}
        message = f"'{out.stem}' names no view, so this is {DEFAULT_VIEW}; choose another with --view"
        yield Diagnostic("export-default-view", message, severity=Severity.INFO)
    # No file takes its place until all are written.
    with ExitStack() as stack:
        for name, path in files.items():
            progress(f"writing {path}")
            TABLES[out.suffix.lower()](connection, name, dataset, stack.enter_context(_writing(connection, path)))


def _export_ontology(
    connection: DuckDBPyConnection, out: Path, dataset: str, inferred: Inferred, progress: Progress
) -> Iterator[Diagnostic]:
    kind = out.suffix.lower()
    with _writing(connection, out) as draft:
        progress(f"{dataset}: reading")
        try:
            with collector_paused():
                document, _ = stored_document(connection, dataset, annotations=True)
                whole = outline(with_inferences(connection, dataset, document, inferred))
            progress(f"writing {out}")
            if kind in SQLITE:
                export_semsql(connection, dataset, whole, draft)
            else:
                _write_text(draft, SYNTAXES[kind](whole))
        except InputError as error:
            raise (error if error.file else InputError(error.cause, out)) from None
    unread = Counter(
        each.code
        for each in document.diagnostics
        if each.code != "missing-import" and (each.severity == Severity.WARNING or each.code == "unparsed-triple")
    )
    if unread:
        causes = ", ".join(f"{count:,} × {code}" for code, count in sorted(unread.items()))
        yield Diagnostic("export-left-out", f"what could not be read as OWL is left out or was changed ({causes})")
    if whole.ambiguous and kind != ".ofn":
        message = f"RDF cannot tell apart the uses of <{whole.ambiguous[0]}> as different kinds of entity"
        more = f", nor those of {len(whole.ambiguous) - 1:,} more" * (len(whole.ambiguous) > 1)
        yield Diagnostic("export-ambiguous", f"{message}{more}, so the file may be misread; .ofn keeps them apart")
    keys = (axiom.object_properties for axiom in document.axioms if isinstance(axiom, HasKey))
    if kind != ".ofn" and any(not isinstance(member, str) for key in keys for member in key):
        message = "a key has an inverse property, which the OWL API misreads in RDF; it reads .ofn correctly"
        yield Diagnostic("export-ambiguous", message)
    if empty := unsatisfiable_classes(connection, dataset):
        message = f"{dataset} has unsatisfiable classes ({len(empty):,}); see the view `unsatisfiable`"
        yield Diagnostic("export-unsatisfiable", message)


def _doubts(connection: DuckDBPyConnection, dataset: str) -> Iterator[Diagnostic]:
    if not is_consistent(connection, dataset):
        yield Diagnostic("export-inconsistent", f"{dataset} is inconsistent, so the export has no inferences of it")
    elif not is_complete(connection, dataset):
        message = f"{dataset} is not complete, so inferences may be missing; see the views `undecided` and `diagnostic`"
        yield Diagnostic("export-incomplete", message)


def _write_text(path: Path, pieces: Iterable[str]) -> None:
    with open(path, "w", encoding="utf-8", newline="") as file:
        file.writelines(pieces)


@contextmanager
def _writing(connection: DuckDBPyConnection, path: Path) -> Iterator[Path]:
    try:
        with drafted(path, "export") as draft:
            _check_replaceable(connection, path)
            yield draft
    except UnicodeEncodeError as error:
        raise InputError(f"{error.object[:60]!a} is not valid Unicode, so it cannot be written", path) from error
    except (duckdb.Error, sqlite3.Error) as error:
        raise EngineError(f"{path}: the export cannot be written: {error}") from error


def _check_replaceable(connection: DuckDBPyConnection, path: Path) -> None:
    # SQLite would apply the old file's log to the new one.
    if any(Path(f"{os.path.realpath(path)}-{log}").exists() for log in ("wal", "journal")):
        raise InputError("another program has this SQLite file open, or left its log behind; close it first", path)
    if not path.exists():
        return
    if not path.is_file():
        raise InputError("this is a folder or a device; name a file", path)
    with open(path, "rb") as file:
        if file.read(12)[8:] == b"DUCK":
            raise InputError("this is a warehouse or another DuckDB file, which an export never replaces", path)
    for dataset, source in connection.execute("SELECT name, unnest(sources) FROM dataset").fetchall():
        if Path(source).exists() and path.samefile(source):
            raise InputError(f"this is a source of the dataset {dataset}, which an export never replaces", path)
