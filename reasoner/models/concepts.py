"""Class expressions to atoms and clauses, by a structural transformation that absorbs all it can into clause bodies.

As in hypertableau (Motik, Shearer and Horrocks, 2009), a clause asks for a choice only where its whole body holds.
"""

from collections.abc import Mapping, Sequence
from typing import TypeGuard

from elc.base.diagnostics import Diagnostic
from elc.compiler.normalise.partial_features import Gap
from elc.owl import expressions as e
from elc.owl import vocabulary
from elc.owl.simplify import is_composable, simplified
from elc.owl.values.sets import EVERYTHING, Unsupported, ValueSet, value_set
from elc.reasoner.models.bounds import Bounds
from elc.reasoner.models.data import Bound
from elc.reasoner.models.theory import BOTTOM, TOP, AtLeast, AtMost, Theory

Expressions = Sequence[e.ClassExpression]
DataRestriction = e.DataSomeValuesFrom | e.DataAllValuesFrom | e.DataMinCardinality | e.DataMaxCardinality

NOT_SIMPLE = Diagnostic(
    "partial-composite-property",
    "a transitive property or the result of a chain is counted, or is in Self, irreflexive, asymmetric or disjoint, "
    "which OWL 2 forbids since no reasoner can decide it",
)


class Concepts:
    """`left` gives an atom that the expression implies, and `right` one that implies it."""

    def __init__(self, theory: Theory, bounds: Bounds, datatypes: Mapping[str, e.DataRange]) -> None:
        self.theory, self.bounds, self.roles, self._datatypes = theory, bounds, theory.roles, datatypes
        self.classes = {vocabulary.THING: TOP, vocabulary.NOTHING: BOTTOM}
        self._rights: dict[e.ClassExpression, int] = {}
        self._left_fillers: dict[e.ClassExpression, int] = {}
        self._guarded: set[tuple[int, tuple[int, ...]]] = set()
        self._sets: dict[e.DataRange, ValueSet | None] = {vocabulary.LITERAL: EVERYTHING}

    def twins(self) -> dict[int, int]:
        """For the atom of a filler on the right, that of the same filler on the left."""
        return {self._rights[filler]: atom for filler, atom in self._left_fillers.items() if filler in self._rights}

    def named(self, iri: str) -> int:
        if iri not in self.classes:
            self.classes[iri] = self.theory.fresh()
            self.theory.named.add(self.classes[iri])
        return self.classes[iri]

    def include(
        self,
        lefts: Expressions,
        rights: Expressions,
        body: Sequence[int] = (),
        heads: Sequence[int] = (),
        guard: Sequence[int] = (),
    ) -> None:
        """⊓ lefts ⊓ body ⊑ ⊔ rights ⊔ heads. A choice is needed only where the atoms of the guard hold too."""
        conjuncts, disjuncts = _sorted_out(lefts, rights)
        if vocabulary.NOTHING in conjuncts or vocabulary.THING in disjuncts:
            return
        if not disjuncts and not heads and (some := next(filter(_is_universal, conjuncts), None)):
            # A ⊓ ∃r.¬B ⊑ ⊥ would make each r-filler choose whether it is a B. A ⊑ ∀r.B needs no choice.
            conjuncts.remove(some)
            disjuncts.append(e.ObjectAllValuesFrom(some.property, e.ObjectComplementOf(some.filler)))
        atoms = [*body, *(self.left(part) for part in conjuncts if is_composable(part))]
        guard = (*guard, *atoms)
        atoms += [self.left(part, guard) for part in conjuncts if not is_composable(part)]
        match disjuncts:
            case [e.ObjectIntersectionOf(operands)] if not heads:
                for operand in operands:
                    self.include((), [operand], atoms)
            case [e.ObjectAllValuesFrom(role, filler)] if not heads:
                self.theory.universal(self.theory.conjunction(atoms), self.roles.id(role), self.right(filler))
            case _:
                disjuncts.sort(key=_cost)
                cheap = [part for part in disjuncts if _cost(part) < 3]
                heads = [*map(self.right, cheap), *heads, *map(self.right, disjuncts[len(cheap) :])]
                if len(heads) > 1:
                    atoms += [*guard, *map(self._unless_trivial, disjuncts)]
                self.theory.clause(atoms, heads)

    def _unless_trivial(self, disjunct: e.ClassExpression) -> int:
        """An atom without which the disjunct holds anyway."""
        match disjunct:
            case e.ObjectAllValuesFrom(role, _):
                return self.has(role)
            case e.ObjectMaxCardinality(_, role, filler):
                return self.left(e.ObjectSomeValuesFrom(role, filler))
            case e.DataAllValuesFrom() | e.DataMaxCardinality():
                return self.has_value(disjunct.property)
        return TOP

    def has(self, role: e.ObjectProperty) -> int:
        return self.left(e.ObjectSomeValuesFrom(role, vocabulary.THING))

    def has_value(self, property: str) -> int:
        return self.bounds.test(self.data_property(property), EVERYTHING)

    def require_simple(self, role: e.ObjectProperty, within: int = TOP) -> None:
        """What holds only of single edges is no proof where a longer path may imply the role."""
        if not self.roles.is_simple(self.roles.id(role)):
            self.theory.clause([within, self.has(role)], [self.theory.doubt(NOT_SIMPLE)])

    def left(self, expression: e.ClassExpression, guard: Sequence[int] = ()) -> int:
        """The expression need imply the atom only where the guard holds."""
        theory = self.theory
        match expression:
            case str():
                return self.named(expression)
            case e.ObjectSomeValuesFrom(property, filler):
                backward = e.inverse_of(property)
                inner = self.left(filler, () if is_composable(filler) else [self.has(backward)])
                if not isinstance(filler, str):
                    self._left_fillers[filler] = inner
                atom, is_new = theory.atom("some", role := self.roles.id(backward), inner)
                if is_new:
                    theory.universal(inner, role, atom, is_definition=True)
                    theory.existentials[atom] = self.roles.inverse[role], inner
                return atom
            case e.ObjectOneOf((individual,)):
                return theory.nominal(individual)
            case e.ObjectHasSelf(property):
                self.require_simple(property)
                return theory.loop(self.roles.id(property))
            case e.DataHasValue(name, literal):
                return self._test(e.DataSomeValuesFrom(name, e.DataOneOf((literal,))))
            case e.DataSomeValuesFrom():
                return self._test(expression)
            case _ if (simpler := simplified(expression)) is not None:
                return self.left(simpler, guard)
        atom, _ = theory.atom("left", expression)
        if (key := (atom, () if is_composable(expression) else tuple(guard))) not in self._guarded:
            self._guarded.add(key)
            match expression:
                case e.ObjectUnionOf(operands):
                    parts = list(operands)
                case e.ObjectOneOf(individuals):
                    parts = [e.ObjectOneOf((individual,)) for individual in individuals]
                case _:
                    parts = [expression]
            for part in parts:
                self.include([part], (), (), [atom], guard)
        return atom

    def right(self, expression: e.ClassExpression) -> int:
        if isinstance(expression, str):
            return self.named(expression)
        if (atom := self._rights.get(expression)) is None:
            atom = self._rights[expression] = self._right(expression)
        return atom

    def _right(self, expression: e.ClassExpression) -> int:
        theory = self.theory
        match expression:
            case e.ObjectSomeValuesFrom(property, filler):
                return self._at_least(1, property, filler)
            case e.ObjectOneOf((individual,)):
                return theory.nominal(individual)
            case e.ObjectHasSelf(property):
                return theory.loop(self.roles.letter(property))
            case e.DataHasValue(name, literal):
                return self._bound(e.DataSomeValuesFrom(name, e.DataOneOf((literal,))))
            case e.DataSomeValuesFrom():
                return self._bound(expression)
            case _ if (simpler := simplified(expression)) is not None:
                return self.right(simpler)
            case e.ObjectMinCardinality(number, property, filler):
                return self._at_least(number, property, filler)
            case e.ObjectMaxCardinality(number, property, filler):
                counted = self.left(filler, () if is_composable(filler) else [self.has(e.inverse_of(property))])
                atom = theory.most(AtMost(number, self.roles.id(property), counted))
                self.require_simple(property, atom)
                return atom
            case e.DataAllValuesFrom() | e.DataMinCardinality() | e.DataMaxCardinality():
                return self._bound(expression)
        self.include((), [expression], [atom := theory.fresh()])
        return atom

    def _at_least(self, number: int, property: e.ObjectProperty, filler: e.ClassExpression) -> int:
        base = self.right(filler)
        return self.theory.some(AtLeast(number, self.roles.letter(property), 1 << base, base))

    def values(self, data_range: e.DataRange) -> ValueSet | None:
        """None for a range whose values elc does not know."""
        if data_range not in self._sets:
            try:
                self._sets[data_range] = value_set(data_range, self._datatypes)
            except Unsupported:
                self._sets[data_range] = None
        return self._sets[data_range]

    def data_property(self, name: str) -> int:
        if name == vocabulary.TOP_DATA_PROPERTY:
            self.theory.tell(TOP, self.doubt(Gap.TOP_PROPERTY))
        return self.bounds.properties.id(name)

    def doubt(self, gap: Gap) -> int:
        return self.theory.doubt(Diagnostic(gap.code, gap.value))

    def _test(self, restriction: e.DataSomeValuesFrom) -> int:
        if (values := self.values(restriction.filler)) is None:
            return self._opaque(restriction, TOP)
        return self.bounds.test(self.data_property(restriction.property), values)

    def _bound(self, restriction: DataRestriction) -> int:
        property, values = self.data_property(restriction.property), self.values(restriction.filler)
        is_lower = isinstance(restriction, e.DataSomeValuesFrom | e.DataMinCardinality)
        number = getattr(restriction, "number", int(is_lower))
        if values is not None:
            is_only = isinstance(restriction, e.DataAllValuesFrom)
            return self.bounds.atom(Bound(is_lower, number, property, ~values if is_only else values))
        atom = self._opaque(restriction)
        if is_lower:
            self.theory.tell(atom, self.bounds.atom(Bound(True, number, property, EVERYTHING)))
        return atom

    def _opaque(self, restriction: DataRestriction, within: int | None = None) -> int:
        """It matches only itself, and raises a doubt wherever the property has a value that it may be about."""
        atom, _ = self.theory.atom("opaque", restriction)
        gap = Gap.LITERAL if isinstance(restriction.filler, e.DataOneOf) else Gap.DATA_RANGE
        self.theory.clause(
            [atom if within is None else within, self.has_value(restriction.property)], [self.doubt(gap)]
        )
        return atom


def _sorted_out(lefts: Expressions, rights: Expressions) -> tuple[list[e.ClassExpression], list[e.ClassExpression]]:
    """An equivalent inclusion, whose conjuncts can be recognised and whose disjuncts can be made true."""
    conjuncts: list[e.ClassExpression] = []
    disjuncts: list[e.ClassExpression] = []

    def on_left(part: e.ClassExpression) -> None:
        match part:
            case str() | e.ObjectSomeValuesFrom():
                conjuncts.append(part)
            case e.ObjectIntersectionOf(operands):
                for operand in operands:
                    on_left(operand)
            case e.ObjectComplementOf(operand):
                on_right(operand)
            case _ if (simpler := simplified(part)) is not None:
                on_left(simpler)
            case e.ObjectMinCardinality(number, role, filler):
                on_right(e.ObjectMaxCardinality(number - 1, role, filler))
            case e.DataMinCardinality(number, name, values):
                on_right(e.DataMaxCardinality(number - 1, name, values))
            case e.ObjectAllValuesFrom() | e.ObjectMaxCardinality() | e.DataAllValuesFrom() | e.DataMaxCardinality():
                on_right(simplified(e.ObjectComplementOf(part)) or part)
            case _:
                conjuncts.append(part)

    def on_right(part: e.ClassExpression) -> None:
        match part:
            case vocabulary.NOTHING:
                pass
            case str() | e.ObjectSomeValuesFrom() | e.ObjectOneOf((_,)):
                disjuncts.append(part)
            case e.ObjectUnionOf(operands):
                for operand in operands:
                    on_right(operand)
            case e.ObjectOneOf(individuals):
                disjuncts.extend(e.ObjectOneOf((individual,)) for individual in individuals)
            case e.ObjectComplementOf(operand):
                on_left(operand)
            case e.ObjectAllValuesFrom(role, e.ObjectComplementOf(filler)) if is_composable(filler):
                conjuncts.append(e.ObjectSomeValuesFrom(role, filler))
            case _ if (simpler := simplified(part)) is not None:
                on_right(simpler)
            case _:
                disjuncts.append(part)

    for part in lefts:
        on_left(part)
    for part in rights:
        on_right(part)
    return conjuncts, disjuncts


def _is_universal(conjunct: e.ClassExpression) -> TypeGuard[e.ObjectSomeValuesFrom]:
    return isinstance(conjunct, e.ObjectSomeValuesFrom) and not is_composable(conjunct.filler)


def _cost(disjunct: e.ClassExpression) -> int:
    """A model with few elements and few named classes is quick to build, and refutes the most."""
    if isinstance(disjunct, e.ObjectAllValuesFrom | e.DataAllValuesFrom | e.DataMaxCardinality):
        return 0
    if isinstance(disjunct, e.ObjectMinCardinality):
        return 3
    return 2 if isinstance(disjunct, str | e.ObjectOneOf) else 1
