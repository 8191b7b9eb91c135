"""A dataset as a SQLite file in the layout of semantic-sql, which the Ontology Access Kit reads."""

import re
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import cache
from pathlib import Path

from duckdb import DuckDBPyConnection

from elc.datalog.tables import quote
from elc.owl.expressions import Literal
from elc.owl.names import OBO_ID
from elc.owl.syntax.outline import Outline
from elc.owl.syntax.prefixes import OBO_IN_OWL, STANDARD, abbreviation
from elc.owl.syntax.rdf.triples import Node
from elc.owl.syntax.rdf.vocabulary import SUBCLASS_OF, SUBPROPERTY_OF, TYPE
from elc.owl.syntax.rdf.writer.axioms import stanzas
from elc.owl.syntax.rdf.writer.nesting import labeller
from elc.owl.vocabulary import NOTHING, OBO, STRING
from elc.warehouse.export.tables import streamed

# The views and their clients spell out CURIEs, so these mean the same in every file.
FIXED = STANDARD | {
    "obo": OBO,
    "oio": OBO_IN_OWL,
    "IAO": OBO + "IAO_",
    "dce": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "orcid": "https://orcid.org/",
    "pav": "http://purl.org/pav/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
}
# As in semantic-sql, each class is its own subclass.
EDGES = f"""
    SELECT subject, predicate, object FROM (
        SELECT dataset, subclass_iri AS subject, '{SUBCLASS_OF}' AS predicate, superclass_iri AS object FROM subclass_of
        UNION ALL SELECT dataset, iri, '{SUBCLASS_OF}', iri FROM entity WHERE kind = 'class'
        UNION ALL SELECT dataset, class_iri, '{SUBCLASS_OF}', '{NOTHING}' FROM unsatisfiable
        UNION ALL SELECT dataset, class_iri, property_iri, filler_iri FROM class_edge
        UNION ALL SELECT dataset, individual_iri, '{TYPE}', class_iri FROM instance_of
        UNION ALL SELECT dataset, subject_iri, property_iri, object_iri FROM object_fact
        UNION ALL SELECT p.dataset, lower.iri, '{SUBPROPERTY_OF}', upper.iri FROM elc_subproperty p
            JOIN elc_entity lower ON lower.dataset = p.dataset AND lower.id = p.property
            JOIN elc_entity upper ON upper.dataset = p.dataset AND upper.id = p.superproperty AND upper.id != lower.id
    ) WHERE dataset = {{}} ORDER BY ALL"""
_ANY_LOCAL = re.compile(r"[^\s<>]+")

Row = tuple[str, str, str, str | None, str | None, str | None, str | None]


def export_semsql(connection: DuckDBPyConnection, dataset: str, outline: Outline, path: Path) -> None:
    prefixes = _prefixes(outline, dataset)

    @cache
    def curie(iri: str) -> str:
        if match := OBO_ID.fullmatch(iri):
            base = f"{OBO}{match[1]}_"
            if prefixes.setdefault(match[1], base) == base:
                return f"{match[1]}:{match[2]}"
        return abbreviation(given, iri, _ANY_LOCAL) or f"<{iri}>"

    given = dict(prefixes)
    edges = streamed(connection, EDGES.format(quote(dataset)))
    with closing(sqlite3.connect(path)) as file:
        # The file is a draft, which needs no protection from a crash.
        file.executescript(f"PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; {_script('semsql_tables')}")
        file.executemany("INSERT INTO statements VALUES (?, ?, ?, ?, ?, ?, ?)", _statements(outline, curie))
        file.executemany("INSERT INTO entailed_edge VALUES (?, ?, ?)", (tuple(map(curie, edge)) for edge in edges))
        file.executemany("INSERT INTO prefix VALUES (?, ?)", sorted(prefixes.items()))
        file.executescript(_script("semsql_views") + "ANALYZE;")


def _script(name: str) -> str:
    return Path(__file__).with_name(f"{name}.sql").read_text(encoding="utf-8")


def _prefixes(outline: Outline, dataset: str) -> dict[str, str]:
    """One prefix for a namespace. The default namespace, or else the ontology's own, is named after the dataset."""
    own = re.sub(r"\W", "_", dataset)
    # Clients find blank nodes with LIKE '_:%', which also matches any prefix of one letter.
    wanted = [(name, namespace) for name, namespace in outline.prefixes.items() if len(name) > 1]
    if default := outline.prefixes.get("") or outline.iri:
        wanted.append((own.ljust(2, "_"), default if "" in outline.prefixes or default[-1] in "#/" else default + "#"))
    prefixes = dict(FIXED)
    for name, namespace in wanted:
        if namespace not in prefixes.values() and not (name == own and namespace.startswith(OBO)):
            prefixes.setdefault(name, namespace)
    return prefixes


def _statements(outline: Outline, curie: Callable[[str], str]) -> Iterator[Row]:
    label = labeller()

    def name(node: Node) -> str:
        return f"_:{blank}" if (blank := label(node)) else curie(str(node))

    for subject, triples in stanzas(outline):
        stanza = name(subject)
        for source, predicate, value in triples:
            if isinstance(value, Literal):
                datatype = None if value.language or value.datatype == STRING else curie(value.datatype)
                yield stanza, name(source), curie(predicate), None, value.lexical, datatype, value.language or None
            else:
                yield stanza, name(source), curie(predicate), name(value), None, None, None
