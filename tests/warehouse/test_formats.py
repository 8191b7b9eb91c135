"""Every format that elc has written stays readable and writable. support/make_format.py writes the fixtures."""

import json
import lzma
from pathlib import Path

import duckdb
import pytest
from make_format import digest
from repeats import quick_first

import elc
from elc.warehouse.formats import FORMAT

FIXTURES = Path(__file__).with_name("formats")


def schema(db):
    with elc.Warehouse(db) as warehouse:
        return warehouse.sql(
            """SELECT table_name, column_index, column_name, data_type FROM duckdb_columns()
            WHERE database_name = 'warehouse' AND table_name NOT LIKE 'ranking%' ORDER BY ALL"""
        ).fetchall()


@pytest.mark.filterwarnings("ignore:.*may be missing")
@pytest.mark.parametrize("version", quick_first(range(1, FORMAT + 1)))
def test_a_stored_warehouse_opens_whole_before_and_after_a_write(version, tmp_path, ontology):
    db = tmp_path / "old.duckdb"
    db.write_bytes(lzma.decompress((FIXTURES / f"{version}.duckdb.xz").read_bytes()))
    views = json.loads((FIXTURES / f"{version}.json").read_text())

    def check():
        with elc.Warehouse(db) as warehouse:
            for view, (columns, expected) in views.items():
                owner = "name" if view == "dataset" else "dataset" if "dataset" in columns else "''"
                rows = f"(FROM {view} WHERE {owner} IS DISTINCT FROM 'added')"
                assert (view, digest(warehouse, rows, columns)) == (view, expected)
            assert ("GreenCurry",) in warehouse.query("SpicyCurry", dataset="curry").select("name").fetchall()
            assert warehouse.explain("GreenCurry SubClassOf SpicyCurry", dataset="curry")
        assert elc.Preferences(db).rank("cheap-and-mild", top=1)

    check()
    added = ontology("SubClassOf(:Dal :Stew)", "added.ofn")
    assert [job.status for job in elc.batch(added, db=db)] == ["done"]
    check()
    elc.classify(added, db=tmp_path / "new.duckdb").close()
    assert schema(db) == schema(tmp_path / "new.duckdb")


def test_a_newer_format_is_refused_by_every_way_in(tmp_path, ontology):
    db, file = tmp_path / "newer.duckdb", ontology("SubClassOf(:Dal :Stew)")
    elc.classify(file, db=db).close()
    with duckdb.connect(db) as connection:
        connection.execute("UPDATE elc_format SET version = version + 1")
    before = db.read_bytes()
    for attempt in (lambda: elc.Warehouse(db), lambda: elc.classify(file, db=db), lambda: elc.batch(file, db=db)):
        with pytest.raises(elc.InputError, match=f"format {FORMAT + 1}, from a newer elc.*upgrade elc"):
            attempt()
    assert db.read_bytes() == before
