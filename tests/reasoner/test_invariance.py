"""On seeded random ontologies, the answers depend on nothing but the meaning."""

import random
import re

import pytest
import rdflib
from answers import answers, every_row
from other_syntaxes import manchester, owl_xml, rdf_graph
from random_ontologies import CLASSES, DATA, GENERATORS, INDIVIDUALS, NS, ROLES, Generator, functional

from elc.datalog.engines.souffle import find_souffle


def seeds(first, count, quick):
    """All but the `quick` first are slow tests."""
    return [pytest.param(first + at, marks=[pytest.mark.slow] * (at >= quick)) for at in range(count)]


@pytest.fixture
def write(tmp_path):
    def write(text):
        path = tmp_path / "random.owl"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    ("logic", "seed"),
    [
        (logic, seed)
        for logic, count in {"el": 12, "data": 4, "expressive": 3, "menu": 1}.items()
        for seed in range(count)
    ],
)
@pytest.mark.parametrize("other", ["souffle", "duckdb", "pydatalog", "numpy"])
@pytest.mark.slow
def test_the_engines_agree(write, seed, logic, other):
    if other == "souffle" and not find_souffle():
        pytest.skip("Soufflé is not installed")
    path = write(functional(GENERATORS[logic](seed).ontology()))
    assert every_row(path, engine=other) == every_row(path, engine="resident")


@pytest.mark.parametrize("seed", seeds(100, 15, quick=1))
def test_the_order_of_axioms_changes_nothing(write, seed):
    axioms = Generator(seed).ontology()
    before = every_row(write(functional(axioms)), engine="pydatalog")
    random.Random(seed).shuffle(axioms)
    assert every_row(write(functional(axioms)), engine="pydatalog") == before


@pytest.mark.parametrize("seed", seeds(200, 15, quick=1))
def test_renaming_changes_nothing(write, seed):
    text = functional(Generator(seed).ontology())
    old = [iri.removeprefix(NS) for iri in (*CLASSES, *ROLES, *DATA, *INDIVIDUALS)]
    new = dict(zip(old, (f"né{number}" for number in random.Random(seed).sample(range(999), len(old))), strict=True))
    back = {name: original for original, name in new.items()}
    renamed = re.sub(f"(?<={re.escape(NS)})\\w+", lambda match: new[match[0]], text)
    lines = [
        re.sub(r"né\d+", lambda match: back[match[0]], line) for line in answers(write(renamed), engine="pydatalog")
    ]
    assert sorted(lines) == answers(write(text), engine="pydatalog")


@pytest.mark.parametrize("seed", seeds(300, 10, quick=1))
def test_the_syntax_changes_nothing(write, seed, monkeypatch):
    monkeypatch.setattr(rdflib, "NORMALIZE_LITERALS", False)
    axioms = Generator(seed).ontology()
    expected = every_row(write(functional(axioms)), engine="pydatalog")
    graph = rdf_graph(axioms)
    assert every_row(graph, engine="pydatalog") == expected
    serialised = [graph.serialize(format=name) for name in ("xml", "turtle", "n3", "nt", "json-ld")]
    for text in (owl_xml(axioms), manchester(axioms), *serialised):
        assert every_row(write(text), engine="pydatalog") == expected, text
