"""The folders whose files the tests of several parts read."""

from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
ONTOLOGIES = CHECKOUT / "ontologies"
CASES = CHECKOUT / "tests" / "reasoner" / "cases"
SYNTAXES = CHECKOUT / "tests" / "owl" / "syntax" / "samples"
