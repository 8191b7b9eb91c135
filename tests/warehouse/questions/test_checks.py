"""The release checks."""

import json

import pytest
from typer.testing import CliRunner

import elc
from elc.cli.commands import app

ALL = ("unsatisfiable-classes", "unsatisfiable-properties", "inferred-equivalences", "incomplete")
FAULTY = """
    DisjointClasses(:Meat :Plant) SubClassOf(:Mock :Meat) SubClassOf(:Mock :Plant) SubClassOf(:Seitan :Mock)
    AnnotationAssertion(rdfs:label :Mock "mock meat")
    ObjectPropertyRange(:cut :Meat) ObjectPropertyRange(:leaf :Plant)
    SubObjectPropertyOf(:both :cut) SubObjectPropertyOf(:both :leaf)
    SubObjectPropertyOf(:never owl:bottomObjectProperty)
    DataPropertyRange(:price xsd:decimal) SubDataPropertyOf(:note :price) DataPropertyRange(:note xsd:string)
    DataPropertyDomain(:mockery :Mock) DisjointDataProperties(:net :gross) SubDataPropertyOf(:net :gross)
    EquivalentClasses(:Aubergine :Brinjal :Eggplant)
    SubClassOf(:Chili :Chilli) SubClassOf(:Chilli :Chili)
    EquivalentClasses(:Carnal ObjectSomeValuesFrom(:cut :Meat))
    EquivalentClasses(:Cut ObjectSomeValuesFrom(:cut owl:Thing))
"""


def offenders(warehouse, *checks, **options):
    return warehouse.check(*checks, **options).select("failed, offender, detail").fetchall()


def test_each_check_lists_its_offenders(ontology):
    with elc.classify(ontology(FAULTY), engine="resident") as warehouse:
        assert offenders(warehouse, *ALL, engine="resident") == [
            ("unsatisfiable-classes", "Mock", "mock meat"),
            ("unsatisfiable-classes", "Seitan", None),
            ("unsatisfiable-properties", "both", None),
            ("unsatisfiable-properties", "mockery", None),
            ("unsatisfiable-properties", "net", None),
            ("unsatisfiable-properties", "never", None),
            ("unsatisfiable-properties", "note", None),
            ("inferred-equivalences", "Carnal = Cut", None),
            ("inferred-equivalences", "Chili = Chilli", None),
        ]
        assert warehouse.sql("FROM entity WHERE iri LIKE 'urn:%'").fetchall() == []
        with pytest.raises(elc.InputError, match="must be one of unsatisfiable-classes"):
            warehouse.check("unsatisfiable")
        with pytest.raises(elc.InputError, match="at least one check"):
            warehouse.check()


def test_a_pass_on_incomplete_reasoning_is_not_silent(ontology):
    file = ontology("SubClassOf(:A ObjectUnionOf(:B :C))")
    with elc.classify(file, logic="el") as warehouse:
        with pytest.warns(UserWarning, match="may have missed offenders in menu"):
            assert offenders(warehouse, "unsatisfiable-classes") == []
        ((failed, code, detail),) = offenders(warehouse, "incomplete")
    assert (failed, code) == ("incomplete", "partial-union")
    assert detail.startswith(f"{file}: ") and detail.endswith("B or C")
    with elc.classify(file, effort=0) as warehouse:
        with pytest.warns(UserWarning, match="may have missed offenders in menu.*--effort"):
            assert offenders(warehouse, "inferred-equivalences") == []
        assert [offender for _, offender, _ in offenders(warehouse, "incomplete")] == ["budget-models", "A", "B", "C"]
    with elc.classify(file) as warehouse:
        assert offenders(warehouse, *ALL, notify=pytest.fail) == []


def test_asking_about_properties_can_itself_be_incomplete(ontology):
    file, checks = ontology("SymmetricObjectProperty(:r) AsymmetricObjectProperty(:r)"), ALL[1::2]
    with elc.classify(file, effort=0) as warehouse:
        assert offenders(warehouse, "incomplete") == []
        assert ("incomplete", "budget-models") in [row[:2] for row in offenders(warehouse, *checks)]
    with elc.classify(file) as warehouse:
        assert offenders(warehouse, *checks) == [("unsatisfiable-properties", "r", None)]


def test_an_inconsistent_dataset_fails_any_check_and_only_the_run_is_checked(ontology, tmp_path):
    db = tmp_path / "all.duckdb"
    elc.classify(ontology("ClassAssertion(owl:Nothing :a)", "bad.ofn"), db=db).close()
    with elc.classify(ontology("SubClassOf(:A :B)"), db=db) as warehouse:
        assert offenders(warehouse, *ALL) == []
    with elc.Warehouse(db) as warehouse:
        assert offenders(warehouse, "inferred-equivalences") == [("inconsistent", "bad", "the ontology has no model")]
        assert offenders(warehouse, "incomplete", dataset="menu") == []


def test_a_failed_check_exits_1_and_the_warehouse_is_written(cli, ontology, tmp_path):
    done = cli("classify", ontology(FAULTY), "--fail-on", "unsatisfiable-classes", "--fail-on", "incomplete", code=1)
    assert [line.split()[2] for line in done.stdout.splitlines()[2:]] == ["Mock", "Seitan"]
    assert "check unsatisfiable-classes: FAILED, 2 found\ncheck incomplete: none found" in done.stderr
    with elc.Warehouse(tmp_path / "build" / "warehouse.duckdb") as warehouse:
        assert len(warehouse.sql("FROM unsatisfiable").fetchall()) == 2


def test_a_check_that_passes_exits_0(ontology, tmp_path):
    words = ["classify", str(ontology("EquivalentClasses(:A :B)")), "--db", str(tmp_path / "w.duckdb")]
    done = CliRunner().invoke(app, [*words, *(f"--fail-on={check}" for check in ALL)])
    assert (done.exit_code, done.stdout, done.stderr.count("none found")) == (0, "", 4)


def test_run_takes_the_checks_too(cli, ontology, tmp_path):
    elc.compile(ontology("SubClassOf(:A :B) SubClassOf(:B :A)"), build=tmp_path / "build")
    assert "unsatisfiable-classes" in cli("run", "--fail-on", "everything", code=2).stderr
    assert not (tmp_path / "build" / "warehouse.duckdb").exists()
    (row,) = json.loads(cli("run", "--fail-on", "inferred-equivalences", "--format", "json", code=1).stdout)
    assert (row["offender"], row["other_iri"]) == ("A = B", "http://example.org/t#B")
