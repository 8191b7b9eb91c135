"""SWRL rules over integer ids, checked for safety."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from elc.base.diagnostics import Severity
from elc.compiler.normalise.concepts import Concepts
from elc.compiler.normalise.partial_features import Gap
from elc.compiler.symbols import NOTHING, THING, Symbols
from elc.datalog.tree import Atom, Constant, Term, Variable, variables
from elc.owl import axioms as a
from elc.owl import swrl
from elc.owl.expressions import DataRange, Literal
from elc.owl.names import local_name
from elc.owl.values.builtins import can_solve, is_builtin, takes
from elc.owl.vocabulary import SQWRL, SWRL_QUERY


class Call(NamedTuple):
    """One use of a built-in. `bound` tells which arguments are known when it runs, and `names` how they are written."""

    id: int
    rule: str
    builtin: str
    bound: list[bool]
    names: list[str]
    file: str = ""


@dataclass(frozen=True, slots=True)
class Step:
    """A body atom that is answered on request: `different(x, y)`, `meet(v, range, v)`, or a call with its arguments."""

    atom: Atom
    call: Call | None = None


@dataclass(frozen=True, slots=True)
class NormalRule:
    """The atoms are of the relations in rules.dl and the groups before it.

    `body` binds every variable but the results of built-ins. The steps of one stage need only the stages before it.
    `relation` names the relation that has a row when the rule fires.
    """

    name: str
    relation: str
    body: tuple[Atom, ...]
    stages: tuple[tuple[Step, ...], ...]
    head: tuple[Atom, ...]
    source: swrl.Rule | a.HasKey
    variables: dict[swrl.Variable, Variable]


class Unusable(Exception):
    """A rule that is left out, with the code and the message of its diagnostic."""

    def __init__(self, code: str, message: str, severity: Severity = Severity.WARNING) -> None:
        super().__init__(message)
        self.code, self.severity = code, severity


def key_rule(key: a.HasKey) -> swrl.Rule:
    """Named members that agree on every property of the key are the same."""
    x, y = swrl.Variable("x"), swrl.Variable("y")
    body: list[swrl.Atom] = [swrl.ClassAtom(key.subject, x)]
    for index, name in enumerate(key.data_properties):
        body += [swrl.DataPropertyAtom(name, subject, swrl.Variable(f"value{index}")) for subject in (x, y)]
    for index, role in enumerate(key.object_properties):
        body += [swrl.ObjectPropertyAtom(role, subject, swrl.Variable(f"filler{index}")) for subject in (x, y)]
    return swrl.Rule((*body, swrl.ClassAtom(key.subject, y)), (swrl.SameIndividualAtom(x, y),), "key")


def normal_rule(source: swrl.Rule | a.HasKey, number: int, concepts: Concepts) -> NormalRule:
    """Raises Unusable."""
    rule = key_rule(source) if isinstance(source, a.HasKey) else source
    name = rule.name or f"rule-{number}"
    _check_builtins(rule, name)
    builder = _Builder(name, concepts)
    body = [atom for part in rule.body for atom in builder.body_atom(part)]
    in_body = set(builder.variables.values())
    head = [builder.head_atom(part) for part in rule.head] or [Atom("implies", (Constant(THING), Constant(NOTHING)))]
    for variable in builder.variables.values():
        if variable not in in_body:
            raise builder.unsafe(variable, "occurs only in the head")
    guarded = {variable for atom in body if atom.relation in ("typed", "equal") for variable in variables(atom)}
    body += [Atom("named", (variable,)) for variable in builder.individuals if variable not in guarded]
    stages = builder.stages({variable for atom in body for variable in variables(atom)})
    return NormalRule(name, f"rule{number}", tuple(body), tuple(stages), tuple(head), source, builder.variables)


def is_usable(rule: swrl.Rule, datatypes: Mapping[str, DataRange]) -> bool:
    try:
        normal_rule(rule, 0, Concepts(Symbols(), datatypes))
    except Unusable:
        return False
    return True


def _check_builtins(rule: swrl.Rule, name: str) -> None:
    if not rule.enabled:
        raise Unusable("rule-disabled", f"the rule {name} is switched off", Severity.INFO)
    calls = [atom for atom in (*rule.body, *rule.head) if isinstance(atom, swrl.BuiltInAtom)]
    if any(atom.builtin.startswith((SQWRL, SWRL_QUERY)) for atom in calls):
        raise Unusable("rule-is-query", f"the rule {name} is a SQWRL query, which states no facts", Severity.INFO)
    for atom in calls:
        if not is_builtin(atom.builtin):
            raise Unusable("rule-unknown-builtin", f"the rule {name} is ignored: <{atom.builtin}> is no known built-in")
        if not takes(atom.builtin, len(atom.arguments)):
            cause = f"{local_name(atom.builtin)} does not take {len(atom.arguments)} arguments"
            raise Unusable("rule-unknown-builtin", f"the rule {name} is ignored: {cause}")


class _Builder:
    def __init__(self, name: str, concepts: Concepts) -> None:
        self.name, self.concepts = name, concepts
        self.variables: dict[swrl.Variable, Variable] = {}
        self.written: dict[Term, str] = {}
        self.individuals: dict[Variable, None] = {}
        self.values: set[Variable] = set()
        self.guards: list[Atom] = []
        self.builtins: list[tuple[str, tuple[Term, ...]]] = []

    def body_atom(self, atom: swrl.Atom) -> Iterator[Atom]:
        concepts, individual = self.concepts, self.individual
        match atom:
            case swrl.ClassAtom(concept, argument):
                member, left = individual(argument), _constant(concepts.left(concept), concept)
                concepts.facts["queried"].append((left.value,))
                yield Atom("typed" if isinstance(member, Variable) else "subsumed", (member, left))
            case swrl.ObjectPropertyAtom(role, subject, target):
                yield Atom("related", (individual(subject), _constant(concepts.role(role), role), individual(target)))
            case swrl.DataPropertyAtom(name, subject, value):
                yield Atom(
                    "valued", (individual(subject), _constant(concepts.data_role(name), name), self.value(value))
                )
            case swrl.SameIndividualAtom(first, second):
                yield Atom("equal", (individual(first), individual(second)))
            case swrl.DifferentIndividualsAtom(first, second):
                self.guards.append(Atom("different", (individual(first), individual(second))))
            case swrl.DataRangeAtom(values, argument):
                number = concepts.ranges.id(values)
                if number is None and isinstance(values, str):
                    concepts.note(Gap.DATA_RANGE)
                    number = concepts.ranges.opaque(values)
                if number is None:
                    raise Unusable("rule-unsupported", f"the rule {self.name} is ignored: its data range is unknown")
                self.guards.append(
                    Atom("meet", (self.value(argument), _constant(number, values), self.value(argument)))
                )
            case swrl.BuiltInAtom(builtin, arguments):
                self.builtins.append((builtin, tuple(map(self.value, arguments))))

    def head_atom(self, atom: swrl.Atom) -> Atom:
        concepts, individual = self.concepts, self.individual
        match atom:
            case swrl.ClassAtom(concept, argument):
                return Atom("implies", (individual(argument), _constant(concepts.right(concept), concept)))
            case swrl.ObjectPropertyAtom():
                return next(self.body_atom(atom))
            case swrl.DataPropertyAtom():
                return Atom("data", next(self.body_atom(atom)).terms)
            case swrl.SameIndividualAtom(first, second):
                return Atom("implies", (individual(first), individual(second)))
            case swrl.DifferentIndividualsAtom(first, second):
                return Atom("distinct", (individual(first), individual(second)))
        raise Unusable("rule-unsupported", f"the rule {self.name} is ignored: its head has a built-in or a data range")

    def stages(self, bound: set[Variable]) -> Iterator[tuple[Step, ...]]:
        """Guards come before tests, and tests before calculations, so that each is spared what the others rule out."""

        def pattern(terms: tuple[Term, ...]) -> list[bool]:
            return [isinstance(term, Constant) or term in bound for term in terms]

        while self.guards or self.builtins:
            if guards := [atom for atom in self.guards if all(pattern(atom.terms))]:
                self.guards = [atom for atom in self.guards if atom not in guards]
                yield tuple(map(Step, guards))
                continue
            ready = [(builtin, terms) for builtin, terms in self.builtins if can_solve(builtin, pattern(terms))]
            if not ready:
                raise self.unsafe(self._stuck(bound), "gets no value from a property or a built-in")
            # Of two calculations with the same result, the second is a test: it compares where a join would not.
            ready = [(builtin, terms) for builtin, terms in ready if all(pattern(terms))] or ready[:1]
            self.builtins = [entry for entry in self.builtins if entry not in ready]
            yield tuple(self._step(builtin, terms, pattern(terms)) for builtin, terms in ready)
            bound.update(term for _, terms in ready for term in terms if isinstance(term, Variable))

    def _stuck(self, bound: set[Variable]) -> Variable:
        """An unbound variable, and if possible one that is no built-in's result."""
        rows = [terms for _, terms in self.builtins] + [atom.terms for atom in self.guards]
        unbound = [term for terms in rows for term in terms if isinstance(term, Variable) and term not in bound]
        return min(unbound, key=lambda variable: any(terms[0] == variable for terms in rows))

    def _step(self, builtin: str, terms: tuple[Term, ...], bound: list[bool]) -> Step:
        names = [self.written[term] for term in terms]
        return Step(
            Atom(local_name(builtin), terms), Call(self.concepts.symbols.fresh(), self.name, builtin, bound, names)
        )

    def individual(self, term: swrl.IndividualTerm) -> Term:
        if isinstance(term, str):
            return _constant(self.concepts.symbols.individuals[term], term)
        self.individuals[self._variable(term)] = None
        return self._of_one_kind(term)

    def value(self, term: swrl.DataTerm | str) -> Term:
        if isinstance(term, str):
            raise self._mismatch(f"a built-in gets the entity {local_name(term)}, and takes only data values")
        if isinstance(term, Literal):
            constant = Constant(self.concepts.value(term), term.lexical[:40])
            self.written[constant] = f'"{term.lexical}"'
            return constant
        self.values.add(self._variable(term))
        return self._of_one_kind(term)

    def _variable(self, term: swrl.Variable) -> Variable:
        if term not in self.variables:
            # The number keeps the name apart from others, and from the words that Soufflé reserves.
            name = local_name(term.iri)
            letters = "".join(char for char in name if char.isascii() and char.isalpha())
            self.variables[term] = variable = Variable(f"{letters or 'v'}_{len(self.variables)}")
            self.written[variable] = f"?{name}"
        return self.variables[term]

    def _of_one_kind(self, term: swrl.Variable) -> Variable:
        variable = self.variables[term]
        if variable in self.values and variable in self.individuals:
            raise self._mismatch(f"{self.written[variable]} stands both for an individual and for a data value")
        return variable

    def _mismatch(self, cause: str) -> Unusable:
        return Unusable("rule-type-mismatch", f"the rule {self.name} is ignored: {cause}")

    def unsafe(self, variable: Variable, cause: str) -> Unusable:
        return Unusable("rule-unsafe", f"the rule {self.name} is ignored: {self.written[variable]} {cause}")


def _constant(number: int, written: object) -> Constant:
    return Constant(number, local_name(written) if isinstance(written, str) else "")
