"""Asks a peer for the class hierarchy of a document."""

import subprocess
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

from elc.base.children import run_child
from elc.owl.axioms import Declaration
from elc.owl.document import Document
from elc.owl.render import full_iri, functional
from elc.owl.swrl import Rule
from elc.owl.vocabulary import NOTHING, THING
from elc.reasoner.peers.launch import Runtime, reason

Status: TypeAlias = Literal["consistent", "inconsistent", "refused", "timed out", "failed"]
LONGEST_NOTE = 300
CLASH = (THING, NOTHING)


@dataclass(frozen=True, slots=True)
class Hierarchy:
    """`pairs` has every subsumption, but an unsatisfiable class only under ⊥, and for an inconsistency only ⊤ ⊑ ⊥."""

    status: Status
    seconds: float
    reasoning_seconds: float | None = None
    pairs: frozenset[tuple[str, str]] = frozenset()
    note: str = ""

    @property
    def answered(self) -> bool:
        return self.status in ("consistent", "inconsistent")

    def holds(self, lower: str, upper: str) -> bool | None:
        if not self.answered:
            return None
        return (lower, upper) in self.pairs or (lower, NOTHING) in self.pairs or CLASH in self.pairs


def write_for_peers(document: Document, path: Path) -> None:
    """The merged closure imports nothing, so a peer has nothing to download. Peers would fire a disabled rule."""
    declarations = [Declaration(kind, iri) for kind, iris in document.declared.items() for iri in sorted(iris)]
    axioms = [axiom for axiom in document.axioms if not isinstance(axiom, Rule) or axiom.enabled]
    with open(path, "w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
        file.write("Ontology(\n")
        for part in (declarations, axioms):
            file.writelines(functional(node, _spelled) + "\n" for node in part)
        file.write(")\n")


def _spelled(iri: str) -> str:
    """So that it fits in a cell of the rows that come back."""
    return full_iri(iri).replace("\t", "%09").replace("\r", "%0D")


def ask(runtime: Runtime, peer: str, ontology: Path, classes: Iterable[str], timeout: float) -> Hierarchy:
    output = ontology.with_name(f"{peer}.tsv")
    command = reason(runtime, peer, "classes", ontology, output)
    start = time.perf_counter()
    try:
        done = run_child(command, timeout)
    except subprocess.TimeoutExpired:
        return Hierarchy("timed out", time.perf_counter() - start, note=f"stopped after {timeout:g} s")
    seconds = time.perf_counter() - start
    if done.returncode:
        said = " ".join(done.stderr.split()) or f"Java ended with code {done.returncode}"
        return Hierarchy("failed", seconds, note=said[:LONGEST_NOTE])
    iris = {_spelled(iri)[1:-1]: iri for iri in classes}
    pairs, reasoning = set(), None
    for line in output.read_text(encoding="utf-8").split("\n"):
        match [iris.get(cell, cell) for cell in line.split("\t")]:
            case ["refused", why]:
                return Hierarchy("refused", seconds, note=why[:LONGEST_NOTE])
            case ["subclass", lower, upper]:
                pairs.add((lower, upper))
            case ["unsatisfiable", empty]:
                pairs.add((empty, NOTHING))
            case ["inconsistent"]:
                pairs.add(CLASH)
            case ["seconds", number]:
                reasoning = float(number)
    return Hierarchy("inconsistent" if CLASH in pairs else "consistent", seconds, reasoning, frozenset(pairs))
