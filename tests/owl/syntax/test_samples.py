"""What holds for functional syntax, OWL/XML, Manchester syntax and OBO alike."""

import random
import re
from dataclasses import fields, is_dataclass
from typing import get_args

import pytest
from locations import SYNTAXES

from elc.base.errors import InputError
from elc.owl import render
from elc.owl.axioms import AnnotationAxiom, Axiom
from elc.owl.expressions import ClassExpression, DataRange
from elc.owl.swrl import Atom, Rule
from elc.owl.syntax.functional.reader import read_functional
from elc.owl.syntax.manchester.reader import read_manchester
from elc.owl.syntax.obo.reader import read_obo
from elc.owl.syntax.owlxml import read_owlxml

READERS = {"ofn": read_functional, "owx": read_owlxml, "omn": read_manchester, "obo": read_obo}
ORDERED = ("chain", "arguments")
NOISE = [*"()[]{}<>\"'\\:,!#@^=?&/ \n\0é\ud800", "_:x", "-1", "9" * 5000, "not ", "inverse ", "[Term]", "<a>"]


def sample(syntax):
    return (SYNTAXES / f"bakery.{syntax}").read_text(encoding="utf-8")


def unordered(node):
    if not is_dataclass(node):
        return node
    parts = [type(node)]
    for field in fields(node):
        value = getattr(node, field.name)
        is_set = isinstance(value, tuple) and field.name not in ORDERED
        parts.append(frozenset(map(unordered, value)) if is_set else unordered(value))
    return tuple(parts)


def test_the_sample_uses_every_constructor():
    for union in (Axiom, AnnotationAxiom, ClassExpression, DataRange, Atom):
        for constructor in set(get_args(union)) - {str, Rule}:
            assert re.search(rf"\b{constructor.__name__}\(", sample("ofn"))


@pytest.mark.parametrize("syntax", ["owx", "omn"])
def test_agrees_with_functional_syntax(syntax):
    expected = read_functional(sample("ofn"), "f", annotations=True)
    found = READERS[syntax](sample(syntax), "f", annotations=True)
    assert set(map(unordered, found.axioms)) == set(map(unordered, expected.axioms))
    assert (found.iri, found.version_iri) == ("http://example.org/bakery", "http://example.org/bakery/2")
    assert (found.declared, found.labels, found.diagnostics) == (expected.declared, expected.labels, [])
    assert found.annotations.of_ontology == expected.annotations.of_ontology
    assert set(found.annotations.axioms) == set(expected.annotations.axioms)
    assert {unordered(axiom): set(notes) for axiom, notes in found.annotations.of_axiom.items()} == {
        unordered(axiom): set(notes) for axiom, notes in expected.annotations.of_axiom.items()
    }


@pytest.mark.parametrize("syntax", READERS)
def test_asking_for_annotations_changes_nothing_else(syntax):
    brief, full = (READERS[syntax](sample(syntax), "f", annotations=asked) for asked in (False, True))
    assert brief.annotations is None
    full.annotations = None
    assert brief == full


def mutated(text, rng):
    words = re.findall(r"\w+|\W", text)
    for _ in range(rng.randint(1, 2)):
        at = rng.randrange(len(words))
        match rng.randrange(5):
            case 0:
                del words[at : at + rng.randint(1, 6)]
            case 1:
                words.insert(at, rng.choice(NOISE))
            case 2:
                words[at] = rng.choice(words)
            case 3:
                source = rng.randrange(len(words))
                words[at:at] = words[source : source + rng.randint(1, 12)]
            case _:
                del words[at + 1 :]
        words = words or [""]
    return "".join(words)


@pytest.mark.parametrize("syntax", READERS)
def test_damaged_input_gives_well_typed_axioms_or_a_placed_error(syntax, rounds=150):
    rng, original, refused = random.Random(1), sample(syntax), 0
    for _ in range(rounds):
        text = mutated(original, rng)
        try:
            axioms = READERS[syntax](text, "damaged", annotations=rng.random() < 0.5).axioms
        except InputError as error:
            refused += 1
            assert error.file == "damaged"
            assert 1 <= error.line <= text.count("\n") + 1
            assert error.column >= 1
        else:
            # The functional reader checks the sort of every argument.
            written = "\n".join(map(render.functional, axioms))
            assert len(read_functional(f"Ontology({written})", "written").axioms) == len(axioms)
    assert 0 < refused < rounds
