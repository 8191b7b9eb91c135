"""An evaluator in generated Python that stays in memory, takes facts as a delta and can roll them back.

It serves questions of the form "what if", where a process start or a statement for each rule would cost too much.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from itertools import compress, count
from operator import gt
from types import CodeType
from typing import Any, TypeAlias

from elc.base.errors import ProgramError
from elc.datalog.analysis import constants, schedule, strata
from elc.datalog.engines.base import too_many_rows
from elc.datalog.tables import select_rows
from elc.datalog.tree import (
    WILDCARD,
    Atom,
    Clause,
    Comparison,
    Constant,
    Facts,
    Negation,
    Program,
    Row,
    Term,
    variables,
)

# Python compiles at most 20 nested loops.
DEEPEST_NESTING = 16

# Lines of code, each with those that it governs. Clauses that start with the same joins and tests share those lines.
Block: TypeAlias = dict[str, "Block"]
# Each negated relation, with a column of the head or a constant for each of its columns.
Negations: TypeAlias = list[tuple[str, list[int | Constant]]]


class Resident:
    """Each relation is a set, a log of its rows in the order of arrival, and indexes of the rows that are processed.

    An input relation that is negated must get its rows with the first facts. A derived one may be negated only for a
    relation that no clause reads, and on the columns of its head: the log then holds the rows for which the rest of the
    body holds, and `rows` tests the negation when it is called.

    `add` raises LimitError once there are more than `most_rows` rows in all.
    """

    log_type: type[list[Row]] = list

    def __init__(self, program: Program, most_rows: int | None = None) -> None:
        program, self._unless = _put_off_negation(program)
        order = [name for group in strata(program) for name in group]
        self.sets: dict[str, set[Row]] = {name: set() for name in order}
        self.logs: dict[str, list[Row]] = {name: self.log_type() for name in order}
        scope: dict[str, Any] = {f"set_{name}": rows for name, rows in self.sets.items()}
        scope |= {f"log_{name}": log for name, log in self.logs.items()}
        scope |= {"most_rows": most_rows, "too_many_rows": too_many_rows}
        # The source holds only integers and the identifiers of a parsed or generated tree.
        exec(_compiled(program, most_rows is not None), scope)
        self._process: list[Callable[[list[Row]], None]] = [scope[f"process_{name}"] for name in order]
        self._forget: list[Callable[[list[Row]], None]] = [scope[f"forget_{name}"] for name in order]
        self._logs = list(self.logs.values())
        self._done = [0] * len(order)
        self.processed = 0
        self._most_rows, self._taken_back = most_rows, 0
        for clause in program.clauses:
            if not clause.body:
                self._insert(clause.head.relation, [tuple(constants(clause.head).values())])

    def add(self, facts: Facts) -> None:
        for relation, rows in facts.items():
            if relation in self.sets:
                self._insert(relation, rows)
        logs, done, busy = self._logs, self._done, True
        most = self._most_rows
        while busy:
            busy = False
            for index in self._longer_than(done):
                log = logs[index]
                while done[index] < len(log):
                    rows = log[done[index] :]
                    done[index] = len(log)
                    self.processed += len(rows)
                    if most is not None and self.processed - self._taken_back > most:
                        raise too_many_rows(most)
                    self._process[index](rows)
                    busy = True

    def rows(self, relation: str, start: int = 0) -> list[Row]:
        """The rows in the order of their arrival, so that an earlier `size` as `start` gives what is new since."""
        rows = self.logs[relation][start:] if relation in self.logs else []
        for negated, columns in self._unless.get(relation, ()):
            known = self.sets[negated]
            rows = [
                row
                for row in rows
                if tuple([row[at] if isinstance(at, int) else at.value for at in columns]) not in known
            ]
        return rows

    def size(self, relation: str) -> int:
        return len(self.logs.get(relation, ()))

    @contextmanager
    def supposing(self, facts: Facts) -> Iterator[None]:
        """Adds the facts, and on leaving takes back all that was added or derived since. It nests."""
        self.add({})
        marks, held = self._done.copy(), self.processed - self._taken_back
        try:
            if facts:
                self.add(facts)
            yield
        finally:
            for index in self._longer_than(marks):
                log, mark = self._logs[index], marks[index]
                self._forget[index](log[mark:])
                del log[mark:]
            self._done[:] = marks
            self._taken_back = self.processed - held

    def _longer_than(self, sizes: list[int]) -> Iterator[int]:
        """The places of the logs that have outgrown these sizes. Hundreds of rules make this too hot for a loop."""
        return compress(count(), map(gt, map(len, self._logs), sizes))

    def _insert(self, relation: str, rows: Sequence[Row]) -> None:
        known, log = self.sets[relation], self.logs[relation]
        for row in rows:
            if row not in known:
                known.add(row)
                log.append(row)


class ResidentEvaluation(Resident):
    """The resident evaluator as an engine. It resumes at no cost, so it suits programs that take many rounds."""

    def __init__(self, program: Program, most_rows: int | None = None) -> None:
        super().__init__(program, most_rows)
        self.columns = {relation.name: relation.columns for relation in program.relations}

    def query(self, relation: str) -> str:
        return select_rows(self.rows(relation), self.columns[relation])

    def release(self) -> None:
        for relation in self.logs:
            self.logs[relation].clear()
            self.sets[relation].clear()


def _put_off_negation(program: Program) -> tuple[Program, dict[str, Negations]]:
    read = {atom.relation for clause in program.clauses for atom in clause.atoms + clause.negated}
    inputs = {relation.name for relation in program.relations if relation.input}
    unless: dict[str, Negations] = {}
    clauses = []
    for clause in program.clauses:
        name, head = clause.head.relation, clause.head.terms
        later = [atom for atom in clause.negated if atom.relation not in inputs]
        if later and (name in read or any(set(variables(atom)) - set(head) for atom in later)):
            raise ProgramError(f"a clause for {name} has a negation that the resident evaluator cannot put off")
        negations = [
            (atom.relation, [term if isinstance(term, Constant) else head.index(term) for term in atom.terms])
            for atom in later
        ]
        if unless.setdefault(name, negations) != negations:
            raise ProgramError(f"the clauses for {name} differ in their negations")
        clauses.append(
            replace(
                clause,
                body=tuple(part for part in clause.body if not (isinstance(part, Negation) and part.atom in later)),
            )
        )
    return Program(program.relations, tuple(clauses)), unless


@lru_cache(64)
def _compiled(program: Program, limited: bool) -> CodeType:
    """Small ontologies share few programs, and to generate one takes longer than to run it."""
    return compile(generate(program, limited), "<resident program>", "exec")


def generate(program: Program, limited: bool = False) -> str:
    """For each relation: `process_R` indexes new rows and fires the clauses that read them; `forget_R` undoes it."""
    indexes: dict[str, set[tuple[int, ...]]] = defaultdict(set)
    inline: dict[str, Block] = defaultdict(dict)
    # Clauses whose atom has constants are found by those values, so that a row meets only the clauses that fit it.
    dispatch: dict[str, dict[tuple[int, ...], dict[str, Block]]] = defaultdict(lambda: defaultdict(dict))
    for clause in program.clauses:
        for position, atom in enumerate(clause.body):
            if isinstance(atom, Atom):
                block = inline[atom.relation]
                if fixed := constants(atom):
                    key = _key([str(value) for value in fixed.values()])
                    block = dispatch[atom.relation][tuple(fixed)].setdefault(key, {})
                for line in _trigger(clause, position, indexes, limited):
                    block = block.setdefault(line, {})
    lines = []
    for relation in program.relations:
        name = relation.name
        row = [f"c{column}" for column in range(len(relation.columns))]
        unpack = f"{', '.join(row)}, = row"
        store, fire, forget = [], _lines(inline[name]), []
        for columns in sorted(indexes[name]):
            index, key = _index(name, columns), _key([row[column] for column in columns])
            lines.append(f"{index} = {{}}")
            store += [f"key = {key}", f"if key in {index}: {index}[key].append(row)", f"else: {index}[key] = [row]"]
            # The test of `row` spares rows that an interruption left unprocessed.
            forget += [f"key = {key}", f"bucket = {index}.get(key)", "if bucket and bucket[-1] is row:"]
            forget += _indent(["bucket.pop()", f"if not bucket: del {index}[key]"])
        for columns, cases in dispatch[name].items():
            table = "fire_" + _index(name, columns)
            lines.append(f"{table} = {{}}")
            for key, block in cases.items():
                lines += [f"def fire({', '.join(row)}):", *_indent(_lines(block)), f"{table}[{key}] = fire"]
            fire += [f"fire = {table}.get({_key([row[column] for column in columns])})"]
            fire += [f"if fire: fire({', '.join(row)})"]
        lines += [f"def process_{name}(rows):", *_indent(_each("rows", unpack, store + fire))]
        undo = [f"set_{name}.difference_update(rows)", *_each("reversed(rows)", unpack, forget)]
        lines += [f"def forget_{name}(rows):", *_indent(undo)]
    return "\n".join(lines)


def _trigger(clause: Clause, position: int, indexes: dict[str, set[tuple[int, ...]]], limited: bool) -> list[str]:
    """The nested lines that join a row, as the atom at `position`, with the rest of the body.

    A variable is named after the place that binds it, so that equal steps of different clauses are equal lines.
    """
    bound: dict[Term, str] = {}

    def written(term: Term) -> str:
        return str(term.value) if isinstance(term, Constant) else bound[term]

    def whole(terms: tuple[Term, ...]) -> str:
        return f"({', '.join(map(written, terms))},)"

    steps = []
    for number, part in enumerate(schedule(clause, position)):
        match part:
            case Atom(relation, terms):
                known = tuple(at for at, term in enumerate(terms) if isinstance(term, Constant) or term in bound)
                if number and len(known) == len(terms):
                    steps.append(f"if {whole(terms)} in set_{relation}")
                    continue
                targets, tests = [], []
                for column, term in enumerate(terms):
                    target = f"v{number}_{column}" if number else f"c{column}"
                    if column in known or term == WILDCARD:
                        target = "_"
                    elif bound.setdefault(term, target) != target:
                        tests.append(f"if {target} == {bound[term]}")
                    targets.append(target)
                if number:
                    indexes[relation].add(known)
                    index, key = _index(relation, known), _key([written(terms[column]) for column in known])
                    binds = set(targets) != {"_"}
                    steps.append(
                        f"for {', '.join(targets)}, in {index}.get({key}, ())" if binds else f"if {key} in {index}"
                    )
                steps += tests
            case Negation(Atom(relation, terms)):
                steps.append(f"if {whole(terms)} not in set_{relation}")
            case Comparison(operator, left, right):
                steps.append(f"if {written(left)} {'==' if operator == '=' else operator} {written(right)}")
    name, head = clause.head.relation, whole(clause.head.terms)
    keep = f"log_{name}.append(new); set_{name}.add(new)"
    if len(steps) > DEEPEST_NESTING:
        lines = [f"for new in ({head} for _ in (0,) {' '.join(steps)}):", f"if new not in set_{name}:"]
    else:
        lines = [*(f"{step}:" for step in steps), f"if (new := {head}) not in set_{name}:"]
    # Only a loop can make more rows than it was given, before `add` counts them.
    if limited and any(step.startswith("for ") for step in steps):
        keep += f"\nif len(log_{name}) > most_rows: raise too_many_rows(most_rows)"
    return [*lines, keep]


def _lines(block: Block) -> list[str]:
    return [line for first, rest in block.items() for line in (*first.split("\n"), *_indent(_lines(rest)))]


def _each(rows: str, unpack: str, code: list[str]) -> list[str]:
    return [f"for row in {rows}:", *_indent([unpack, *code])] if code else ["pass"]


def _indent(lines: list[str]) -> list[str]:
    return ["    " + line for line in lines]


def _index(relation: str, columns: tuple[int, ...]) -> str:
    return f"index{'x'.join(map(str, columns))}_{relation}"


def _key(values: list[str]) -> str:
    return f"({', '.join(values)})"
