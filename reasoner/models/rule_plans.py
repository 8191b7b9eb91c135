"""The order in which the tableau joins the atoms of a rule."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TypeAlias

from elc.owl import swrl
from elc.owl.expressions import Literal
from elc.owl.values.builtins import can_solve

Term: TypeAlias = swrl.Variable | str | Literal


def terms_of(atom: swrl.Atom) -> tuple[Sequence[Term], Sequence[Term]]:
    """Its individual terms and its data terms."""
    match atom:
        case swrl.ClassAtom():
            return [atom.argument], []
        case swrl.ObjectPropertyAtom():
            return [atom.subject, atom.object], []
        case swrl.DataPropertyAtom():
            return [atom.subject], [atom.value]
        case swrl.DataRangeAtom():
            return [], [atom.argument]
        case swrl.BuiltInAtom():
            return [], atom.arguments
    return [atom.first, atom.second], []


def arguments_of(atom: swrl.Atom) -> list[Term]:
    return [term for kind in terms_of(atom) for term in kind]


def constants_of(rule: swrl.Rule) -> list[str | Literal]:
    terms = (term for atom in (*rule.body, *rule.head) for term in arguments_of(atom))
    return [term for term in terms if not isinstance(term, swrl.Variable)]


def plans_of(rule: swrl.Rule) -> Iterator[tuple[swrl.Rule, Term | None, list[swrl.Atom]]]:
    """For each individual term of the body, the order in which to join the atoms when that term is known."""
    starts: list[Term | None] = list({term: None for atom in rule.body for term in terms_of(atom)[0]})
    for start in starts or [None]:
        known, waiting, plan = {start, *constants_of(rule)}, list(rule.body), []
        while waiting:
            plan.append(atom := min(waiting, key=partial(_cost, known)))
            waiting.remove(atom)
            known.update(arguments_of(atom))
        yield rule, start, plan


def _cost(known: set[Term | None], atom: swrl.Atom) -> int:
    """Tests come first, then joins, then scans, and then calculations."""
    bound = [term in known for term in arguments_of(atom)]
    if isinstance(atom, swrl.BuiltInAtom):
        return 0 if all(bound) else 4 if can_solve(atom.builtin, bound) else 5
    if isinstance(atom, swrl.DataRangeAtom | swrl.DifferentIndividualsAtom):
        return 0 if all(bound) else 5 if isinstance(atom, swrl.DataRangeAtom) else 3
    return 0 if all(bound) else 1 if any(bound) else 2
