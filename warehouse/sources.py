"""The ontology that a dataset was made from, as the warehouse keeps it."""

import hashlib
import threading
from dataclasses import replace
from typing import Any

from duckdb import DuckDBPyConnection

from elc.base.errors import InputError
from elc.owl.dataset.archive import unpack
from elc.owl.document import Document

# At most one entry, by the digest of its archive: a series of questions is mostly about one dataset.
_last: dict[bytes, tuple[Document, dict[str, Any]]] = {}
_lock = threading.Lock()


def stored_document(
    connection: DuckDBPyConnection, dataset: str, *, annotations: bool = False
) -> tuple[Document, dict[str, Any]]:
    """The merged import closure with the diagnostics of its reading, and the options that it was compiled with."""
    rows = connection.execute("SELECT archive FROM elc_source WHERE dataset = ?", [dataset]).fetchall()
    if not rows:
        raise InputError(f"there is no dataset '{dataset}'")
    if annotations:
        # They are most of a large file, and too much to keep.
        return unpack(rows[0][0], annotations=True)
    digest = hashlib.sha256(rows[0][0]).digest()
    with _lock:
        if digest not in _last:
            _last.clear()
            _last[digest] = unpack(rows[0][0])
        document, options = _last[digest]
    return _copy(document), dict(options)


def _copy(document: Document) -> Document:
    """The caller may change it: the containers are new, and what they hold is frozen."""
    return replace(
        document,
        imports=list(document.imports),
        prefixes=dict(document.prefixes),
        declared={kind: set(iris) for kind, iris in document.declared.items()},
        axioms=list(document.axioms),
        labels={iri: list(labels) for iri, labels in document.labels.items()},
        diagnostics=list(document.diagnostics),
        files=list(document.files),
    )
