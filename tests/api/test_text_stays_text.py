"""Labels, IRIs, literals, rule names and paths go through every generated language, and come back unchanged."""

import csv
import json
import re
import sqlite3
import subprocess
from contextlib import closing
from types import SimpleNamespace

import duckdb
import pytest
from repeats import quick_on

import elc
from elc.owl.dataset import read_file

TEXTS = [
    "it's \"quoted\" '); SELECT 1; --",
    "ends in a backslash \\",
    "*/ p(1). /* ??/",
    'a\n#include "absent.dl"\n.decl q(x: number)',
    "a\x7f#error\x85b\u2028c\td",
    "''' \"\"\" {0} %s %(x)d $1 ? \\N{x} \\u12",
    "=1+1",
    "@SUM(A1)",
    "-2+3",
    '"] --> x["y"] %%{init}%% } ->',
    "`` <b>&amp;</b> ]]> [a](b) | # *",
    "é 寿司 \U0001f363 __LINE__",
]
NAMES = ["it's", "a*/b", "%s;--", "{0}\\", '"q"', "=A1", "`é`", "a b|c"]
SPACE = "http://example.org/t#"
DATASET = "select.é-1"


def quoted(text):
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def source(texts, names):
    """For each text, a class with that label, and a rule with that name which copies the text if it meets it."""
    lines = [f"SubClassOf(<{SPACE}{name}> :Top) ClassAssertion(<{SPACE}{name}> <{SPACE}i{name}>)" for name in names]
    for at, text in enumerate(map(quoted, texts)):
        x, y = "Variable(:x)", f"Variable(<urn:var#{names[at % len(names)]}>)"
        lines += [
            f"SubClassOf(:C{at} :Top) AnnotationAssertion(rdfs:label :C{at} {text})",
            f"DataPropertyAssertion(:says :i{at} {text})",
            f"DLSafeRule(Annotation(rdfs:label {text}) Body(DataPropertyAtom(:says {x} {text})",
            f'BuiltInAtom(swrlb:stringConcat {y} {text} "")) Head(ClassAtom(:C{at} {x})',
            f"DataPropertyAtom(:echo {x} {y}) ClassAtom(<{SPACE}{names[at % len(names)]}> {x})))",
        ]
    return f"Prefix(:=<{SPACE}>)\nOntology(\n" + "\n".join(lines) + "\n)"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("text") / 'it\'s "a" [b]* {c} %s é=1; --'
    folder.mkdir()
    path = folder / "o'1 *.ofn"
    path.write_bytes(source(TEXTS, NAMES).encode())
    elc.compile(path, build=folder / "build", dataset=DATASET)
    with elc.run(folder / "build", engine="resident") as warehouse:
        yield SimpleNamespace(folder=folder, path=path, warehouse=warehouse)


def check(warehouse):
    def rows(query):
        return dict(warehouse.sql(query).fetchall())

    assert rows("SELECT name, label FROM entity WHERE label NOTNULL") == {f"C{n}": t for n, t in enumerate(TEXTS)}
    assert rows("SELECT subject, value FROM data_fact WHERE property = 'echo'") == {
        f"i{at}": text for at, text in enumerate(TEXTS)
    }
    assert rows("SELECT individual_iri, class_iri FROM instance_of WHERE asserted") == {
        f"{SPACE}i{name}": SPACE + name for name in NAMES
    }


@quick_on("souffle", "duckdb")
def test_engines(built, engine, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(built.folder))
    with elc.run(built.folder / "build", db=built.folder / f"{engine}'s.duckdb", engine=engine) as warehouse:
        check(warehouse)


def test_souffle_evaluates_the_build(built, souffle):
    build = built.folder / "build"
    subprocess.run([souffle, "-w", f"{DATASET}.dl"], cwd=build, check=True, timeout=120)
    # Each rule has got as far as its built-in.
    assert sum(len(path.read_text().splitlines()) for path in (build / DATASET).glob("request*.csv")) == len(TEXTS)


@pytest.mark.parametrize("method", ["resident", "typed"])
def test_frames(built, method):
    frames, db = built.folder / "it's.jsonl", built.folder / f"{method}.duckdb"
    lines = [{"frame": text, "scenario": text, "entities": [{"id": f"<{text}>", "says": text}]} for text in TEXTS]
    frames.write_text("".join(json.dumps(line) + "\n" for line in lines))
    decisions = list(elc.Decider(built.path, method=method).drive(frames, db=db, engine="resident"))
    for text, decision in zip(TEXTS, decisions, strict=True):
        assert (f"<{text}>", "echo", text) in decision.facts and decision.rules == (text,)
    with elc.Warehouse(db) as warehouse:
        assert sorted(warehouse.sql("SELECT scenario, frame FROM frame").fetchall()) == sorted((t, t) for t in TEXTS)


def test_query(built):
    for at in (0, 1, 3, 5):
        found = built.warehouse.query(f"echo value {quoted(TEXTS[at])}", "instances", engine="resident")
        assert [row[0] for row in found.fetchall()] == [f"i{at}"]
    for name in NAMES:
        assert [row[0] for row in built.warehouse.query(f"<{SPACE}{name}>", "superclasses").fetchall()] == ["Top"]


@pytest.mark.parametrize("at", [0, 1, 3, 4, 10])
def test_explain(built, at):
    explanation = built.warehouse.explain(f"i{at} Type <{SPACE}C{at}>")
    assert quoted(TEXTS[at]) in "".join(json.loads(explanation.to_json())["axioms"])
    assert built.warehouse.explain(explanation.statement)
    for line in filter(None, explanation.to_markdown().splitlines()):
        assert re.match(r"Entailed: |### (Axioms|Proof)$|- \*\*A\d+\*\* |\d+\. ", line)
        prose = re.sub(r"\\.|(`+)(?!`).*?(?<!`)\1(?!`)", "", line)
        assert not re.search(r"[`<>\[\]&]", prose)


@pytest.mark.parametrize("kind", ["ofn", "ttl", "owl"])
def test_ontologies(built, kind):
    out = built.folder / f"it's.{kind}"
    built.warehouse.export(out, inferred="none")
    before, after = read_file(built.path), read_file(out)
    assert set(after.axioms) == set(before.axioms) and after.labels == before.labels


def test_tables(built):
    for name in ("entity.csv", "entity.parquet", "it's.db"):
        built.warehouse.export(built.folder / name, dataset=DATASET)
    with open(built.folder / "entity.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["label"] for row in rows} == {"", *("'" * (text[0] in "=@-") + text for text in TEXTS)}
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row.values())
    plain = (built.folder / "entity.parquet").rename(built.folder.with_name("entity.parquet"))
    assert {label for (label,) in duckdb.read_parquet(str(plain))["label"].fetchall()} == {None, *TEXTS}
    with closing(sqlite3.connect(built.folder / "it's.db")) as sqlite:
        labels = sqlite.execute("SELECT value FROM statements WHERE predicate = 'rdfs:label'").fetchall()
    assert {label for (label,) in labels} == set(TEXTS)


def test_pictures(built):
    def drawn(name, box):
        built.warehouse.export(built.folder / name, around="Top")
        return re.findall(box, (built.folder / name).read_text(encoding="utf-8"), re.MULTILINE)

    expected = {" ".join(text.replace("\x7f", " ").split()) for text in ("Top", *TEXTS, *NAMES)}
    mermaid = drawn("top.mmd", r'^    n\d+\["((?:[\w ]|#\d+;)*)"\]$')
    assert {re.sub(r"#(\d+);", lambda code: chr(int(code[1])), box) for box in mermaid} == expected
    dot = drawn("top.dot", r'^    n\d+ \[label="((?:[^"\\\n]|\\["\\])*)"(?:, penwidth=3)?\]$')
    assert {re.sub(r"\\(.)", r"\1", box).replace("&amp;", "&") for box in dot} == expected


@pytest.mark.parametrize("escape", [r"\u0000", r"\u001b", r"\uFFFF", r"\uD800"])
@pytest.mark.parametrize("place", ["<urn:t#A> rdfs:label '{}'", "<urn:t#a> <urn:t#p> '{}'", "<urn:t#{}> a owl:Class"])
def test_characters_that_some_format_cannot_hold(tmp_path, escape, place):
    """The text comes back whole, or an error names the file that cannot hold it."""
    path, text = tmp_path / "odd.ttl", f"x{chr(int(escape[2:], 16))}y"
    path.write_text(
        "@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
        f"<urn:t#A> a owl:Class . <urn:t#p> a owl:DatatypeProperty .\n{place.format(f'x{escape}y')} ."
    )
    try:
        warehouse = elc.classify(path, engine="resident")
    except elc.InputError as error:
        assert str(error.file) == str(path) and error.line == 3
        return
    with warehouse:
        stored = warehouse.sql("SELECT unnest([name, label]) FROM entity UNION SELECT value FROM data_fact")
        assert (text,) in stored.fetchall()
        for out in (tmp_path / f"out.{kind}" for kind in ("ofn", "ttl", "owl")):
            try:
                warehouse.export(out, inferred="none")
            except elc.InputError as error:
                assert error.file == out and not out.exists()
            else:
                before, after = read_file(path), read_file(out)
                assert (after.axioms, after.labels) == (before.axioms, before.labels)
                assert before.declared["class"] == after.declared["class"]
