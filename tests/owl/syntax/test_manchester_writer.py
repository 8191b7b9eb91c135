"""What is written in Manchester syntax is read back as it was."""

import pytest
from locations import CHECKOUT
from random_ontologies import GENERATORS, NS

from elc.owl import axioms as a
from elc.owl import expressions as e
from elc.owl.axioms import Kind
from elc.owl.dataset import load_dataset
from elc.owl.document import Document
from elc.owl.render import functional
from elc.owl.signature import signature
from elc.owl.syntax.manchester.names import FileNames
from elc.owl.syntax.manchester.statements import read_statement
from elc.owl.syntax.manchester.tokens import Tokens
from elc.owl.syntax.manchester.writer import manchester, short_names


def assert_round_trip(axioms):
    declared = {kind: {iri for found, iri in signature(tuple(axioms)) if found is kind} for kind in Kind}
    names = FileNames(Document(), [declared])

    def text(axiom):
        # A variable keeps only its local name, and a rule's name is no part of it.
        return functional(axiom, lambda iri: iri.rpartition("#")[2]).rpartition("Body(")[2]

    for axiom in axioms:
        assert text(read_statement(Tokens(manchester(axiom)), names)) == text(axiom)


@pytest.mark.parametrize("kind", GENERATORS)
def test_random_axioms_are_read_back(kind):
    assert_round_trip([axiom for seed in range(12) for axiom in GENERATORS[kind](seed).ontology()])


def test_the_traffic_rules_are_read_back():
    files = [CHECKOUT / "ontologies" / name for name in ("driving.omn", "driving.swrl")]
    assert_round_trip(load_dataset(files).document.axioms)


def test_the_rarer_axioms_are_read_back():
    text = e.Literal('say "so"', "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString", "en")
    assert_round_trip(
        [
            a.DisjointUnion(NS + "A", (NS + "B", e.ObjectMinCardinality(2, NS + "r"))),
            a.DatatypeDefinition(NS + "d", e.DataOneOf((text,))),
            a.NegativeDataPropertyAssertion(NS + "p", NS + "a", text),
            a.EquivalentDataProperties((NS + "p", NS + "q", NS + "v")),
            a.EquivalentObjectProperties((e.ObjectInverseOf(NS + "r"), NS + "s")),
        ]
    )


def test_a_name_is_the_label_unless_that_is_shared():
    rows = [("x#A", "A", "Chef's dal"), ("x#B", "B", "Rice"), ("x#C", "C", "Rice"), ("y#C", "C", None)]
    name = short_names([*rows, ("x#or", "or", None)])
    assert [name(iri) for iri in ("x#A", "x#B", "x#C", "x#or")] == [r"'Chef\'s dal'", "B", "<x#C>", "'or'"]
