"""A document as every writer wants it: in a fixed order, with all entities declared, in the forms that OWL 2 allows."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, TypeAlias

from elc.base.errors import InputError
from elc.owl import axioms as a
from elc.owl import expressions as e
from elc.owl.axioms import Annotation, Declaration, Kind
from elc.owl.document import Annotations, Document
from elc.owl.files.faults import excerpt
from elc.owl.render import rule_annotations
from elc.owl.signature import signature
from elc.owl.swrl import Rule, Variable
from elc.owl.syntax.assembly import LANGUAGE_TAG, Statement
from elc.owl.syntax.prefixes import usable_prefixes
from elc.owl.vocabulary import BUILT_IN_ANNOTATIONS, is_reserved

Annotated: TypeAlias = tuple[Statement, tuple[Annotation, ...]]

# Readers that stream RDF must know a property's kind before they meet its triples.
_ORDER = (
    Kind.ANNOTATION_PROPERTY,
    Kind.DATATYPE,
    Kind.OBJECT_PROPERTY,
    Kind.DATA_PROPERTY,
    Kind.CLASS,
    Kind.INDIVIDUAL,
)
_LANGUAGE = re.compile(LANGUAGE_TAG)


@dataclass(frozen=True, slots=True)
class Outline:
    """A stanza is an IRI with the statements about it, or else an empty text with one that is about no entity.

    `ambiguous` has the IRIs that are used as two kinds of entity which RDF cannot tell apart.
    """

    iri: str
    version_iri: str
    imports: list[str]
    prefixes: dict[str, str]
    annotations: tuple[Annotation, ...]
    stanzas: list[tuple[str, list[Annotated]]]
    ambiguous: list[str]


def outline(document: Document) -> Outline:
    notes = document.annotations or Annotations()
    names = {kind: set(document.declared[kind]) for kind in Kind}
    axioms = dict.fromkeys(document.axioms)
    for kind, iri in {entity for axiom in axioms for entity in signature(axiom)}:
        if not is_reserved(iri):
            names[kind].add(iri)
    taken = set().union(*names.values())
    found: dict[Statement, tuple[Annotation, ...]] = {axiom: notes.of_axiom.get(axiom, ()) for axiom in notes.axioms}
    for axiom in axioms:
        annotations = notes.of_axiom.get(axiom, ())
        if isinstance(axiom, Rule):
            stated = {annotation.property for annotation in annotations}
            annotations += tuple(each for each in rule_annotations(axiom) if each.property not in stated)
            axiom = replace(axiom, name="")
        if (standard := _standard(axiom, taken)) is not None:
            found[standard] = found.get(standard, ()) + annotations

    logical = names[Kind.OBJECT_PROPERTY] | names[Kind.DATA_PROPERTY]
    groups: list[Iterable[Annotation | a.AnnotationAxiom]] = [notes.axioms, notes.of_ontology]
    groups += *found.values(), *notes.of_axiom.values()
    annotating = set(_annotation_properties(chain.from_iterable(groups)))
    names[Kind.ANNOTATION_PROPERTY] |= {iri for iri in annotating - logical if not is_reserved(iri)}
    ambiguous = (
        (names[Kind.OBJECT_PROPERTY] & names[Kind.DATA_PROPERTY])
        | (names[Kind.CLASS] & names[Kind.DATATYPE])
        | (annotating & logical)
        | {iri for iri in annotating if is_reserved(iri) and iri not in BUILT_IN_ANNOTATIONS}
    )
    ranks: dict[str, int] = {}
    for rank, kind in enumerate(_ORDER):
        for iri in names[kind]:
            if not e.is_anonymous(iri):
                ranks.setdefault(iri, rank)
                found[Declaration(kind, iri)] = notes.of_axiom.get(Declaration(kind, iri), ())
    return Outline(
        document.iri,
        document.version_iri if document.iri else "",
        sorted(set(document.imports)),
        usable_prefixes(document.prefixes, ranks),
        _ordered(notes.of_ontology),
        _stanzas(found, ranks),
        sorted(ambiguous),
    )


def _stanzas(
    found: dict[Statement, tuple[Annotation, ...]], ranks: dict[str, int]
) -> list[tuple[str, list[Annotated]]]:
    groups: defaultdict[str, list[Annotated]] = defaultdict(list)
    for statement, annotations in found.items():
        groups[_subject(statement)].append((statement, _ordered(annotations)))
    for group in groups.values():
        group.sort(key=lambda item: (not isinstance(item[0], Declaration), repr(item[0])))
    general = [("", [item]) for item in groups.pop("", ())]
    return sorted(groups.items(), key=lambda group: (ranks.get(group[0], len(_ORDER)), group[0])) + general


def _ordered(annotations: Iterable[Annotation]) -> tuple[Annotation, ...]:
    distinct = {
        replace(each, annotations=_ordered(each.annotations)) if each.annotations else each for each in annotations
    }
    return tuple(sorted(distinct, key=repr) if len(distinct) > 1 else distinct)


def _subject(statement: Any) -> str:
    match statement:
        case (
            a.AnnotationAssertion(subject=subject)
            | Declaration(iri=subject)
            | a.ClassAssertion(individual=subject)
            | a.ObjectPropertyAssertion(subject=subject)
            | a.DataPropertyAssertion(subject=subject)
        ):
            return subject
        case a.SubObjectPropertyOf((_, _, *_), str(result)):
            return result
    first = getattr(statement, statement.__match_args__[0])
    if isinstance(first, tuple) and first:
        first = first[0]
    return first if isinstance(first, str) else ""


def _standard(tree: Any, entities: Set[str]) -> Any:
    """The readers admit lists of one, which the grammar of OWL 2 does not. None is an axiom that says nothing."""
    if isinstance(tree, str | int):
        return tree
    if isinstance(tree, tuple):
        return tuple([_standard(member, entities) for member in tree])
    match tree:
        case e.Literal():
            _check_language(tree)
            return tree
        case Variable(iri):
            # In RDF a variable is an IRI, and one that also names an entity would turn that into a variable.
            is_taken = e.is_anonymous(iri) or iri in entities
            return Variable("urn:swrl:var#v" + iri.encode().hex()) if is_taken else tree
        case a.DisjointUnion(whole, (only,)):
            return a.EquivalentClasses((whole, _standard(only, entities)))
        case (
            e.ObjectIntersectionOf((one,))
            | e.ObjectUnionOf((one,))
            | e.DataIntersectionOf((one,))
            | e.DataUnionOf((one,))
        ):
            return _standard(one, entities)
    parts = []
    for name in tree.__match_args__:
        parts.append(_standard(getattr(tree, name), entities))
    is_lone = isinstance(tree, a.Axiom) and len(parts) == 1 and isinstance(parts[0], tuple) and len(parts[0]) < 2
    return None if is_lone else type(tree)(*parts)


def _annotation_properties(notes: Iterable[Annotation | a.AnnotationAxiom]) -> Iterator[str]:
    for note in notes:
        if isinstance(note, a.SubAnnotationPropertyOf):
            yield from (note.subproperty, note.superproperty)
            continue
        yield note.property
        if isinstance(note, Annotation | a.AnnotationAssertion) and isinstance(note.value, e.Literal):
            _check_language(note.value)
        if isinstance(note, Annotation) and note.annotations:
            yield from _annotation_properties(note.annotations)


def _check_language(literal: e.Literal) -> None:
    """A tag is written without quotes, so a malformed one would be read as syntax."""
    if literal.language and not _LANGUAGE.fullmatch(literal.language):
        raise InputError(f"{excerpt(literal.lexical)} has the malformed language tag {excerpt(literal.language)}")
