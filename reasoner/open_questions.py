"""Reasons why answers may be missing that show only in the saturated program."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import reduce
from operator import or_

from elc.base.diagnostics import Diagnostic, Severity
from elc.compiler.compilation import Compilation
from elc.compiler.normalise.properties import families
from elc.compiler.requests import Requests
from elc.datalog.tree import Row
from elc.owl.values.literals import UNKNOWN
from elc.owl.values.sets import ValueSet

Rows = Callable[[str], list[Row]]


def doubts(compilation: Compilation, rows: Rows, requests: Requests) -> Iterator[Diagnostic]:
    if pair := _contrasted(compilation, rows):
        message = (
            f"a rule tests differentFrom on individuals that are not known to differ, such as {pair}; "
            "different names may be one individual, so state DifferentIndividuals"
        )
        yield Diagnostic("partial-different", message)
    split = _split_properties(compilation, rows, requests) if compilation.derives("vague") else set()
    names = {entity.id: entity.name for entity in compilation.entities} if split else {}
    for name in sorted(names.get(number, "a reserved property") for number in split):
        message = f"a value of {name} is known only to lie in a range, and what follows may depend on where"
        yield Diagnostic("partial-data-cases", message)


def hints(compilation: Compilation, rows: Rows) -> Iterator[Diagnostic]:
    """Where the models have settled a doubt, but the author may have meant something else."""
    if pair := _contrasted(compilation, rows):
        message = (
            f"a rule tests differentFrom on individuals that no axiom sets apart, such as {pair}; it holds only of "
            "those that cannot be one individual, so state DifferentIndividuals if all names differ"
        )
        yield Diagnostic("rule-different", message, severity=Severity.INFO)


def _contrasted(compilation: Compilation, rows: Rows) -> str:
    pairs = rows("undecided") if compilation.derives("undecided") else []
    names = {entity.id: entity.name for entity in compilation.entities} if pairs else {}
    return " and ".join(min(((names.get(first, "_"), names.get(second, "_")) for first, second in pairs), default=()))


def _split_properties(compilation: Compilation, rows: Rows, requests: Requests) -> set[int]:
    """The properties with a vague value that cannot be chosen to avoid every test that it need not meet."""
    facts = compilation.facts
    family = families(facts.get("subproperty", ()))
    tests: dict[int, set[ValueSet]] = defaultdict(set)
    for role, number, _ in facts.get("left_data", ()):
        tests[family(role)].add(requests.sets[number])
    for role, number, _ in facts.get("left_value", ()):
        if requests.values[number].space != UNKNOWN:
            tests[family(role)].add(ValueSet.of(requests.values[number]))
    # Keys and disjoint properties compare values with each other, so there must be enough to choose from.
    matched = {family(role) for (role,) in facts.get("matched", ())}
    enough = len(requests.values) + len(facts.get("individual", ())) + len(facts.get("told_data", ())) + 1
    # Disjoint properties under a single one would share their value, which is checked only where it is known.
    shared = {family(row[1]) for row in facts.get("told_single", ())}
    shared &= {family(row[0]) for row in facts.get("disjoint_data", ())}
    split = set()
    for role, number in rows("vague"):
        values = requests.sets[number]
        optional = [test for test in tests[family(role)] if not values <= test]
        free = values & ~reduce(or_, optional) if optional else values
        if family(role) in shared or not free.exact or free.has_fewer_than(enough if family(role) in matched else 1):
            split.add(role)
    return split
