"""Each ontology in cases/ gives the lines of the .expected file beside it. HermiT agrees on all but the values."""

import pytest
from answers import ENGINES, answers
from locations import CASES


def runs():
    """The engines take turns at the cases. The other pairs are slow tests."""
    for number, case in enumerate(sorted(CASES.glob("*.ofn"))):
        for place, engine in enumerate(ENGINES):
            marks = [] if place == number % len(ENGINES) else [pytest.mark.slow]
            yield pytest.param(case, engine, marks=marks, id=f"{engine}-{case.stem}")


@pytest.mark.parametrize(("case", "engine"), list(runs()), indirect=["engine"])
def test_case(case, engine):
    assert answers(case, engine=engine) == case.with_suffix(".expected").read_text().splitlines()
