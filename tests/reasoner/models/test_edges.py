"""`class_edge` has what the models tell of the successors of a class, beyond what EL finds."""

import pytest

import elc

# The axioms, the edges that EL finds, and the further ones.
CASES = {
    "only": (
        """SubClassOf(:Dal ObjectSomeValuesFrom(:has :Lentil)) SubClassOf(:Dal ObjectAllValuesFrom(:has :Vegan))
        SubClassOf(:Tarka :Dal) SubClassOf(:Fast ObjectAllValuesFrom(:has :Vegan))""",
        "Dal has Lentil; Tarka has Lentil",
        "Dal has Vegan; Tarka has Vegan",
    ),
    "only, on a superproperty": (
        """SubObjectPropertyOf(:base :has)
        SubClassOf(:Dal ObjectSomeValuesFrom(:base :Lentil)) SubClassOf(:Dal ObjectAllValuesFrom(:has :Vegan))""",
        "Dal base Lentil; Dal has Lentil",
        "Dal base Vegan; Dal has Vegan",
    ),
    "only, two steps down a chain": (
        """SubObjectPropertyOf(ObjectPropertyChain(:has :grownIn) :sourcedFrom)
        SubClassOf(:Dal ObjectSomeValuesFrom(:has :Lentil)) SubClassOf(:Lentil ObjectSomeValuesFrom(:grownIn :Field))
        SubClassOf(:Dal ObjectAllValuesFrom(:has ObjectAllValuesFrom(:grownIn :Local)))""",
        "Dal has Lentil; Dal sourcedFrom Field; Lentil grownIn Field",
        "Dal sourcedFrom Local",
    ),
    "a functional property": (
        """FunctionalObjectProperty(:base) EquivalentClasses(:RedLentil ObjectIntersectionOf(:Red :Lentil))
        SubClassOf(:Dal ObjectSomeValuesFrom(:base :Lentil)) SubClassOf(:Dal ObjectSomeValuesFrom(:base :Red))""",
        "Dal base Lentil; Dal base Red",
        "Dal base RedLentil",
    ),
    "a chain with an inverse": (
        """SubObjectPropertyOf(ObjectPropertyChain(:has ObjectInverseOf(:grows)) :sourcedFrom)
        InverseObjectProperties(:grows :grownOn)
        SubClassOf(:Dal ObjectSomeValuesFrom(:has :Lentil))
        SubClassOf(:Lentil ObjectSomeValuesFrom(:grownOn :Farm))""",
        "Dal has Lentil; Lentil grownOn Farm",
        "Dal sourcedFrom Farm",
    ),
    "a chain read backwards": (
        """SubObjectPropertyOf(ObjectPropertyChain(:grows :partOf) :supplies)
        InverseObjectProperties(:grows :grownOn) InverseObjectProperties(:partOf :has)
        InverseObjectProperties(:supplies :sourcedFrom)
        SubClassOf(:Dal ObjectSomeValuesFrom(:has :Lentil)) SubClassOf(:Lentil ObjectSomeValuesFrom(:grownOn :Farm))""",
        "Dal has Lentil; Lentil grownOn Farm",
        "Dal sourcedFrom Farm",
    ),
    "a union of fillers with one member left": (
        """SubClassOf(:Dal ObjectSomeValuesFrom(:has ObjectUnionOf(:Ghee :Oil)))
        SubClassOf(:Dal ObjectAllValuesFrom(:has :Vegan)) DisjointClasses(:Vegan :Ghee)""",
        "",
        "Dal has Oil; Dal has Vegan",
    ),
    "a union of fillers with one member forbidden": (
        """SubClassOf(:Dal ObjectSomeValuesFrom(:has ObjectUnionOf(:Oil :Ghee)))
        SubClassOf(:Dal ObjectAllValuesFrom(:has ObjectComplementOf(:Ghee)))""",
        "",
        "Dal has Oil",
    ),
    "a union of existentials with one member left": (
        """SubClassOf(:Dal ObjectUnionOf(:Plain ObjectSomeValuesFrom(:has :Oil))) DisjointClasses(:Tarka :Plain)
        SubClassOf(:Tarka :Dal)""",
        "",
        "Tarka has Oil",
    ),
    "a union with both members left": (
        """SubClassOf(:Dal ObjectSomeValuesFrom(:has ObjectUnionOf(:Ghee :Oil)))
        SubClassOf(:Ghee :Fat) SubClassOf(:Oil :Fat) SubClassOf(:Dal ObjectAllValuesFrom(:has :Warm))""",
        "",
        "Dal has Fat; Dal has Warm",
    ),
}


def edges(file, **options):
    with elc.classify(file, engine="resident", **options) as warehouse:
        return set(warehouse.sql("SELECT class, property, filler FROM class_edge").fetchall())


def parsed(text):
    return {tuple(edge.split()) for edge in text.split(";") if edge}


@pytest.mark.parametrize(("axioms", "within_el", "further"), CASES.values(), ids=CASES)
def test_edges(ontology, axioms, within_el, further):
    assert edges(ontology(axioms), logic="el") == parsed(within_el)
    assert edges(ontology(axioms)) == parsed(within_el) | parsed(further)
