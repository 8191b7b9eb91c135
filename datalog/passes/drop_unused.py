from collections.abc import Iterable

from elc.base.graphs import reachable
from elc.datalog.analysis import dependencies
from elc.datalog.tree import Program


def drop_unused(program: Program, wanted: Iterable[str]) -> Program:
    """Drops the relations and clauses that the `wanted` relations do not depend on.

    >>> from elc.datalog.parse import parse
    >>> program = parse(".decl p(x: number) .decl q(x: number) p(1). q(2).")
    >>> drop_unused(program, ["p"]) == parse(".decl p(x: number) p(1).")
    True
    """
    reads = dependencies(program)
    used = set(reachable((name for name in wanted if name in reads), reads.__getitem__))
    return Program(
        tuple(relation for relation in program.relations if relation.name in used),
        tuple(clause for clause in program.clauses if clause.head.relation in used),
    )
