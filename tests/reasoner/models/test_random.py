"""The decision procedure on random ontologies, whose entailed rows are in support/hermit/."""

import os
import random
import subprocess
import sys
from pathlib import Path

import pytest
from answers import beyond
from hermit.comparison import ask_elc, ask_models, disputed, sample
from locations import CHECKOUT
from random_ontologies import GENERATORS, functional
from repeats import slow_among

from elc.reasoner.models import tableau

# They stop the procedure at different stages.
EFFORTS = (0, 0.0001, 0.0003, 0.0005, 0.002)


def text_of(logic, seed):
    return functional(GENERATORS[logic](seed).ontology())


@pytest.mark.parametrize("logic", slow_among(GENERATORS, "counting"))
def test_the_answers_are_exact_in_any_order_of_the_axioms(logic):
    for seed, expected in sample(logic).items():
        axioms = GENERATORS[logic](seed).ontology()
        random.Random(seed).shuffle(axioms)
        found = ask_models(functional(axioms))
        assert (seed, found.complete, disputed(found, expected)) == (seed, True, set())


@pytest.mark.parametrize("logic", GENERATORS)
def test_with_a_tiny_budget_all_but_the_undecided_is_exact(logic):
    for seed, expected in sample(logic).items():
        effort = EFFORTS[seed % len(EFFORTS)]
        assert (seed, disputed(ask_models(text_of(logic, seed), effort), expected)) == (seed, set())


@pytest.mark.slow
@pytest.mark.parametrize("logic", GENERATORS)
def test_a_tiny_budget_never_stores_less_than_el(logic, tmp_path):
    for seed, expected in sample(logic).items():
        (file := tmp_path / "random.ofn").write_text(text_of(logic, seed))
        found = ask_elc(file, engine="resident", effort=EFFORTS[seed % len(EFFORTS)])
        assert (seed, disputed(found, expected)) == (seed, set())
        assert (seed, beyond(ask_elc(file, engine="resident", logic="el").rows, found.rows)) == (seed, set())


def test_bundling_successors_changes_no_answer(monkeypatch):
    monkeypatch.setattr(tableau, "_MOST_SPELT_OUT", 1)
    for seed, expected in sample("counting").items():
        assert (seed, disputed(ask_models(text_of("counting", seed), 0.01), expected)) == (seed, set())


@pytest.mark.parametrize("count", [4, pytest.param(60, marks=pytest.mark.slow)])
def test_a_spent_budget_is_reproducible(count):
    script = f"""if True:
        from test_random import *
        for logic in GENERATORS:
            for seed in range({count}):
                found = ask_models(text_of(logic, seed), EFFORTS[1 + seed % 4])
                print(logic, seed, sorted(found.rows), sorted(found.undecided))"""

    def printed(hash_seed):
        environment = os.environ | {"PYTHONHASHSEED": hash_seed, "PYTHONPATH": str(CHECKOUT / "tests" / "support")}
        return subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parent, env=environment)

    assert printed("1").splitlines() == printed("2").splitlines()
