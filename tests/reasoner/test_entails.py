import pytest

import elc

PREMISE = """
    SubClassOf(:Dal ObjectIntersectionOf(:Dish ObjectSomeValuesFrom(:has :Lentil))) SubClassOf(:Lentil :Pulse)
    DisjointClasses(:Dish :Pulse) ClassAssertion(:Dal :bowl) ClassAssertion(:Pulse :pea)
    SubObjectPropertyOf(:base :has) TransitiveObjectProperty(:has) ObjectPropertyDomain(:base :Dish)
    ObjectPropertyRange(:base :Pulse)
    InverseObjectProperties(:owns :ownedBy) FunctionalObjectProperty(:ownedBy) SymmetricObjectProperty(:near)
    ObjectPropertyAssertion(:owns :ann :bowl) ObjectPropertyAssertion(:ownedBy :bowl :cook)
    SubDataPropertyOf(:price :cost) SubDataPropertyOf(:cost :amount) FunctionalDataProperty(:cost)
    DataPropertyRange(:cost xsd:nonNegativeInteger) DataPropertyRange(:note xsd:string)
    DataPropertyAssertion(:price :bowl "4"^^xsd:int) HasKey(:Dish () (:cost))
    DLSafeRule(Body(ObjectPropertyAtom(:owns Variable(:x) Variable(:y))) Head(ClassAtom(:Owner Variable(:x))))
"""
ENTAILED = [
    "SubClassOf(:Dal ObjectSomeValuesFrom(:has :Pulse))",
    "SubClassOf(:Lentil ObjectComplementOf(:Dal))",
    "EquivalentClasses(:Dal ObjectIntersectionOf(:Dal :Dish))",
    "DisjointClasses(:Dal :Lentil)",
    "SubObjectPropertyOf(ObjectPropertyChain(:base :base) :has)",
    "InverseObjectProperties(:near :near)",
    "InverseFunctionalObjectProperty(:owns)",
    "AsymmetricObjectProperty(:base)",
    "IrreflexiveObjectProperty(:base)",
    "ObjectPropertyRange(:base ObjectComplementOf(:Dish))",
    "SubDataPropertyOf(:price :amount)",
    "FunctionalDataProperty(:price)",
    "DataPropertyRange(:price xsd:decimal)",
    "SameIndividual(:ann :cook)",
    "DifferentIndividuals(:bowl :pea)",
    "ClassAssertion(:Owner :cook)",
    "NegativeObjectPropertyAssertion(:base :pea :bowl)",
    'DataPropertyAssertion(:amount :bowl "4.0"^^xsd:decimal)',
    'NegativeDataPropertyAssertion(:price :bowl "5"^^xsd:int)',
    "ObjectPropertyAssertion(:has :bowl _:x) ClassAssertion(:Pulse _:x)",
    "ClassAssertion(:Lentil _:x)",
    "HasKey(:Dal () (:price))",
    "DLSafeRule(Body(ObjectPropertyAtom(:ownedBy Variable(:y) Variable(:x))) Head(ClassAtom(:Owner Variable(:x))))",
]
NOT_ENTAILED = [
    "SubClassOf(:Dish :Dal)",
    "SubClassOf(:Dal :Dish) SubClassOf(:Dal :Unheard)",
    "SubClassOf(ObjectSomeValuesFrom(:has :Dal) :Owner)",
    "DisjointClasses(:Dal :Owner)",
    "SubObjectPropertyOf(:has :base)",
    "TransitiveObjectProperty(:near)",
    "FunctionalObjectProperty(:owns)",
    "ObjectPropertyDomain(:has :Dish)",
    "SubDataPropertyOf(:amount :price)",
    "FunctionalDataProperty(:note)",
    "DisjointDataProperties(:price :amount)",
    "DataPropertyRange(:price xsd:positiveInteger)",
    "DifferentIndividuals(:ann :pea)",
    "ObjectPropertyAssertion(:has :bowl :pea)",
    'DataPropertyAssertion(:amount :bowl "4"^^xsd:double)',
    "ObjectPropertyAssertion(:has :pea _:x)",
]


@pytest.mark.parametrize("conclusion", ENTAILED + NOT_ENTAILED)
def test_each_kind_of_axiom(ontology, conclusion):
    result = elc.entails(ontology(PREMISE), ontology(conclusion, "conclusion.ofn"), engine="pydatalog")
    assert result.verdict == ("entailed" if conclusion in ENTAILED else "not entailed")
    assert bool(result) == (conclusion in ENTAILED)


def test_many_goals_at_once(ontology, engine):
    premise = ontology(PREMISE)
    assert elc.entails(premise, ontology(" ".join(ENTAILED[:4]), "conclusion.ofn"), engine=engine)


def test_anything_follows_from_a_contradiction(ontology):
    assert elc.entails(ontology("ClassAssertion(owl:Nothing :a)"), ontology("SubClassOf(:A :B)", "conclusion.ofn"))


def test_anonymous_individuals_of_the_two_files_are_unrelated(ontology):
    premise = ontology("ClassAssertion(:A _:x) ClassAssertion(:B _:y)")
    conclusion = ontology("ClassAssertion(:A _:x) ClassAssertion(:B _:x)", "conclusion.ofn")
    assert elc.entails(premise, conclusion).verdict == "not entailed"


def test_the_command_and_what_it_cannot_know(ontology, cli):
    premise, conclusion = ontology("SubClassOf(:A :B)"), ontology("SubClassOf(:B :A)", "conclusion.ofn")
    assert cli("entails", premise, premise).stdout == "entailed\n"
    assert cli("entails", premise, conclusion, code=1).stdout == "not entailed\n"
    done = cli("entails", ontology("Import(<http://example.org/x>)"), conclusion, "--missing-imports", "warn", code=1)
    assert done.stdout == "unknown\n" and "missing-import" in done.stderr
