"""The example queries in the docs give the results that the docs state."""

import re

import pytest
from locations import CHECKOUT

import elc

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").rglob("*.md"))]
EXAMPLES = [
    found for page in PAGES for found in re.findall(r"```sql\n-- (.*)\n((?s:.*?);)\n-- (.*)\n```", page.read_text())
]


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    elc.init(folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        elc.compile()
        elc.run().close()
        decider = elc.Decider("ontologies/driving.omn", "ontologies/driving.swrl")
        list(decider.drive("ontologies/driving-scenarios.jsonl", db="build/warehouse.duckdb"))
        elc.Preferences(notify=lambda remark: None).save("ontologies/cheap-and-mild.toml")
        with elc.Warehouse() as warehouse:
            yield warehouse


def test_the_example_queries(examples):
    assert EXAMPLES
    assert len(EXAMPLES) == sum(page.read_text().count("```sql") for page in PAGES)
    for title, query, result in EXAMPLES:
        rows = examples.sql(query).fetchall()
        assert (title, "; ".join(", ".join(map(str, row)) for row in rows)) == (title, result)
