"""Lets only a plain query through, going by DuckDB's own parse of it."""

import json
from typing import Any

import duckdb

from elc.base.errors import InputError

# Others read files, change the state of the database, or run SQL from a string, which this check would not see.
TABLE_FUNCTIONS = (
    "range",
    "generate_series",
    "unnest",
    "json_each",
    "json_tree",
    "duckdb_columns",
    "duckdb_functions",
    "duckdb_keywords",
    "duckdb_tables",
    "duckdb_types",
    "duckdb_views",
)
# The first binds SQL from a string.
_REFUSED_FUNCTIONS = {"json_serialize_plan", "write_log"}
_READING_NODES = {"SELECT_NODE", "SET_OPERATION_NODE", "CTE_NODE", "RECURSIVE_CTE_NODE"}
_ONLY_QUERIES = "only a query can run here: SELECT, FROM, WITH, VALUES, DESCRIBE, SHOW, SUMMARIZE, or PIVOT with IN"


def checked_query(connection: duckdb.DuckDBPyConnection, query: str) -> str:
    """The query in a form that can be a subquery."""
    if strange := next((one for one in query if one == "\0" or "\ud800" <= one <= "\udfff"), None):
        raise InputError(f"the query holds U+{ord(strange):04X}, which is not text")
    statements = connection.extract_statements(query)
    if len(statements) != 1:
        raise InputError("run one statement at a time" if statements else "the query is empty")
    query = _without_semicolons(query)
    [(tree,)] = connection.execute("SELECT system.main.json_serialize_sql(?)", [query]).fetchall()
    try:
        if statements[0].type != duckdb.StatementType.SELECT or json.loads(tree, object_hook=_checked)["error"]:
            raise InputError(_ONLY_QUERIES)
    except RecursionError:
        raise InputError("the query is nested too deeply") from None
    return query


def _without_semicolons(query: str) -> str:
    # The places of tokens count bytes.
    text = bytearray(query.encode())
    for place, _ in duckdb.tokenize(query):
        if text[place : place + 1] == b";":
            text[place] = ord(" ")
    return text.decode()


def _checked(node: dict[str, Any]) -> dict[str, Any]:
    match node:
        case {"type": "TABLE_FUNCTION", "function": function}:
            if (name := function.get("function_name", "").lower()) not in TABLE_FUNCTIONS:
                raise InputError(f"{name}() cannot run here; the table functions are {', '.join(TABLE_FUNCTIONS)}")
        case {"function_name": str(name)} if name.lower() in _REFUSED_FUNCTIONS:
            raise InputError(f"{name}() cannot run here")
        case {"type": str(kind)} if kind.endswith("_NODE") and kind not in _READING_NODES:
            raise InputError(_ONLY_QUERIES)
    return node
