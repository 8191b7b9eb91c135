"""Questions about a program. Nothing here rewrites one."""

from collections import defaultdict
from collections.abc import Sequence

from elc.base.errors import ProgramError
from elc.base.graphs import postorder, reachable
from elc.datalog.tree import WILDCARD, Atom, Clause, Condition, Constant, Program, Variable, variables


def dependencies(program: Program) -> dict[str, list[str]]:
    """For each relation, those that its clauses read."""
    reads: dict[str, list[str]] = {relation.name: [] for relation in program.relations}
    for clause in program.clauses:
        reads[clause.head.relation] += [atom.relation for atom in clause.atoms + clause.negated]
    return reads


def strata(program: Program) -> list[list[str]]:
    """The groups of mutually recursive relations, each after those that it reads (Kosaraju's algorithm).

    Within a group a relation stands after those that it reads as far as the cycles allow, which saves rounds.
    """
    reads = dependencies(program)
    readers = defaultdict(list)
    for name, read in reads.items():
        for other in read:
            readers[other].append(name)
    order = list(postorder(reads, reads.__getitem__))
    place = {name: index for index, name in enumerate(order)}
    groups, grouped = [], set[str]()
    for name in reversed(order):
        if name not in grouped:
            group = reachable([name], lambda node: (reader for reader in readers[node] if reader not in grouped))
            grouped.update(group)
            groups.append(sorted(group, key=place.__getitem__))
    return groups[::-1]


def join_order(clause: Clause, first: int | None = None) -> list[int]:
    """The positions of the positive atoms in the order to join them, from the one at `first`.

    Atoms that only test go first, then those that share a variable with what is joined. Ties keep the written order,
    so the author of a clause decides the rest.
    """
    waiting = {index: part for index, part in enumerate(clause.body) if isinstance(part, Atom)}
    needs = {index: set(variables(atom)) for index, atom in waiting.items()}
    bound = set[Variable]()
    order: list[int] = []
    while waiting:
        if first is None or order:
            first = min(waiting, key=lambda index: (not needs[index] <= bound, needs[index].isdisjoint(bound)))
        order.append(first)
        bound |= needs[first]
        del waiting[first]
    return order


def schedule(clause: Clause, first: int | None = None, order: Sequence[int] = ()) -> list[Condition]:
    """The body in join order or the given one, with each comparison and negation as early as its variables allow."""
    tests = [part for part in clause.body if not isinstance(part, Atom)]
    bound = set[Variable]()
    body: list[Condition] = []
    for index in order or join_order(clause, first):
        bound.update(variables(clause.body[index]))
        ready = [test for test in tests if bound.issuperset(variables(test))]
        tests = [test for test in tests if test not in ready]
        body += [clause.body[index], *ready]
    return body + tests


def constants(atom: Atom) -> dict[int, int]:
    """The values that an atom fixes, by column."""
    return {column: term.value for column, term in enumerate(atom.terms) if isinstance(term, Constant)}


def check(program: Program) -> None:
    """Raises ProgramError unless every engine can evaluate the program."""
    declared = {relation.name: relation for relation in program.relations}
    for clause in program.clauses:
        where = f"in a clause for {clause.head.relation}"
        for atom in (clause.head, *clause.atoms, *clause.negated):
            if atom.relation not in declared or len(declared[atom.relation].columns) != len(atom.terms):
                raise ProgramError(f"{where}, no relation {atom.relation} of {len(atom.terms)} columns is declared")
        if declared[clause.head.relation].input:
            raise ProgramError(f"{where}, the head is an input relation")
        if clause.body and not clause.atoms:
            raise ProgramError(f"{where}, the body has no positive atom")
        if any(WILDCARD in atom.terms for atom in (clause.head, *clause.negated)):
            raise ProgramError(f"{where}, _ stands in the head or under a negation")
        bound = {variable for atom in clause.atoms for variable in variables(atom)}
        for part in (clause.head, *clause.body):
            for variable in set(variables(part)) - bound:
                raise ProgramError(f"{where}, no positive atom binds {variable.name}")
    stratum = {name: index for index, group in enumerate(strata(program)) for name in group}
    for clause in program.clauses:
        for atom in clause.negated:
            if stratum[atom.relation] == stratum[clause.head.relation]:
                raise ProgramError(f"{clause.head.relation} depends on itself through the negation of {atom.relation}")
