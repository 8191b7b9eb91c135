"""What must be shown for an axiom to be entailed: a subsumption, a membership, or a contradiction."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import TypeAlias, TypeVar

from elc.compiler.normalise.rules import key_rule
from elc.owl import axioms as a
from elc.owl import expressions as e
from elc.owl import swrl
from elc.owl.signature import mentions_anonymous
from elc.owl.simplify import as_set
from elc.owl.vocabulary import LITERAL, NOTHING, THING, TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY

T = TypeVar("T")

FRESH = "urn:elc:goal:"
# Anonymous, so that no rule binds them: an axiom about all things must hold of the unnamed ones too.
X, Y, Z = (f"_:{FRESH}{name}" for name in "xyz")
# A data property that picks out one value of X.
VALUE = FRESH + "value"
_HAS_VALUE = a.ClassAssertion(e.DataSomeValuesFrom(VALUE, LITERAL), X)


@dataclass(frozen=True, slots=True)
class Subsumption:
    subclass: e.ClassExpression
    superclass: e.ClassExpression


@dataclass(frozen=True, slots=True)
class Membership:
    individual: str
    type: e.ClassExpression


@dataclass(frozen=True, slots=True)
class Contradiction:
    """The goal holds if these axioms contradict the premise. If it is `decisive`, it fails if they do not."""

    axioms: tuple[a.Axiom, ...]
    decisive: bool = True


Goal: TypeAlias = Subsumption | Membership | Contradiction
# A goal that holds only of an inconsistent premise, and is otherwise open.
OUT_OF_REACH = Contradiction((), decisive=False)


def as_contradiction(goal: Goal) -> Contradiction:
    match goal:
        case Subsumption(lower, upper):
            return Contradiction((a.ClassAssertion(lower, X), a.ClassAssertion(e.ObjectComplementOf(upper), X)))
        case Membership(individual, concept):
            return Contradiction((a.ClassAssertion(e.ObjectComplementOf(concept), individual),))
    return goal


def goals(conclusion: Sequence[a.Axiom]) -> Iterator[Goal]:
    """The conclusion is entailed exactly when all of them hold."""
    existential = []
    for axiom in conclusion:
        if mentions_anonymous(axiom):
            existential.append(axiom)
        else:
            yield from axiom_goals(axiom)
    yield from _rolled_up(existential)


def axiom_goals(axiom: a.Axiom) -> Iterator[Goal]:
    match axiom:
        case a.SubClassOf(lower, upper):
            yield from (Subsumption(lower, conjunct) for conjunct in _conjuncts(upper))
        case a.EquivalentClasses(operands):
            for lower, upper in zip(operands, operands[1:] + operands[:1], strict=True):
                yield from axiom_goals(a.SubClassOf(lower, upper))
        case a.DisjointClasses(operands):
            yield from (Subsumption(e.ObjectIntersectionOf(pair), NOTHING) for pair in _pairs(operands))
        case a.DisjointUnion(whole, operands):
            yield from axiom_goals(a.EquivalentClasses((whole, e.ObjectUnionOf(operands))))
            yield from axiom_goals(a.DisjointClasses(operands)) if len(set(operands)) > 1 else ()
        case a.HasKey():
            yield from _rule_goals(key_rule(axiom))
        case swrl.Rule():
            yield from _rule_goals(axiom) if axiom.enabled else ()
        case a.DatatypeDefinition(datatype, values):
            for first, second in permutations((datatype, values)):
                difference = e.DataIntersectionOf((first, e.DataComplementOf(second)))
                yield Subsumption(e.DataSomeValuesFrom(VALUE, difference), NOTHING)
        case _ if isinstance(axiom, a.Assertion):
            yield from _assertion_goals(axiom)
        case _:
            yield from _property_goals(axiom)


def _assertion_goals(axiom: a.Assertion) -> Iterator[Goal]:
    match axiom:
        case a.ClassAssertion(concept, individual):
            yield from (Membership(individual, conjunct) for conjunct in _conjuncts(concept))
        case a.ObjectPropertyAssertion(role, subject, target):
            yield Membership(subject, e.ObjectHasValue(role, target))
        case a.DataPropertyAssertion(name, subject, literal):
            yield Membership(subject, e.DataHasValue(name, literal))
        case a.NegativeObjectPropertyAssertion(role, subject, target):
            yield Contradiction((a.ObjectPropertyAssertion(role, subject, target),))
        case a.NegativeDataPropertyAssertion(name, subject, literal):
            yield Contradiction((a.DataPropertyAssertion(name, subject, literal),))
        case a.SameIndividual(names):
            yield from (Membership(names[0], e.ObjectOneOf((name,))) for name in names[1:])
        case a.DifferentIndividuals(names):
            yield from (Contradiction((a.SameIndividual(pair),)) for pair in _pairs(names))


def _property_goals(axiom: a.PropertyAxiom) -> Iterator[Goal]:
    link = a.ObjectPropertyAssertion
    match axiom:
        case a.SubObjectPropertyOf(chain, result):
            path = [f"{X}{step}" for step in range(len(chain) + 1)]
            links = tuple(map(link, chain, path, path[1:]))
            yield Contradiction((*links, a.NegativeObjectPropertyAssertion(result, path[0], path[-1])))
        case a.TransitiveObjectProperty(role):
            yield from _property_goals(a.SubObjectPropertyOf((role, role), role))
        case a.EquivalentObjectProperties(roles):
            for lower, upper in permutations(roles, 2):
                yield from _property_goals(a.SubObjectPropertyOf((lower,), upper))
        case a.InverseObjectProperties(first, second):
            for lower, upper in ((first, second), (second, first)):
                yield Contradiction((link(lower, X, Y), a.NegativeObjectPropertyAssertion(upper, Y, X)))
        case a.SymmetricObjectProperty(role):
            yield from _property_goals(a.InverseObjectProperties(role, role))
        case a.AsymmetricObjectProperty(role):
            yield Contradiction((link(role, X, Y), link(role, Y, X)))
        case a.DisjointObjectProperties(roles):
            yield from (Contradiction((link(first, X, Y), link(second, X, Y))) for first, second in _pairs(roles))
        case a.FunctionalObjectProperty(role):
            yield Contradiction((link(role, X, Y), link(role, X, Z), a.DifferentIndividuals((Y, Z))))
        case a.InverseFunctionalObjectProperty(role):
            yield Contradiction((link(role, Y, X), link(role, Z, X), a.DifferentIndividuals((Y, Z))))
        case a.ReflexiveObjectProperty(role):
            yield Subsumption(THING, e.ObjectHasSelf(role))
        case a.IrreflexiveObjectProperty(role):
            yield Subsumption(e.ObjectHasSelf(role), NOTHING)
        case a.ObjectPropertyDomain(role, concept):
            yield from axiom_goals(a.SubClassOf(e.ObjectSomeValuesFrom(role, THING), concept))
        case a.ObjectPropertyRange(role, concept):
            yield Contradiction((link(role, X, Y), a.ClassAssertion(e.ObjectComplementOf(concept), Y)))
        case a.DataPropertyDomain(name, concept):
            yield from axiom_goals(a.SubClassOf(e.DataSomeValuesFrom(name, LITERAL), concept))
        case a.DataPropertyRange(name, values):
            yield Subsumption(e.DataSomeValuesFrom(name, e.DataComplementOf(values)), NOTHING)
        case a.FunctionalDataProperty(name):
            yield Subsumption(e.DataMinCardinality(2, name), NOTHING)
        case a.SubDataPropertyOf(lower_name, upper_name) if upper_name != TOP_DATA_PROPERTY:
            outside = a.DisjointDataProperties((VALUE, upper_name))
            yield Contradiction((_HAS_VALUE, a.SubDataPropertyOf(VALUE, lower_name), outside))
        case a.EquivalentDataProperties(names):
            for pair in permutations(names, 2):
                yield from _property_goals(a.SubDataPropertyOf(*pair))
        case a.DisjointDataProperties(names):
            for both in _pairs(names):
                yield Contradiction((_HAS_VALUE, *(a.SubDataPropertyOf(VALUE, name) for name in both)))


def _rule_goals(rule: swrl.Rule) -> Iterator[Goal]:
    """Its variables become new named individuals, or values of an unknown datatype, and its body a set of assertions.

    That never shows that a rule fails, since a rule speaks only of the names that there are.
    """

    def name(term: swrl.IndividualTerm) -> str:
        return FRESH + term.iri if isinstance(term, swrl.Variable) else term

    def assertion(atom: swrl.Atom) -> a.Assertion | None:
        match atom:
            case swrl.ClassAtom(concept, member):
                return a.ClassAssertion(concept, name(member))
            case swrl.ObjectPropertyAtom(role, subject, target):
                return a.ObjectPropertyAssertion(role, name(subject), name(target))
            case swrl.DataPropertyAtom(property, subject, value):
                literal = e.Literal(value.iri, FRESH + "any") if isinstance(value, swrl.Variable) else value
                return a.DataPropertyAssertion(property, name(subject), literal)
            case swrl.SameIndividualAtom(first, second):
                return a.SameIndividual((name(first), name(second)))
            case swrl.DifferentIndividualsAtom(first, second):
                return a.DifferentIndividuals((name(first), name(second)))
        return None

    # To leave out a built-in of the body only makes the rule harder to show.
    body = tuple(filter(None, map(assertion, rule.body)))
    if not rule.head:
        yield Contradiction(body, decisive=False)
    for head in map(assertion, rule.head):
        for goal in _assertion_goals(head) if head else [OUT_OF_REACH]:
            yield Contradiction(body + as_contradiction(goal).axioms, decisive=False)


def _rolled_up(axioms: list[a.Axiom]) -> Iterator[Goal]:
    """Anonymous individuals in a conclusion say that something exists. A tree of them is one class expression."""
    types: dict[str, list[e.ClassExpression]] = defaultdict(list)
    links: list[tuple[e.ObjectProperty, str, str]] = []
    for axiom in axioms:
        match axiom:
            case a.ClassAssertion(concept, name) if not mentions_anonymous(concept):
                types[name].append(concept)
            case a.DataPropertyAssertion(property, name, literal):
                types[name].append(e.DataHasValue(property, literal))
            case a.ObjectPropertyAssertion(role, subject, target):
                links.append((role, subject, target))
            case _:
                yield OUT_OF_REACH
    seen, cycles = set[str](), []

    def described(name: str) -> e.ClassExpression:
        if not e.is_anonymous(name):
            return e.ObjectOneOf((name,))
        if name in seen:
            cycles.append(name)
            return THING
        seen.add(name)
        parts = types.pop(name, [])
        while link := next((link for link in links if name in link[1:]), None):
            links.remove(link)
            role, subject, target = link
            step = (role, target) if subject == name else (e.inverse_of(role), subject)
            parts.append(e.ObjectSomeValuesFrom(step[0], described(step[1])))
        return e.ObjectIntersectionOf((THING, *parts))

    while links or types:
        # From a name or from the top of the tree, so that inverses are needed as little as possible.
        targets = {target for _, _, target in links}
        link = min(links, key=lambda link: (e.is_anonymous(link[1]), link[1] in targets), default=None)
        if link and not e.is_anonymous(link[1]):
            links.remove(link)
            yield Membership(link[1], e.ObjectSomeValuesFrom(link[0], described(link[2])))
        else:
            root = link[1] if link else next(iter(types))
            yield Subsumption(THING, e.ObjectSomeValuesFrom(TOP_OBJECT_PROPERTY, described(root)))
    if cycles:
        yield OUT_OF_REACH


def _conjuncts(expression: e.ClassExpression) -> list[e.ClassExpression]:
    if isinstance(expression, e.ObjectIntersectionOf):
        return [conjunct for operand in expression.operands for conjunct in _conjuncts(operand)]
    return [expression]


def _pairs(operands: Sequence[T]) -> Iterator[tuple[T, T]]:
    return combinations(as_set(operands), 2)
