"""Small numbers for the values of each column, so that a row packs into few bits."""

from collections import defaultdict

import numpy as np

from elc.base.graphs import reachable
from elc.datalog.engines.arrays.packing import Array, distinct
from elc.datalog.tree import WILDCARD, Constant, Program, Variable

NEAR = 1 << 24


class Domain:
    """Numbers values from 0, as they arrive. `values` has the value of each code."""

    def __init__(self) -> None:
        self.values: Array = np.zeros(0, np.int32)
        self.constants: dict[int, int] = {}  # The codes of those that the program names.
        # Ids are dense, so most values find their codes in a table. It has -1 for a value without one.
        self._near: Array = np.zeros(0, np.int32)
        self._far: dict[int, int] = {}

    @property
    def width(self) -> int:
        return max(len(self.values) - 1, 1).bit_length()

    def encode(self, values: Array) -> Array:
        is_near = (values >= 0) & (values < NEAR)
        if is_near.all():
            return self._encode_near(values)
        codes = np.empty(len(values), np.int32)
        codes[is_near] = self._encode_near(values[is_near])
        far = values[~is_near].tolist()
        new = sorted(set(far) - self._far.keys())
        self._far.update(zip(new, self._add(np.array(new, np.int32)), strict=True))
        codes[~is_near] = [self._far[value] for value in far]
        return codes

    def _encode_near(self, values: Array) -> Array:
        if (lacking := int(values.max(initial=-1)) + 1 - len(self._near)) > 0:
            self._near = np.concatenate([self._near, np.full(lacking, -1, np.int32)])
        if len(unknown := values.compress(self._near.take(values) < 0)):
            new = distinct(np.sort(unknown))
            codes = self._add(new)
            self._near[new] = np.arange(codes.start, codes.stop)
        return self._near.take(values)

    def _add(self, new: Array) -> range:
        self.values = np.concatenate([self.values, new.astype(np.int32)])
        return range(len(self.values) - len(new), len(self.values))


def domains(program: Program) -> dict[str, tuple[Domain, ...]]:
    """Those of each relation's columns. Columns share one if a variable connects them."""
    neighbours: dict[tuple[str, int], list[tuple[str, int]]] = defaultdict(list)
    constants = set()
    for clause in program.clauses:
        first: dict[Variable, tuple[str, int]] = {}
        for atom in (clause.head, *clause.atoms, *clause.negated):
            for at, term in enumerate(atom.terms):
                column = atom.relation, at
                if isinstance(term, Constant):
                    constants.add((column, term.value))
                elif term != WILDCARD:
                    neighbours[first.setdefault(term, column)].append(column)
                    neighbours[column].append(first[term])
    found: dict[tuple[str, int], Domain] = {}
    for relation in program.relations:
        for at in range(len(relation.columns)):
            if (relation.name, at) not in found:
                found |= dict.fromkeys(reachable([(relation.name, at)], neighbours.__getitem__), Domain())
    for column, value in sorted(constants):
        found[column].constants[value] = int(found[column].encode(np.array([value]))[0])
    return {one.name: tuple(found[one.name, at] for at in range(len(one.columns))) for one in program.relations}
