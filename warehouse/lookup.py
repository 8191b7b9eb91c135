"""Finds the entity that a person means by a name."""

from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from elc.base.errors import InputError
from elc.owl.lexicon import did_you_mean
from elc.owl.vocabulary import OBO

CANDIDATES = """
    SELECT * FROM elc_entity WHERE coalesce(kind = $kind, true) AND coalesce(dataset = $dataset, true)"""
# The closest kind of match wins: an IRI or a CURIE, then a local name, then a label, then either in another case.
MATCHES = f"""
    WITH ranked AS (
        SELECT dataset, iri, kind, CASE
            WHEN $label_first AND label = $name THEN 0
            WHEN iri IN ($name, $obo) OR (dataset, iri) IN (
                SELECT dataset, namespace || $local FROM elc_prefix WHERE prefix = $prefix) THEN 1
            WHEN name = $name THEN 2
            WHEN label = $name THEN 3
            WHEN lower($name) IN (lower(name), lower(label)) THEN 4 END AS rank
        FROM ({CANDIDATES}))
    SELECT dataset, iri, kind, rank <= 2 FROM ranked WHERE rank = (SELECT min(rank) FROM ranked) ORDER BY ALL"""
SIMILAR = f"""
    SELECT text FROM (SELECT DISTINCT unnest([name, label]) AS text FROM ({CANDIDATES})) WHERE text IS NOT NULL
    ORDER BY jaro_winkler_similarity(lower(text), lower($name)) DESC, text LIMIT 50"""


@dataclass(frozen=True, slots=True)
class Found:
    """`exact` is false for a match by label where a name was given, and for one in another letter case."""

    dataset: str
    iri: str
    kind: str
    exact: bool


def find(connection: DuckDBPyConnection, name: str, kind: str, dataset: str | None = None) -> Found:
    """`name` is an IRI, a CURIE, a local name or a label."""
    datasets(connection, dataset)
    name = name.strip()
    if name[:1] + name[-1:] in ("<>", "''", '""'):
        name = name[1:-1]
    found = matches(connection, name, kind, dataset)
    if len(found) == 1:
        return found[0]
    if found:
        listed = "".join(f"\n  <{match.iri}> in the dataset {match.dataset}" for match in found)
        raise InputError(f"'{name}' is ambiguous; give its IRI, or the dataset with --dataset:{listed}")
    raise InputError(f"there is no {kind} '{name}'{suggestions(connection, name, kind, dataset)}")


def datasets(connection: DuckDBPyConnection, only: str | None) -> list[str]:
    """The names of all datasets, or else the one given, which must exist."""
    names = [row[0] for row in connection.execute("SELECT name FROM dataset ORDER BY name").fetchall()]
    if only is not None and only not in names:
        raise InputError(f"there is no dataset '{only}'; the warehouse has {', '.join(names)}")
    return names if only is None else [only]


def matches(
    connection: DuckDBPyConnection, name: str, kind: str | None, dataset: str | None, label_first: bool = False
) -> list[Found]:
    """None stands for any kind, or any dataset."""
    prefix, colon, local = name.partition(":")
    scope = {"kind": kind, "dataset": dataset, "name": name, "label_first": label_first}
    curie = {
        "prefix": prefix if colon else None,
        "local": local,
        "obo": OBO + name.replace(":", "_") if colon else None,
    }
    return [Found(*row) for row in connection.execute(MATCHES, scope | curie).fetchall()]


def suggestions(connection: DuckDBPyConnection, name: str, kind: str | None, dataset: str | None) -> str:
    """The end of a message about an unknown name."""
    rows = connection.execute(SIMILAR, {"kind": kind, "dataset": dataset, "name": name}).fetchall()
    return did_you_mean(name, [text for (text,) in rows])
