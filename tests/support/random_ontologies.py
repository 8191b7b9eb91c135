"""Seeded random ontologies. They are small and dense, so that their axioms interact."""

import random

from elc.owl import axioms as a
from elc.owl import expressions as e
from elc.owl import render, swrl
from elc.owl.vocabulary import LITERAL, NOTHING, THING, TOP_OBJECT_PROPERTY, XSD

NS = "http://example.org/t#"
CLASSES = [NS + name for name in "ABCDEFG"]
# Chains only produce t and u, and only from lower properties, which keeps the hierarchy regular and r and s simple.
SIMPLE = [NS + "r", NS + "s"]
ROLES = [*SIMPLE, NS + "t", NS + "u"]
INDIVIDUALS = [NS + name for name in "abc"]
DATA = [NS + "p", NS + "q"]
DECLARED = {
    a.Kind.CLASS: CLASSES,
    a.Kind.OBJECT_PROPERTY: ROLES,
    a.Kind.DATA_PROPERTY: DATA,
    a.Kind.INDIVIDUAL: INDIVIDUALS,
}
LITERALS = [
    e.Literal("1", XSD + "integer"),
    e.Literal("1.0", XSD + "decimal"),
    e.Literal("2", XSD + "int"),
    e.Literal("x"),
]


class Generator:
    """OWL 2 EL. Each ontology draws its own mix of constructors."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.concept_weights = self.mix(self.concepts())
        self.axiom_weights = self.mix(self.axioms())

    def mix(self, options):
        return [weight * self.pick([0, 1, 1, 3] if weight < 5 else [1, 2]) for weight, _ in options]

    def draw(self, options, weights):
        return self.random.choices([make for _, make in options], weights)[0]()

    def concepts(self, depth=0):
        pick = self.pick

        def inner():
            return self.concept(depth - 1)

        return [
            (8, lambda: e.ObjectSomeValuesFrom(pick(ROLES), inner())),
            (5, lambda: e.ObjectIntersectionOf((inner(), inner()))),
            (1.5, lambda: e.ObjectOneOf((pick(INDIVIDUALS),))),
            (1.5, lambda: e.ObjectHasValue(pick(ROLES), pick(INDIVIDUALS))),
            (1, lambda: e.ObjectHasSelf(pick(SIMPLE))),
            (1, lambda: e.DataHasValue(pick(DATA), pick(LITERALS))),
            (0.5, lambda: e.ObjectSomeValuesFrom(TOP_OBJECT_PROPERTY, inner())),
            (0.5, lambda: THING),
            (0.1, lambda: NOTHING),
        ]

    def concept(self, depth=2):
        if depth <= 0 or self.random.random() < 0.35:
            return self.pick(CLASSES)
        return self.draw(self.concepts(depth), self.concept_weights)

    def chain(self):
        result = self.pick([2, 3])
        members = [self.pick(ROLES[:result]) for _ in range(self.pick([2, 2, 3]))]
        if self.random.random() < 0.5:
            members[self.pick([0, -1])] = ROLES[result]
        return a.SubObjectPropertyOf(tuple(members), ROLES[result])

    def subproperty(self):
        lower, upper = sorted(self.random.sample(range(4), 2))
        return a.SubObjectPropertyOf((ROLES[lower],), ROLES[upper])

    def axioms(self):
        pick, concept, sample = self.pick, self.concept, self.random.sample
        return [
            (10, lambda: a.SubClassOf(pick(CLASSES), concept())),
            (8, lambda: a.SubClassOf(concept(), pick(CLASSES))),
            (5, lambda: a.EquivalentClasses((pick(CLASSES), concept()))),
            (2, lambda: a.SubClassOf(concept(), concept())),
            (0.7, lambda: a.DisjointClasses(tuple(sample(CLASSES, pick([2, 3]))))),
            (1, lambda: a.SubClassOf(e.ObjectUnionOf((concept(1), concept(1))), pick(CLASSES))),
            (0.5, lambda: a.SubClassOf(pick(CLASSES), e.ObjectComplementOf(concept(1)))),
            (3, self.subproperty),
            (3, self.chain),
            (2, lambda: a.TransitiveObjectProperty(pick(ROLES[2:]))),
            (0.5, lambda: a.ReflexiveObjectProperty(pick(ROLES))),
            (1, lambda: a.ObjectPropertyDomain(pick(ROLES), concept(1))),
            (1.5, lambda: a.ObjectPropertyRange(pick(ROLES), concept(1))),
            (2, lambda: a.ClassAssertion(concept(), pick(INDIVIDUALS))),
            (3, lambda: a.ObjectPropertyAssertion(pick(ROLES), pick(INDIVIDUALS), pick(INDIVIDUALS))),
            (0.3, lambda: a.NegativeObjectPropertyAssertion(pick(ROLES), pick(INDIVIDUALS), pick(INDIVIDUALS))),
            (1, lambda: a.DataPropertyAssertion(pick(DATA), pick(INDIVIDUALS), pick(LITERALS))),
            (0.5, lambda: a.SubDataPropertyOf(*sample(DATA, 2))),
            (0.5, lambda: a.DataPropertyDomain(pick(DATA), concept(1))),
            (0.3, lambda: a.SameIndividual(tuple(sample(INDIVIDUALS, 2)))),
            (0.5, lambda: a.DifferentIndividuals(tuple(sample(INDIVIDUALS, pick([2, 3]))))),
        ]

    def ontology(self):
        return [self.draw(self.axioms(), self.axiom_weights) for _ in range(self.random.randint(6, 20))]


class WithData(Generator):
    """Adds data ranges, keys, rules, and the property axioms beyond EL, with more facts about individuals."""

    def values(self, depth=1):
        pick = self.pick
        facet = XSD + pick(["minInclusive", "maxInclusive", "minExclusive", "maxExclusive"])
        options = [
            e.DatatypeRestriction(
                XSD + pick(["integer", "decimal"]), ((facet, e.Literal(pick("0123"), XSD + "integer")),)
            ),
            XSD + pick(["integer", "string", "decimal"]),
            e.DataOneOf(tuple(self.random.sample(LITERALS[1:], 2))),
        ]
        if depth:
            both = (self.values(0), self.values(0))
            options += [options[0], e.DataIntersectionOf(both), e.DataUnionOf(both), e.DataComplementOf(both[0])]
        return pick(options)

    def concepts(self, depth=0):
        return [*super().concepts(depth), (5, lambda: e.DataSomeValuesFrom(self.pick(DATA), self.values()))]

    def rule(self):
        pick, (x, y, z) = self.pick, (swrl.Variable(NS + name) for name in "xyz")
        body = [swrl.ObjectPropertyAtom(pick(SIMPLE), x, y), swrl.ClassAtom(pick(CLASSES), pick([x, y]))]
        body = pick([body, body[:1], [body[0], swrl.ObjectPropertyAtom(pick(SIMPLE), y, z)]])
        heads = [swrl.ClassAtom(pick(CLASSES), pick([x, y])), swrl.ObjectPropertyAtom(pick(SIMPLE), y, x)]
        return swrl.Rule(tuple(body), (pick([*heads, *heads, swrl.SameIndividualAtom(x, y)]),))

    def axioms(self):
        pick, concept = self.pick, self.concept
        return [
            *super().axioms(),
            (5, lambda: a.ObjectPropertyAssertion(pick(SIMPLE), pick(INDIVIDUALS), pick(INDIVIDUALS))),
            (3, lambda: a.DataPropertyAssertion(pick(DATA), pick(INDIVIDUALS), pick(LITERALS))),
            (3, lambda: a.ClassAssertion(pick(CLASSES), pick(INDIVIDUALS))),
            (1, lambda: a.DataPropertyRange(pick(DATA), self.values())),
            (1, lambda: a.FunctionalDataProperty(pick(DATA))),
            (0.3, lambda: a.DisjointDataProperties(tuple(DATA))),
            (1, lambda: a.SubClassOf(pick(CLASSES), e.DataAllValuesFrom(pick(DATA), self.values()))),
            (2, lambda: a.SubClassOf(pick(CLASSES), e.ObjectAllValuesFrom(pick(ROLES), concept(1)))),
            (1, lambda: a.InverseObjectProperties(*SIMPLE)),
            (0.7, lambda: a.SymmetricObjectProperty(pick(ROLES))),
            (1, lambda: a.FunctionalObjectProperty(pick(SIMPLE))),
            (0.7, lambda: a.InverseFunctionalObjectProperty(pick(SIMPLE))),
            (0.3, lambda: a.AsymmetricObjectProperty(pick(SIMPLE))),
            (0.3, lambda: a.IrreflexiveObjectProperty(pick(SIMPLE))),
            (0.3, lambda: a.DisjointObjectProperties(tuple(SIMPLE))),
            (1, lambda: a.HasKey(pick(CLASSES), *pick([((pick(SIMPLE),), ()), ((), (pick(DATA),))]))),
            (3, self.rule),
        ]


class Expressive(WithData):
    """Adds `or`, `not`, `only`, number restrictions, inverses and lists of individuals, on both sides."""

    def concepts(self, depth=0):
        pick = self.pick

        def inner():
            return self.concept(depth - 1)

        def role(roles):
            return e.ObjectInverseOf(pick(roles)) if self.random.random() < 0.15 else pick(roles)

        counting = [e.ObjectMinCardinality, e.ObjectMaxCardinality, e.ObjectExactCardinality]
        return [
            *super().concepts(depth),
            (6, lambda: e.ObjectUnionOf((inner(), inner()))),
            (5, lambda: e.ObjectComplementOf(inner())),
            (8, lambda: e.ObjectAllValuesFrom(role(ROLES), inner())),
            (3, lambda: e.ObjectSomeValuesFrom(role(ROLES), inner())),
            (4, lambda: pick(counting)(pick([1, 2, 2, 3]), role(SIMPLE), pick([THING, inner()]))),
            (1, lambda: e.ObjectOneOf(tuple(self.random.sample(INDIVIDUALS, 2)))),
            (1, lambda: e.DataAllValuesFrom(pick(DATA), self.values())),
        ]


class Menu(Expressive):
    """Shaped like a menu: dishes A to C with recipes, kinds of food D to G, and diets defined over them."""

    def ontology(self):
        pick, sample, dishes, foods = self.pick, self.random.sample, CLASSES[:3], CLASSES[3:]
        diets = [NS + name for name in "VWXYZ"]
        has = [SIMPLE[0], SIMPLE[0], SIMPLE[1], ROLES[2]]

        def food():
            return pick([*foods, *foods, e.ObjectUnionOf(tuple(sample(foods, 2))), e.ObjectComplementOf(pick(foods))])

        def condition():
            some = e.ObjectSomeValuesFrom(pick(has), food())
            counted = pick([e.ObjectMinCardinality, e.ObjectMaxCardinality])(
                pick([1, 2, 3]), SIMPLE[0], pick([THING, food()])
            )
            only = e.ObjectAllValuesFrom(pick(has), food())
            return pick([some, e.ObjectComplementOf(some), only, only, counted, e.ObjectComplementOf(pick(diets))])

        axioms = [
            a.DisjointClasses(tuple(sample(foods, pick([2, 3, 4])))),
            a.SubObjectPropertyOf((SIMPLE[0],), ROLES[2]),
        ]
        for dish in dishes:
            recipe = sample(foods, pick([1, 2, 3]))
            axioms += [a.SubClassOf(dish, e.ObjectSomeValuesFrom(SIMPLE[0], part)) for part in recipe]
            closure = e.ObjectAllValuesFrom(pick(has), e.ObjectUnionOf((*recipe, recipe[0])))
            axioms += [a.SubClassOf(dish, NS + "Dish"), a.SubClassOf(dish, pick([closure, closure, condition()]))]
        for diet in diets:
            conditions = [condition() for _ in range(pick([1, 1, 2]))]
            axioms.append(a.EquivalentClasses((diet, e.ObjectIntersectionOf((NS + "Dish", *conditions)))))
        optional = [
            a.TransitiveObjectProperty(ROLES[2]),
            a.FunctionalObjectProperty(SIMPLE[1]),
            a.InverseObjectProperties(SIMPLE[0], NS + "in"),
            a.ObjectPropertyDomain(SIMPLE[0], NS + "Dish"),
            a.ObjectPropertyRange(SIMPLE[0], e.ObjectUnionOf(tuple(foods))),
            a.SubClassOf(pick(foods), e.ObjectSomeValuesFrom(ROLES[2], pick(foods))),
            a.ClassAssertion(e.ObjectIntersectionOf((pick(dishes), condition())), INDIVIDUALS[0]),
        ]
        return axioms + sample(optional, 3)


class Unrestricted(Expressive):
    """OWL 2 DL with rules. Adds counting over finite data ranges, inverses wherever they may be, and richer rules."""

    NUMBERS = (*LITERALS[:3], e.Literal("0", XSD + "integer"), e.Literal("3", XSD + "integer"))
    TRUTHS = (e.Literal("true", XSD + "boolean"), e.Literal("false", XSD + "boolean"))

    def __init__(self, seed):
        super().__init__(seed)
        self.datatypes = []
        self.literals = self.pick([self.NUMBERS, self.NUMBERS, (*self.NUMBERS, *self.TRUTHS, LITERALS[3])])

    def role(self, roles):
        return e.ObjectInverseOf(self.pick(roles)) if self.random.random() < 0.3 else self.pick(roles)

    def interval(self):
        low = self.pick([0, 1, 2])
        bounds = ("minInclusive", low), (self.pick(["maxInclusive", "maxExclusive"]), low + self.pick([1, 2]))
        facets = tuple((XSD + facet, e.Literal(str(bound), XSD + "integer")) for facet, bound in bounds)
        return e.DatatypeRestriction(XSD + "integer", facets)

    def finite(self):
        listed = e.DataOneOf(tuple(self.random.sample(self.literals, self.pick([1, 2, 3]))))
        return self.pick([self.interval(), self.interval(), listed, XSD + "boolean", *self.datatypes])

    def values(self, depth=1):
        return self.finite() if self.random.random() < 0.5 else super().values(depth)

    def concepts(self, depth=0):
        pick, role = self.pick, self.role

        def counted():
            kind = pick([e.DataMinCardinality, e.DataMaxCardinality, e.DataExactCardinality])
            return kind(pick([0, 1, 1, 2, 2, 3]), pick(DATA), pick([LITERAL, self.finite(), self.values()]))

        def few():
            kind = pick([e.ObjectMaxCardinality, e.ObjectExactCardinality])
            return kind(pick([0, 1, 1, 2]), role(SIMPLE), pick([THING, self.concept(depth - 1)]))

        return [
            *super().concepts(depth),
            (5, counted),
            (2, few),
            (2, lambda: e.DataAllValuesFrom(pick(DATA), self.finite())),
            (1, lambda: e.DataHasValue(pick(DATA), pick(self.literals))),
            (2, lambda: e.ObjectHasValue(role(ROLES), pick(INDIVIDUALS))),
            (0.5, lambda: e.ObjectAllValuesFrom(TOP_OBJECT_PROPERTY, self.concept(depth - 1))),
        ]

    def chain(self):
        """Only lower properties are inverted on their own, so the hierarchy stays regular."""
        level = self.pick([2, 3])
        result = self.role([ROLES[level]])
        members = [self.role(ROLES[:level]) for _ in range(self.pick([2, 2, 3]))]
        if self.random.random() < 0.5:
            members[self.pick([0, -1])] = result
        return a.SubObjectPropertyOf(tuple(members), result)

    def subproperty(self):
        lower, upper = sorted(self.random.sample(range(4), 2))
        return a.SubObjectPropertyOf((self.role([ROLES[lower]]),), ROLES[upper])

    def rule(self):
        """The head uses only variables that a class or property atom of the body binds."""
        pick, (x, y, z) = self.pick, (swrl.Variable(NS + name) for name in "xyz")

        def link(subject, object):
            return swrl.ObjectPropertyAtom(pick(SIMPLE), subject, object)

        def member(term):
            return swrl.ClassAtom(self.concept(pick([0, 1])), term)

        body, terms = pick(
            [
                ([member(x)], [x, pick(INDIVIDUALS)]),
                ([member(x), member(y)], [x, y]),
                ([link(x, y)], [x, y]),
                ([link(x, y)], [x, y]),
                ([link(x, y), link(pick([x, y]), z)], [x, y, z]),
            ]
        )

        def atom():
            first, second = self.random.sample(terms, 2)
            value = swrl.DataPropertyAtom(pick(DATA), first, pick(self.literals))
            same, different = swrl.SameIndividualAtom(first, second), swrl.DifferentIndividualsAtom(first, second)
            return pick([member(first), member(first), member(first), link(first, second), value, same, different])

        conditions = [atom() for _ in range(pick([0, 1, 1, 2]))]
        return swrl.Rule((*body, *conditions), tuple(atom() for _ in range(pick([1, 1, 1, 2]))))

    def key(self):
        objects, data = self.pick([(1, 0), (0, 1), (1, 1), (2, 0), (0, 2)])
        roles = tuple(self.role([role]) for role in self.random.sample(SIMPLE, objects))
        return a.HasKey(self.pick([THING, self.concept(1)]), roles, tuple(self.random.sample(DATA, data)))

    def axioms(self):
        pick, concept, role, sample = self.pick, self.concept, self.role, self.random.sample

        def partition():
            whole, *parts = sample(CLASSES, pick([3, 3, 4]))
            last = pick([parts[0], parts[0], concept(1)])
            # The OWL API drops a repeated operand, which would otherwise be disjoint from itself.
            return a.DisjointUnion(whole, (*parts[1:], parts[0] if last in parts else last))

        def listed():
            return e.ObjectOneOf(tuple(sample(INDIVIDUALS, pick([1, 2, 3]))))

        return [
            *super().axioms(),
            (10, lambda: a.SubClassOf(pick(CLASSES), concept(1))),
            (5, lambda: a.EquivalentClasses((pick(CLASSES), concept(1)))),
            (5, self.rule),
            (2, self.key),
            (2, partition),
            (1.5, lambda: a.SubClassOf(pick(CLASSES), listed())),
            (1.5, lambda: a.SubClassOf(pick(CLASSES), e.ObjectHasValue(role(SIMPLE), pick(INDIVIDUALS)))),
            (1, lambda: a.InverseFunctionalObjectProperty(pick(SIMPLE))),
            (0.3, lambda: a.EquivalentObjectProperties((SIMPLE[0], role(SIMPLE[1:])))),
            (0.3, lambda: a.DisjointObjectProperties((SIMPLE[0], e.ObjectInverseOf(SIMPLE[1])))),
            (0.3, lambda: a.EquivalentDataProperties(tuple(DATA))),
            (1, lambda: a.DataPropertyRange(pick(DATA), self.finite())),
            (1, lambda: a.DataPropertyAssertion(pick(DATA), pick(INDIVIDUALS), pick(self.literals))),
            (1.5, lambda: a.NegativeDataPropertyAssertion(pick(DATA), pick(INDIVIDUALS), pick(self.literals))),
            (0.5, lambda: a.NegativeObjectPropertyAssertion(role(ROLES), *sample(INDIVIDUALS, 2))),
            (1, lambda: a.DifferentIndividuals(tuple(sample(INDIVIDUALS, 2)))),
        ]

    def ontology(self):
        axioms = []
        if self.random.random() < 0.15:
            axioms.append(a.DatatypeDefinition(NS + "Few", self.finite()))
            self.datatypes = [NS + "Few"]
        return axioms + super().ontology()


class Counting(Generator):
    """Number restrictions with inverses, sub-properties, nominals and cycles, which force merging and blocking."""

    def __init__(self, seed):
        super().__init__(seed)
        self.classes = CLASSES[: self.pick([3, 4, 5, 7])]
        # With no chains, every property is simple. The fewer there are, the more restrictions meet.
        self.roles = ROLES[: self.pick([1, 2, 2, 3])]

    def role(self):
        return e.ObjectInverseOf(self.pick(self.roles)) if self.random.random() < 0.4 else self.pick(self.roles)

    def counted(self, kind, depth=1):
        filler = THING if self.random.random() < 0.35 else self.concept(depth - 1)
        return kind(self.pick([1, 1, 1, 2, 2, 2, 3, 3, 4]), self.role(), filler)

    def nominal(self):
        return e.ObjectOneOf(tuple(self.random.sample(INDIVIDUALS, self.pick([1, 1, 2, 3]))))

    def concepts(self, depth=0):
        def inner():
            return self.concept(depth - 1)

        return [
            (6, lambda: self.counted(e.ObjectMinCardinality, depth)),
            (8, lambda: self.counted(e.ObjectMaxCardinality, depth)),
            (2, lambda: self.counted(e.ObjectExactCardinality, depth)),
            (5, lambda: e.ObjectSomeValuesFrom(self.role(), inner())),
            (3, lambda: e.ObjectAllValuesFrom(self.role(), inner())),
            (3, lambda: e.ObjectIntersectionOf((inner(), inner()))),
            (1.5, lambda: e.ObjectUnionOf((inner(), inner()))),
            (1.5, lambda: e.ObjectComplementOf(inner())),
            (1.5, self.nominal),
            (1.5, lambda: e.ObjectHasValue(self.role(), self.pick(INDIVIDUALS))),
            (0.3, lambda: e.ObjectHasSelf(self.pick(self.roles))),
        ]

    def concept(self, depth=2):
        if depth <= 0 or self.random.random() < 0.25:
            return self.pick(self.classes)
        return self.draw(self.concepts(depth), self.concept_weights)

    def axioms(self):
        pick, concept, role, sample = self.pick, self.concept, self.role, self.random.sample

        def named():
            return pick(self.classes)

        def at_most():
            return self.counted(e.ObjectMaxCardinality)

        return [
            (8, lambda: a.SubClassOf(named(), concept())),
            (5, lambda: a.SubClassOf(named(), at_most())),
            (5, lambda: a.EquivalentClasses((pick(CLASSES), concept(pick([1, 1, 2]))))),
            (3, lambda: a.SubClassOf(concept(), pick(CLASSES))),
            (2, lambda: a.SubClassOf(named(), self.counted(e.ObjectMinCardinality))),
            (1.5, lambda: a.DisjointClasses(tuple(sample(self.classes, 2)))),
            (3, lambda: a.SubObjectPropertyOf((role(),), pick(self.roles))),
            (0.7, lambda: a.FunctionalObjectProperty(pick(self.roles))),
            (0.7, lambda: a.InverseFunctionalObjectProperty(pick(self.roles))),
            (0.7, lambda: a.ObjectPropertyRange(role(), concept(1))),
            (1, lambda: a.SubClassOf(named(), self.nominal())),
            (1.5, lambda: a.SubClassOf(named(), e.ObjectHasValue(role(), pick(INDIVIDUALS)))),
            (2, lambda: a.ClassAssertion(at_most(), pick(INDIVIDUALS))),
            (1.5, lambda: a.ClassAssertion(concept(1), pick(INDIVIDUALS))),
            (2, lambda: a.ObjectPropertyAssertion(pick(self.roles), pick(INDIVIDUALS), pick(INDIVIDUALS))),
            (0.7, lambda: a.DifferentIndividuals(tuple(sample(INDIVIDUALS, pick([2, 3]))))),
        ]

    def ontology(self):
        cycle = self.random.sample(self.classes, self.pick([1, 2, 3]))
        steps = zip(cycle, [*cycle[1:], cycle[0]], strict=True)
        axioms = [a.SubClassOf(first, e.ObjectSomeValuesFrom(self.role(), second)) for first, second in steps]
        return axioms + [self.draw(self.axioms(), self.axiom_weights) for _ in range(self.random.randint(4, 11))]


class Cycles(Counting):
    """Long cycles over functional properties and their inverses, so that nodes are blocked and merge into parents."""

    def __init__(self, seed):
        super().__init__(seed)
        self.classes, self.roles = CLASSES, ROLES[: self.pick([2, 3, 3])]

    def ontology(self):
        pick, role = self.pick, self.role

        def literal():
            return pick([pick(CLASSES), pick(CLASSES), e.ObjectComplementOf(pick(CLASSES))])

        def restriction():
            inner = pick([literal(), literal(), e.ObjectAllValuesFrom(role(), literal())])
            some, only = e.ObjectSomeValuesFrom(role(), inner), e.ObjectAllValuesFrom(role(), inner)
            few = e.ObjectMaxCardinality(pick([1, 1, 2]), role(), pick([THING, literal()]))
            return pick([some, some, only, only, few, few, e.ObjectMinCardinality(2, role(), literal())])

        options = [
            (6, lambda: a.SubClassOf(pick(CLASSES), restriction())),
            (3, lambda: a.SubClassOf(pick(CLASSES), e.ObjectUnionOf((restriction(), restriction())))),
            (2, lambda: a.SubClassOf(restriction(), pick(CLASSES))),
            (2, lambda: a.FunctionalObjectProperty(role())),
            (2, lambda: a.SubObjectPropertyOf((role(),), pick(self.roles))),
            (1, lambda: a.DisjointClasses(tuple(self.random.sample(CLASSES, 2)))),
            (1, lambda: a.SubClassOf(pick(CLASSES), pick([self.nominal(), e.ObjectHasValue(role(), INDIVIDUALS[0])]))),
            (1, lambda: a.ClassAssertion(pick([pick(CLASSES), restriction()]), pick(INDIVIDUALS))),
            (0.3, lambda: a.SubClassOf(pick(CLASSES), e.ObjectHasSelf(pick(self.roles)))),
        ]
        cycle = self.random.sample(CLASSES, pick([3, 4, 5, 7]))
        steps = zip(cycle, [*cycle[1:], pick(cycle)], strict=True)
        axioms = [a.SubClassOf(first, e.ObjectSomeValuesFrom(role(), second)) for first, second in steps]
        weights = [weight for weight, _ in options]
        axioms.append(a.FunctionalObjectProperty(role()))
        return axioms + [self.draw(options, weights) for _ in range(self.random.randint(5, 11))]


class Chains(Unrestricted):
    """Chains with inverses that join individuals through unnamed fillers, and the top property."""

    def ontology(self):
        pick, role = self.pick, self.role

        def path(length):
            if not length:
                return pick([pick(CLASSES[:4]), e.ObjectOneOf((pick(INDIVIDUALS),))])
            some = e.ObjectSomeValuesFrom(role(SIMPLE), path(length - 1))
            return pick([some, some, some, e.ObjectUnionOf((some, path(length - 1)))])

        def reading():
            return pick([*ROLES[2:], *ROLES[2:], role(ROLES), TOP_OBJECT_PROPERTY])

        options = [
            (4, lambda: a.ClassAssertion(path(pick([1, 2])), pick(INDIVIDUALS))),
            (3, lambda: a.SubClassOf(pick(CLASSES[:4]), path(pick([1, 2])))),
            (2, lambda: a.ObjectPropertyAssertion(pick(ROLES), pick(INDIVIDUALS), pick(INDIVIDUALS))),
            (2, lambda: a.SubClassOf(e.ObjectSomeValuesFrom(reading(), path(0)), pick(CLASSES))),
            (1, lambda: a.SubClassOf(pick(CLASSES), e.ObjectAllValuesFrom(reading(), pick(CLASSES)))),
            (1, lambda: a.TransitiveObjectProperty(pick(ROLES[2:]))),
            (1, self.subproperty),
            (0.5, lambda: a.FunctionalObjectProperty(role(SIMPLE))),
            (0.5, lambda: a.SubClassOf(pick(CLASSES[:4]), e.ObjectHasSelf(pick(SIMPLE)))),
        ]
        weights = [weight for weight, _ in options]
        chains = [self.chain() for _ in range(pick([1, 2, 3]))]
        return chains + [self.draw(options, weights) for _ in range(self.random.randint(5, 10))]


class Values(Unrestricted):
    """Counts the few values of disjoint or nested data properties, which keys then compare."""

    def ontology(self):
        pick, sample = self.pick, self.random.sample

        def counted():
            kind = pick([e.DataMinCardinality, e.DataMinCardinality, e.DataMaxCardinality, e.DataExactCardinality])
            return kind(pick([1, 1, 2, 2, 3]), pick(DATA), pick([LITERAL, self.finite(), self.finite()]))

        def restriction():
            value = e.DataHasValue(pick(DATA), pick(self.literals))
            only = e.DataAllValuesFrom(pick(DATA), self.finite())
            return pick([counted(), counted(), counted(), value, only, e.ObjectUnionOf((counted(), value))])

        options = [
            (4, lambda: a.SubClassOf(pick(CLASSES[:4]), restriction())),
            (3, lambda: a.EquivalentClasses((pick(CLASSES), restriction()))),
            (3, lambda: a.ClassAssertion(pick([pick(CLASSES[:4]), restriction()]), pick(INDIVIDUALS))),
            (1, lambda: a.DataPropertyAssertion(pick(DATA), pick(INDIVIDUALS), pick(self.literals))),
            (1, lambda: a.DataPropertyRange(pick(DATA), e.DataUnionOf((self.interval(), self.finite())))),
            (1, lambda: a.HasKey(THING, (), (pick(DATA),))),
            (0.5, lambda: a.DifferentIndividuals(tuple(sample(INDIVIDUALS, 2)))),
        ]
        weights = [weight for weight, _ in options]
        relation = pick([a.DisjointDataProperties(tuple(DATA))] * 2 + [a.SubDataPropertyOf(*DATA)])
        return [relation, *(self.draw(options, weights) for _ in range(self.random.randint(4, 9)))]


GENERATORS = {
    "el": Generator,
    "data": WithData,
    "expressive": Expressive,
    "menu": Menu,
    "unrestricted": Unrestricted,
    "counting": Counting,
    "cycles": Cycles,
    "chains": Chains,
    "values": Values,
}


def functional(axioms):
    """The text of an ontology with these axioms, which declares the whole vocabulary."""
    kinds = {"Class": CLASSES, "ObjectProperty": ROLES, "DataProperty": DATA, "NamedIndividual": INDIVIDUALS}
    lines = [f"Declaration({kind}(<{iri}>))" for kind, iris in kinds.items() for iri in iris]
    return "\n".join(["Ontology(<http://example.org/t>", *lines, *map(render.functional, axioms), ")"])
