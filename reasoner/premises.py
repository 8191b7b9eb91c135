"""An ontology with the options to reason over it: where every question starts, whether from files or a warehouse."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import Self

from elc.compiler.reading import Reading, Source
from elc.datalog.engines import Engine
from elc.owl.axioms import Axiom
from elc.owl.document import Document
from elc.reasoner.evaluation import Evaluated, evaluate


@dataclass(frozen=True, slots=True)
class Premises:
    """`name` is that of the dataset, by which progress is told. `document` is the merged import closure."""

    name: str
    document: Document
    reading: Reading

    @classmethod
    def read(cls, source: Source, name: str, reading: Reading) -> Self:
        return cls(name, reading.load([source]).document, reading)

    def adding(self, axioms: Sequence[Axiom]) -> Self:
        return replace(self, document=replace(self.document, axioms=[*self.document.axioms, *axioms]))

    @contextmanager
    def reasoned(self, engine: Engine, focus: frozenset[str] | None = None) -> Iterator[Evaluated]:
        """What follows, until the block ends. With a `focus`, only the entities of those IRIs need be decided."""
        compilation = self.reading.compile_document(self.document, self.name)
        compilation.focus = focus
        with ExitStack() as stack:
            yield evaluate(compilation, engine, stack, self.reading.progress)
