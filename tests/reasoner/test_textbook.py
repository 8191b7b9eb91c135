"""The completion algorithm: its steps, its use as an oracle, and the experiment on rule order."""

import ast
import csv
import json
import random
from pathlib import Path

import pytest
from answers import answers
from typer.testing import CliRunner

import elc
from elc.cli.commands import app
from elc.owl import axioms as a
from elc.owl import expressions as e
from elc.owl import render
from elc.owl.vocabulary import THING
from elc.reasoner import textbook
from elc.reasoner.textbook import completion
from elc.reasoner.textbook.completion import complete, subsumers
from elc.reasoner.textbook.experiment import ORDERS
from elc.reasoner.textbook.tbox import plain_tbox

NS = "http://example.org/t#"
DAL = """
    SubClassOf(:Dal ObjectIntersectionOf(:Curry ObjectSomeValuesFrom(:has :Chilli)))
    SubClassOf(:Chilli :Hot)
    EquivalentClasses(:HotCurry ObjectIntersectionOf(:Curry ObjectSomeValuesFrom(:has :Hot)))"""


def test_each_rule_shows_in_the_trace(ontology):
    trace = elc.trace("Dal", ontology(DAL))
    assert [(step["pass"], step["rule"], step["conclusion"], step["because"]) for step in trace.steps] == [
        (0, "initial", "d0 : Dal", "a new element"),
        (1, "top", "d0 : ⊤", ""),
        (1, "subclass", "d0 : Curry ⊓ ∃has.Chilli", "Dal ⊑ Curry ⊓ ∃has.Chilli"),
        (2, "and-1", "d0 : Curry", "d0 : Curry ⊓ ∃has.Chilli"),
        (2, "and-1", "d0 : ∃has.Chilli", "d0 : Curry ⊓ ∃has.Chilli"),
        (2, "initial", "d1 : Chilli", "a new element"),
        (2, "some-1", "has(d0, d1)", "d0 : ∃has.Chilli"),
        (3, "top", "d1 : ⊤", ""),
        (3, "subclass", "d1 : Hot", "Chilli ⊑ Hot"),
        (4, "some-2", "d0 : ∃has.Hot", "has(d0, d1), d1 : Hot"),
        (5, "and-2", "d0 : Curry ⊓ ∃has.Hot", "d0 : Curry, d0 : ∃has.Hot"),
        (5, "initial", "d2 : Hot", "a new element"),
        (5, "some-1", "has(d0, d2)", "d0 : ∃has.Hot"),
        (5, "subclass", "d0 : HotCurry", "Curry ⊓ ∃has.Hot ⊑ HotCurry"),
        (6, "top", "d2 : ⊤", ""),
    ]
    assert (trace.subsumers, trace.passes, trace.diagnostics) == (("Curry", "HotCurry"), 7, ())
    assert [step["subsumer"] for step in trace.steps if step["subsumer"]] == ["Curry", "HotCurry"]


def test_the_order_changes_the_passes_but_not_the_subsumers(ontology):
    with elc.classify(ontology(DAL)) as warehouse:
        trace = elc.trace("Dal", warehouse, order="subclass, and-1, some-1, some-2, and-2")
    assert (trace.subsumers, trace.passes) == (("Curry", "HotCurry"), 6)


def test_a_cycle_reuses_its_element(ontology):
    trace = elc.trace("A", ontology("SubClassOf(:A ObjectSomeValuesFrom(:r :A)) ObjectPropertyDomain(:r :B)"))
    assert trace.subsumers == ("B",)
    assert "r(d0, d0)" in [step["conclusion"] for step in trace.steps]


def test_it_names_each_axiom_that_it_ignores(ontology):
    file = ontology("""
        SubClassOf(:A ObjectIntersectionOf(:B ObjectAllValuesFrom(:r :C))) SubClassOf(:C owl:Nothing)
        SubClassOf(ObjectSomeValuesFrom(ObjectInverseOf(:r) :C) :B) TransitiveObjectProperty(:r) SubClassOf(:A :D)""")
    trace = elc.trace("A", file)
    assert trace.subsumers == ("D",)
    assert [item.message for item in trace.diagnostics] == [
        "ObjectAllValuesFrom",
        "owl:Nothing",
        "ObjectInverseOf",
        "TransitiveObjectProperty",
    ]
    assert trace.diagnostics[-1].axiom == "TransitiveObjectProperty(r)"


def test_bad_requests_for_a_trace(ontology):
    with pytest.raises(elc.InputError, match="must name each of and-1,and-2,some-1,some-2,subclass once"):
        elc.trace("Dal", ontology(DAL), order="and-1,and-1,some-1,some-2,subclass")
    with pytest.raises(elc.InputError, match="no class 'Dahl'; did you mean Dal"):
        elc.trace("Dahl", ontology(DAL))


def test_the_command_traces(cli, ontology):
    file = ontology(DAL + " DisjointClasses(:Curry :Hot)")
    done = cli("subsumers", "Dal", file, "--trace")
    assert done.stdout.endswith("d2 : ⊤\n\nCurry\nHotCurry\n")
    assert "ignored as not plain EL: 1 × DisjointClasses" in done.stderr
    rows = json.loads(CliRunner().invoke(app, ["subsumers", "Dal", str(file), "--trace", "--format", "json"]).stdout)
    assert (rows[1]["pass"], rows[-1]["rule"], rows[-1]["because"]) == (1, "ignored", "DisjointClasses(Curry Hot)")
    assert "--trace" in str(CliRunner().invoke(app, ["subsumers", "Dal", str(file), "--order", "and-1"]).exception)


def random_tbox(seed):
    """Each seed has names of its own, so that many can be classified as one ontology. So ⊤ is never alone on a left."""
    chance = random.Random(seed)
    classes, roles = [f"{NS}{name}{seed}" for name in "ABCDEFGH"], [f"{NS}{name}{seed}" for name in "rs"]

    def concept(depth):
        if depth == 0 or chance.random() < 0.4:
            return chance.choice(classes)
        if chance.random() < 0.6:
            return e.ObjectSomeValuesFrom(chance.choice(roles), THING if chance.random() < 0.1 else concept(depth - 1))
        return e.ObjectIntersectionOf(tuple(concept(depth - 1) for _ in range(chance.choice([2, 2, 3]))))

    makers = [
        lambda: a.SubClassOf(concept(0), concept(3)),
        lambda: a.SubClassOf(concept(2), concept(1)),
        lambda: a.EquivalentClasses((concept(0), concept(2))),
        lambda: a.ObjectPropertyDomain(chance.choice(roles), concept(1)),
    ]
    return classes, [make() for make in chance.choices(makers, [6, 6, 2, 1], k=chance.randint(5, 14))]


def assert_agreement(ontology, classes, axioms, engine):
    tbox = plain_tbox(axioms)
    expected = sorted(
        f"subclass {name} {above}".replace(NS, "")
        for name in classes
        for above in subsumers(complete(tbox, name), name)
    )
    declarations = [a.Declaration(a.Kind.CLASS, name) for name in classes]
    assert not tbox.ignored
    assert answers(ontology("\n".join(map(render.functional, declarations + axioms))), engine=engine) == expected
    return len(expected)


def test_datalog_agrees_with_the_textbook_on_random_ontologies(ontology):
    drawn = [random_tbox(seed) for seed in range(60)]
    classes, axioms = ([item for part in parts for item in part] for parts in zip(*drawn, strict=True))
    assert assert_agreement(ontology, classes, axioms, "duckdb") > 500


@pytest.mark.parametrize("seed", range(3))
def test_datalog_agrees_with_the_textbook_about_everything(ontology, seed):
    classes, axioms = random_tbox(seed)
    axioms.append(a.SubClassOf(THING, e.ObjectSomeValuesFrom(f"{NS}r{seed}", classes[0])))
    assert assert_agreement(ontology, classes, axioms, "resident")


def test_all_orders_agree_on_random_ontologies():
    assert len(set(ORDERS)) == 120
    for seed in range(10):
        (start, *_), axioms = random_tbox(seed)
        tbox = plain_tbox(axioms)
        assert len({subsumers(complete(tbox, start, order), start) for order in ORDERS}) == 1


def test_the_oracle_imports_only_the_model():
    def imported(files):
        trees = [ast.parse(file.read_text()) for file in files]
        imports = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
        paths = [f"{node.module}.{alias.name}" for node in imports for alias in node.names if "elc" in node.module]
        return {".".join(path.split(".")[1:3]) for path in paths}

    files = list(Path(textbook.__file__).parent.glob("*.py"))
    # These three put the results into words and pictures, for which they also need names and diagnostics.
    algorithm = [file for file in files if file.stem not in ("steps", "study", "plot")]
    assert imported(algorithm) == {"owl.axioms", "owl.expressions", "owl.vocabulary", "reasoner.textbook"}
    assert {name for name in imported(files) if not name.startswith(("base.", "owl."))} == {"reasoner.textbook"}


def test_the_experiment(ontology, tmp_path):
    pytest.importorskip("scipy")
    pytest.importorskip("matplotlib")
    file = ontology(DAL)
    options = ["--repeats", "3", "--plot", str(tmp_path / "orders.svg"), "--format", "csv"]
    # In this process, so that SciPy is imported only once.
    done = CliRunner().invoke(app, ["rule-order", str(file), *options], catch_exceptions=False)
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert len({row["order"] for row in rows}) == 120
    assert int(rows[0]["checks"]) < int(rows[-1]["checks"])
    for row in rows[0], rows[-1]:
        traces = [elc.trace(name, file, order=row["order"]) for name in ("Dal", "Curry", "Chilli", "Hot", "HotCurry")]
        assert int(row["checks"]) == sum(trace.checks for trace in traces)
    assert all(float(row["ms_low"]) <= float(row["ms"]) <= float(row["ms_high"]) for row in rows)
    assert "all 120 orders gave 5 classes the same subsumers" in done.stderr
    assert "<svg" in (tmp_path / "orders.svg").read_text()


def test_the_experiment_notices_an_order_that_disagrees(ontology, monkeypatch):
    pytest.importorskip("scipy")

    def only_late(model, element):
        if model.passes == 1 and len(element.concepts) > 2:
            model.assign("and-2", element, NS + "Wrong")

    monkeypatch.setitem(completion.RULES, "and-2", only_late)
    with pytest.raises(elc.EngineError, match="other subsumers"):
        elc.rule_orders(ontology(DAL), repeats=2)


def test_the_statistics():
    statistics = pytest.importorskip("elc.reasoner.textbook.statistics")
    # With two degrees of freedom, Student's 97.5% point is 4.303, and the tail of χ² beyond x is exp(-x / 2).
    assert statistics.mean_interval([1, 2, 3]) == pytest.approx((2, 2 - 4.303 / 3**0.5, 2 + 4.303 / 3**0.5), abs=1e-3)
    assert statistics.friedman([[1, 5, 9, 2], [2, 6, 10, 3], [3, 7, 11, 4]]) == pytest.approx(0.018316, abs=1e-6)
    assert statistics.friedman([[0, 0]] * 3) == 1
    assert statistics.ratio_interval([2, 6], [1, 3]) == pytest.approx((2, 2, 2))
    assert statistics.ratio_interval([1, 1], [0, 1]) is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"repeats": 1}, "repeats must be 2 or more"),
        ({"classes": 0}, "classes must be 1 or more"),
        ({"plot": "orders.txt"}, "must end in one of .png"),
        ({"plot": "nowhere/orders.png"}, "a folder that exists"),
        ({"plot": "orders.png"}, "run `pip install scipy matplotlib`"),
    ],
)
def test_the_experiment_refuses_before_it_starts(ontology, monkeypatch, options, message):
    monkeypatch.setattr("elc.reasoner.textbook.study.find_spec", lambda name: None)
    with pytest.raises(elc.InputError, match=message):
        elc.rule_orders(ontology(DAL), **options)
