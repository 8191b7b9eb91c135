"""What a reader returns."""

from dataclasses import dataclass, field

from elc.base.diagnostics import Diagnostic
from elc.owl.axioms import Annotation, AnnotationAxiom, Axiom, Declaration, Kind
from elc.owl.expressions import Literal


@dataclass(slots=True)
class Annotations:
    """The part of a document that has no logical meaning."""

    of_ontology: list[Annotation] = field(default_factory=list)
    axioms: list[AnnotationAxiom] = field(default_factory=list)
    of_axiom: dict[Axiom | AnnotationAxiom | Declaration, tuple[Annotation, ...]] = field(default_factory=dict)


@dataclass(slots=True)
class Document:
    """One ontology file, or several merged."""

    iri: str = ""
    version_iri: str = ""
    imports: list[str] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)  # Names without the colon.
    declared: dict[Kind, set[str]] = field(default_factory=lambda: {kind: set() for kind in Kind})
    axioms: list[Axiom] = field(default_factory=list)
    labels: dict[str, list[Literal]] = field(default_factory=dict)  # Every rdfs:label, by its subject.
    annotations: Annotations | None = None  # Read only on request, since they are most of a large file.
    diagnostics: list[Diagnostic] = field(default_factory=list)
    # Each file, with the place in `axioms` where those end that it was the first to state.
    files: list[tuple[str, int]] = field(default_factory=list, compare=False)
