"""The quick way through functional syntax gives what the way by tokens gives, errors included."""

from fuzzing import mutations
from locations import SYNTAXES

from elc import InputError
from elc.owl.syntax.functional import reader as functional

SAMPLE = b"""Prefix(:=<http://example.org/t#>)
Ontology(<http://example.org/t>
Declaration(Class(:Dal))
Declaration(Class(<http://example.org/t#Dal_(dish)>))
# A comment
AnnotationAssertion(rdfs:label :Dal "Dal (\\"yellow\\")"@en-GB)
AnnotationAssertion(Annotation(:by "a) b") rdfs:comment :Dal "two
lines"^^xsd:string)
AnnotationAssertion(rdfs:label :Dal "dal@hi"^^rdf:PlainLiteral)
SubClassOf(:Dal ObjectSomeValuesFrom(:has ObjectIntersectionOf(:Lentil ObjectSomeValuesFrom(:is :Red))))
SubClassOf(Annotation(:by "x y") :Dal <http://example.org/t#Dal_(dish)>)
EquivalentClasses(:Stew ObjectUnionOf(:Dal :Rasam) ObjectComplementOf(:Dry))
SubClassOf(:Dal DataHasValue(:note "a (b")) SubClassOf(:Dal ObjectMinCardinality(2 :has))
DataPropertyAssertion(:price _:x "4"^^xsd:integer)
)
"""


def outcome(text, annotations):
    try:
        return functional.read_functional(text, "f.ofn", annotations=annotations)
    except InputError as error:
        return str(error)


def test_both_ways_agree(monkeypatch):
    bakery = SYNTAXES.joinpath("bakery.ofn").read_bytes()
    texts = [
        data.decode(errors="replace") for data in (SAMPLE, *mutations(SAMPLE, 0, 1500), *mutations(bakery, 0, 150))
    ]
    quick = [outcome(text, at % 3 == 1) for at, text in enumerate(texts)]
    monkeypatch.setattr(functional._Parser, "plain_statements", lambda self, plain, terms, at: (at, len(self.text)))
    for at, text in enumerate(texts):
        assert quick[at] == outcome(text, at % 3 == 1), text
    assert len(quick[0].axioms) == 6 and sum(not isinstance(one, str) for one in quick) > 100
