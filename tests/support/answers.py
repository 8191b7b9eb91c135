"""A warehouse's answers as lines of text, for comparison."""

import elc

ENGINES = ("souffle", "duckdb", "pydatalog", "resident", "numpy")
LINES = """
    SELECT concat_ws(' ', 'subclass', subclass, superclass) FROM subclass_of
    UNION ALL SELECT 'unsatisfiable ' || class FROM unsatisfiable
    UNION ALL SELECT concat_ws(' ', 'instance', individual, class) FROM instance_of
    UNION ALL SELECT concat_ws(' ', 'link', subject, property, object) FROM object_fact
    UNION ALL SELECT concat_ws(' ', 'value', subject, property, value) FROM data_fact
    UNION ALL SELECT 'inconsistent' FROM dataset WHERE NOT consistent"""
VIEWS = ("entity", "subclass_of", "unsatisfiable", "instance_of", "object_fact", "data_fact")


def answers(*sources, **options):
    with elc.classify(*sources, **options) as warehouse:
        return sorted(line for (line,) in warehouse.sql(LINES).fetchall())


def every_row(*sources, **options):
    """All columns of all views that must not depend on the engine or the syntax."""
    with elc.classify(*sources, dataset="any", **options) as warehouse:
        rows = {view: warehouse.sql(f"FROM {view} ORDER BY ALL").fetchall() for view in VIEWS}
        return rows | {"dataset": warehouse.sql("SELECT consistent, complete FROM dataset").fetchall()}


def beyond(rows, others):
    """The rows that the others do not imply. Everything holds of an empty class, and in an inconsistent ontology."""
    if ("inconsistent",) in others:
        return set()
    return {row for row in rows - others if row[0] != "subclass" or ("unsatisfiable", row[1]) not in others}
