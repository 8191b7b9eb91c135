"""The view `undecided`, and the files and labels of diagnostics."""

import lzma
from dataclasses import replace
from pathlib import Path

import duckdb
import pytest
from repeats import quick_first

import elc
from elc.cli import messages
from elc.reasoner import evaluation as _evaluation
from elc.warehouse.parcels import make_parcel, store_parcels

AXIOMS = "SubClassOf(:Dal :Stew) ClassAssertion(:Dal :lunch) Declaration(ObjectProperty(:has))"
UNSAFE = "DLSafeRule(Body(ClassAtom(:Dal Variable(:x))) Head(ClassAtom(:Stew Variable(:y))))"
LABEL = 'AnnotationAssertion(rdfs:label :Dal "Dal fry")'
MISSING = "Import(<urn:example:absent>)"


def undecided(warehouse):
    return warehouse.sql("SELECT entity, reason FROM undecided ORDER BY 1").fetchall()


def test_all_are_undecided_where_input_was_left_out(ontology, tmp_path, capsys):
    db = tmp_path / "w.duckdb"
    with elc.classify(ontology(f"{MISSING} {AXIOMS} {UNSAFE}"), db=db, missing_imports="warn") as warehouse:
        reason = "reasoning was not complete: missing-import, rule-unsafe"
        assert undecided(warehouse) == [("Dal", reason), ("Stew", reason), ("lunch", reason)]
        messages.summarise(warehouse)
    assert "3 classes and individuals are undecided; see the views `undecided`" in capsys.readouterr().err
    for axioms in (AXIOMS, f"{AXIOMS} {UNSAFE} DisjointClasses(:Dal :Stew)"):
        with elc.classify(ontology(axioms), db=db) as warehouse:
            assert undecided(warehouse) == []


@pytest.mark.parametrize(
    ("names", "rule"), quick_first([(["Dal", "lunch"], ""), (["Dal"], UNSAFE), ([], UNSAFE), ([], "")], 2)
)
def test_reasoning_may_name_the_undecided(ontology, tmp_path, monkeypatch, names, rule):
    saturate, parcels = _evaluation.saturate, []

    def saturating(*given, **options):
        done = saturate(*given, **options)
        return replace(done, undecided={item.id: "out of budget" for item in done.entities if item.name in names})

    def packing(result, *rest):
        parcels.append(make_parcel(result.connection, result.compilation, True, result.engine, "0", ""))
        raise InterruptedError

    monkeypatch.setattr(_evaluation, "saturate", saturating)
    file, db, expected = ontology(AXIOMS + rule), tmp_path / "w.duckdb", [(name, "out of budget") for name in names]
    for _ in range(2):
        with elc.classify(file, db=db, force=True) as warehouse:
            assert undecided(warehouse) == expected
            assert warehouse.reports[0].complete == (not names and not rule)
    # A batch sends the same rows as a parcel.
    monkeypatch.setattr("elc._pipeline.load_evaluated", packing)
    with pytest.raises(elc.EngineError):
        elc.classify(file, db=db, force=True)
    with duckdb.connect() as connection:
        connection.execute(f"ATTACH '{db}' AS warehouse; DELETE FROM warehouse.elc_undecided")
        store_parcels(connection, parcels)
    with elc.Warehouse(db) as warehouse:
        assert undecided(warehouse) == expected


@pytest.mark.filterwarnings("ignore:.*may be missing")
@pytest.mark.parametrize("version", [1, 2])
def test_an_earlier_format_has_the_view_before_and_after_its_upgrade(version, tmp_path, ontology):
    db = tmp_path / "old.duckdb"
    db.write_bytes(
        before := lzma.decompress(Path(__file__).with_name("formats").joinpath(f"{version}.duckdb.xz").read_bytes())
    )
    entities = "SELECT iri FROM entity WHERE dataset = 'curry' AND kind IN ('class', 'individual') ORDER BY 1"
    query = "SELECT entity_iri FROM undecided WHERE dataset = 'curry' ORDER BY 1"

    def check():
        with elc.Warehouse(db) as warehouse:
            expected = warehouse.sql(entities).fetchall()
            assert expected and warehouse.sql(query).fetchall() == warehouse.guarded_sql(query)["rows"] == expected
            assert warehouse.sql("SELECT DISTINCT file, statement FROM diagnostic").fetchall() == [("", "")]
            warehouse.export(tmp_path / "undecided.csv", dataset="curry")
            assert len((tmp_path / "undecided.csv").read_text().splitlines()) == 1 + len(expected)

    check()
    assert db.read_bytes() == before
    elc.classify(ontology(AXIOMS), db=db).close()
    check()


def test_diagnostics_name_the_file_and_use_labels(ontology, tmp_path, capsys):
    failing = (
        "DLSafeRule(Body(DataPropertyAtom(:price Variable(:x) Variable(:p)) "
        "BuiltInAtom(swrlb:add Variable(:q) Variable(:p) Variable(:p))) Head(ClassAtom(:Dal Variable(:x))))"
    )
    files = [
        ontology(f"{MISSING} {AXIOMS} {LABEL}"),
        ontology(f"{AXIOMS} {UNSAFE}", "rules.ofn"),
        ontology(f'{UNSAFE} {failing} DataPropertyAssertion(:price :lunch "cheap")', "prices.ofn"),
    ]
    for name in ("likes", "avoids"):
        files.append(tmp_path / f"{name}.ttl")
        files[-1].write_text(f"@prefix : <http://example.org/t#> . :ann :{name} :lunch .")
    expected = [
        ("menu.ofn", "Import(<urn:example:absent>)"),
        ("rules.ofn", "Rule: 'Dal fry'(?x) -> Stew(?y)"),
        ("prices.ofn", "add(?q, ?p, ?p)"),
        ("likes.ttl", "likes"),
        ("avoids.ttl", "avoids"),
    ]
    expected = sorted((str(tmp_path / file), statement) for file, statement in expected)
    elc.compile(*files, build=tmp_path, missing_imports="warn")
    # The second run reports what the first one stored.
    for _ in range(2):
        with elc.run(tmp_path) as warehouse:
            assert warehouse.sql("SELECT file, statement FROM diagnostic ORDER BY ALL").fetchall() == expected
            assert sorted((item.file, item.statement) for item in warehouse.reports[0].diagnostics) == expected
            messages.summarise(warehouse)
        assert f"    in {files[1]}: Rule: 'Dal fry'(?x) -> Stew(?y)\n" in capsys.readouterr().err


def test_a_batch_stores_both(ontology, tmp_path):
    file, db = ontology(f"{AXIOMS} {UNSAFE}"), tmp_path / "w.duckdb"
    elc.batch(file, db=db)
    with elc.Warehouse(db) as warehouse:
        assert [name for name, _ in undecided(warehouse)] == ["Dal", "Stew", "lunch"]
        rows = warehouse.sql("SELECT file, statement FROM diagnostic").fetchall()
        assert rows == [(str(file), "Rule: Dal(?x) -> Stew(?y)")]
