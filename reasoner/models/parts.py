"""Cuts a large ontology into modules, since a label takes time and memory in proportion to the number of all atoms.

The ⊥-module of some classes entails all their subsumers (Cuenca Grau and others, 2008). Without nominals and the top
property, the assertions bear on classes only if they are inconsistent.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from elc.base.graphs import postorder
from elc.owl import axioms as a
from elc.owl.locality import Modules
from elc.owl.signature import signature
from elc.owl.swrl import Rule
from elc.owl.vocabulary import TOP_OBJECT_PROPERTY

# Sizes count the mentions of entities. An ontology up to the first is one part, and of a larger one, each part should
# be no larger than the second.
LARGEST_WHOLE, LARGEST_PART = 110_000, 50_000
# The classes of a part.
_FEWEST = 250


@dataclass(frozen=True, slots=True)
class Subjects:
    """What to decide, by IRI. Rules range over the `declared` individuals, even if no axiom names them.

    The `superclasses` are sought for the `classes` and the `individuals`, and the properties for the latter.
    """

    declared: Sequence[str] = ()
    classes: Sequence[str] = ()
    superclasses: Sequence[str] = ()
    individuals: Sequence[str] = ()
    object_properties: Sequence[str] = ()
    data_properties: Sequence[str] = ()


def parts(
    axioms: Sequence[a.Axiom], subjects: Subjects, is_settled: Callable[[a.Axiom], bool]
) -> Iterator[tuple[Sequence[a.Axiom], Subjects]]:
    """The first has the individuals. A later one is left out if its axioms are all of those that EL has settled."""
    general = [axiom for axiom in axioms if not isinstance(axiom, a.Assertion | Rule | a.HasKey)]
    if _size(general) <= LARGEST_WHOLE:
        yield axioms, subjects
        return
    whole, wanted = Modules(axioms), set(subjects.superclasses)
    of_individuals = whole.module([])
    if len(of_individuals) - (len(axioms) - len(general)) > 0.8 * len(general):
        yield axioms, subjects
        return
    terminology = Modules(general) if len(general) < len(axioms) else whole

    signatures: dict[int, tuple[tuple[a.Kind, str], ...]] = {}

    def entities(axiom: a.Axiom) -> tuple[tuple[a.Kind, str], ...]:
        return signatures.get(id(axiom)) or signatures.setdefault(id(axiom), tuple(signature(axiom)))

    def part(module: list[a.Axiom], about: Subjects) -> tuple[list[a.Axiom], Subjects]:
        names = {*about.classes, *(iri for axiom in module for _, iri in entities(axiom))}
        return module, replace(about, superclasses=sorted(names & wanted))

    yield part(of_individuals, replace(subjects, classes=()))
    # Through the top property, an assertion can say something of everything.
    reaches_all = any(iri == TOP_OBJECT_PROPERTY for axiom in of_individuals for _, iri in entities(axiom))
    waiting, size = _by_branch(general, subjects.classes), _FEWEST
    while waiting:
        module = terminology.module(_about(waiting[:size]))
        while size > _FEWEST and _size(module) > LARGEST_PART:
            half = terminology.module(_about(waiting[: size // 2]))
            # Where the classes share most of their module, to halve them only doubles the work.
            if len(half) > 0.8 * len(module):
                break
            module, size = half, size // 2
        classes, waiting, size = waiting[:size], waiting[size:], size * 2
        met = (entity for axiom in module for entity in entities(axiom))
        if reaches_all or any(kind is a.Kind.INDIVIDUAL or iri == TOP_OBJECT_PROPERTY for kind, iri in met):
            yield part(whole.module(_about(classes)), replace(subjects, classes=classes, individuals=()))
        elif not all(map(is_settled, module)):
            yield part(module, replace(subjects, declared=(), classes=classes, individuals=()))


def _size(axioms: Sequence[a.Axiom]) -> int:
    """From a sample."""
    step = len(axioms) // 200 + 1
    return step * sum(1 for axiom in axioms[::step] for _ in signature(axiom))


def _about(classes: Sequence[str]) -> list[a.Axiom]:
    return [a.SubClassOf(iri, iri) for iri in classes]


def _by_branch(axioms: Sequence[a.Axiom], classes: Sequence[str]) -> list[str]:
    """In an order that keeps the classes of one branch together."""
    children, has_parent = defaultdict(list), set()
    for axiom in axioms:
        if isinstance(axiom, a.SubClassOf) and isinstance(axiom.subclass, str) and isinstance(axiom.superclass, str):
            children[axiom.superclass].append(axiom.subclass)
            has_parent.add(axiom.subclass)
    asked = set(classes)
    tops = sorted([*children, *classes], key=has_parent.__contains__)
    return [iri for iri in postorder(tops, children.__getitem__) if iri in asked]
