"""Tells object, data and annotation properties apart, which RDF leaves to declarations that are often missing.

The evidence, from strong to weak: a declaration anywhere in the dataset; a use that only one kind allows; a well-known
annotation vocabulary; the kind of a related property; the values and the range. Only the last is called a guess.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field

from elc.base.diagnostics import Diagnostic, Severity
from elc.owl.axioms import Kind
from elc.owl.expressions import Literal
from elc.owl.syntax.rdf import vocabulary as v
from elc.owl.syntax.rdf.triples import Term, Triples
from elc.owl.vocabulary import (
    BOTTOM_DATA_PROPERTY,
    BOTTOM_OBJECT_PROPERTY,
    BUILT_IN_ANNOTATIONS,
    THING,
    TOP_DATA_PROPERTY,
    TOP_OBJECT_PROPERTY,
    is_reserved,
)

OBJECT, DATA, ANNOTATION = Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY, Kind.ANNOTATION_PROPERTY
_LINKS = (v.SUBPROPERTY_OF, v.EQUIVALENT_PROPERTY, v.PROPERTY_DISJOINT_WITH)
_BUILT_IN = {
    TOP_OBJECT_PROPERTY: OBJECT,
    BOTTOM_OBJECT_PROPERTY: OBJECT,
    TOP_DATA_PROPERTY: DATA,
    BOTTOM_DATA_PROPERTY: DATA,
}


@dataclass(slots=True)
class Signature:
    """What the files of a dataset say or show about their entities. `guessed` properties rest on weak evidence."""

    entities: dict[Kind, set[str]]
    ontologies: set[str] = field(default_factory=set)
    variables: set[str] = field(default_factory=set)
    guessed: set[str] = field(default_factory=set)
    diagnostics: list[Diagnostic] = field(default_factory=list)

    def kinds(self, iri: str) -> tuple[Kind, ...]:
        """The kinds of a property. A logical kind hides the annotation kind, so that no fact is lost."""
        if iri in _BUILT_IN:
            return (_BUILT_IN[iri],)
        if logical := tuple(kind for kind in (OBJECT, DATA) if iri in self.entities[kind]):
            return logical
        return (ANNOTATION,) if iri in self.entities[ANNOTATION] or v.is_known_annotation(iri) else ()

    def is_schema(self, term: Term) -> bool:
        """Whether this is a class, a property, a datatype or an ontology, and not also an individual."""
        return term not in self.entities[Kind.INDIVIDUAL] and (
            term in self.ontologies or any(term in names for names in self.entities.values())
        )

    def is_datatype(self, iri: str) -> bool | None:
        """True for a datatype, False for a class, and None where nothing tells."""
        if v.is_built_in_datatype(iri):
            return True
        is_class, is_datatype = iri in self.entities[Kind.CLASS] or iri == THING, iri in self.entities[Kind.DATATYPE]
        return None if is_class == is_datatype else is_datatype

    def is_data_range(self, graph: Triples, term: Term) -> bool | None:
        """True for a data range, False for a class expression, and None where nothing tells."""
        pending, seen = [term], set()
        while pending:
            match pending.pop():
                case str(iri) if (answer := self.is_datatype(iri)) is not None:
                    return answer
                case int(node) if node not in seen:
                    seen.add(node)
                    fields = graph.fields.get(node, {})
                    if v.ON_PROPERTY in fields:
                        return False
                    if v.ON_DATATYPE in fields or v.DATATYPE_COMPLEMENT_OF in fields:
                        return True
                    if members := graph.members(fields.get(v.ONE_OF)):
                        return isinstance(members[0], Literal)
                    if any(graph.has_type(node, type_) for type_ in v.DATATYPE_TYPES):
                        return True
                    pending += graph.members(fields.get(v.INTERSECTION_OF, fields.get(v.UNION_OF)))[::-1]
                    if v.COMPLEMENT_OF in fields:
                        pending.append(fields[v.COMPLEMENT_OF])
        return None


def infer_signature(graphs: Sequence[Triples], elsewhere: Mapping[Kind, Set[str]]) -> Signature:
    """`elsewhere` is what the dataset's files in other syntaxes hold."""
    signature = Signature({kind: set(elsewhere.get(kind, ())) for kind in Kind})
    for graph in graphs:
        _add_declarations(graph, signature)
    for graph in graphs:
        _add_classes_and_datatypes(graph, signature)
    declared = signature.entities[OBJECT] | signature.entities[DATA] | _BUILT_IN.keys()
    # Properties in a place where an annotation property cannot be, though the place does not tell their kind.
    logical: set[str] = set()
    for graph in graphs:
        for term, kind in _uses(graph, signature, declared):
            if isinstance(term, str) and term not in declared and _may_be_property(term):
                (signature.entities[kind] if kind else logical).add(term)
    logical = {iri for iri in logical if signature.kinds(iri) in ((), (ANNOTATION,))}
    _infer_the_rest(graphs, signature, logical)
    return signature


def _may_be_property(iri: str) -> bool:
    return not is_reserved(iri) or iri in BUILT_IN_ANNOTATIONS


def _add_declarations(graph: Triples, signature: Signature) -> None:
    for type_, nodes in graph.types.items():
        names = (node for node in nodes if isinstance(node, str))
        if isinstance(type_, str) and type_ in v.DECLARATIONS:
            signature.entities[v.DECLARATIONS[type_]].update(names)
        elif type_ == v.ONTOLOGY:
            signature.ontologies.update(names)
        elif type_ == v.VARIABLE:
            signature.variables.update(names)
        elif type_ == THING or not (isinstance(type_, str) and is_reserved(type_)):
            signature.entities[Kind.INDIVIDUAL].update(names)


def _add_classes_and_datatypes(graph: Triples, signature: Signature) -> None:
    classes, datatypes = signature.entities[Kind.CLASS], signature.entities[Kind.DATATYPE]
    for name, definition in graph.pairs(v.EQUIVALENT_CLASS):
        if isinstance(name, str) and name not in classes and signature.is_data_range(graph, definition):
            datatypes.add(name)
    used = [term for predicate in (v.SUBCLASS_OF, v.DISJOINT_WITH) for pair in graph.pairs(predicate) for term in pair]
    for term in {*used, *graph.types} - classes - datatypes:
        if isinstance(term, str) and not is_reserved(term):
            classes.add(term)


def _uses(graph: Triples, signature: Signature, declared: Set[str]) -> Iterator[tuple[Term, Kind | None]]:
    """Each use of a property that has a logical meaning, with the kind that it calls for."""
    yield from ((node, OBJECT) for node in graph.of_type(*v.OBJECT_CHARACTERISTICS))
    yield from ((node, None) for node in graph.of_type(v.FUNCTIONAL) if node not in signature.entities[ANNOTATION])
    yield from ((term, OBJECT) for pair in graph.pairs(v.INVERSE_OF) for term in pair)
    for whole, chain in graph.pairs(v.PROPERTY_CHAIN_AXIOM):
        yield from ((term, OBJECT) for term in (whole, *graph.members(chain)))
    for _, key in graph.pairs(v.HAS_KEY):
        yield from ((term, None) for term in graph.members(key))
    for link in _LINKS:
        for pair in graph.pairs(link):
            if any(isinstance(term, int) for term in pair):
                yield from ((term, OBJECT) for term in pair)
    for node, fields in graph.fields.items():
        if v.FIRST in fields or node in graph.conflicts:
            continue
        if v.ON_PROPERTY in fields:
            if fields[v.ON_PROPERTY] not in declared:
                yield fields[v.ON_PROPERTY], _restriction_kind(graph, signature, fields)
        elif v.INVERSE_OF in fields:
            yield fields[v.INVERSE_OF], OBJECT
        elif v.ASSERTION_PROPERTY in fields:
            yield fields[v.ASSERTION_PROPERTY], DATA if v.TARGET_VALUE in fields else OBJECT
        elif v.PROPERTY_PREDICATE in fields:
            kind = (
                DATA if graph.has_type(node, v.DATA_ATOM) else OBJECT if graph.has_type(node, v.OBJECT_ATOM) else None
            )
            yield fields[v.PROPERTY_PREDICATE], kind
        elif v.DRAFT_PROPERTY_CHAIN in fields:
            yield from ((term, OBJECT) for term in graph.members(fields[v.DRAFT_PROPERTY_CHAIN]))


def _restriction_kind(graph: Triples, signature: Signature, fields: Mapping[str, Term]) -> Kind | None:
    if v.HAS_SELF in fields or v.ON_CLASS in fields:
        return OBJECT
    if v.ON_DATA_RANGE in fields:
        return DATA
    if v.HAS_VALUE in fields:
        return DATA if isinstance(fields[v.HAS_VALUE], Literal) else OBJECT
    filler = fields.get(v.SOME_VALUES_FROM, fields.get(v.ALL_VALUES_FROM))
    is_data = None if filler is None else signature.is_data_range(graph, filler)
    return None if is_data is None else DATA if is_data else OBJECT


def _infer_the_rest(graphs: Sequence[Triples], signature: Signature, logical: Set[str]) -> None:
    related: defaultdict[str, set[str]] = defaultdict(set)
    ranges: defaultdict[str, set[Kind]] = defaultdict(set)
    mentioned: set[Term] = set(logical)
    for graph in graphs:
        groups: list[Sequence[Term]] = [pair for link in _LINKS for pair in graph.pairs(link)]
        for node in graph.of_type(v.ALL_DISJOINT_PROPERTIES):
            groups.append(graph.members(graph.fields.get(node, {}).get(v.MEMBERS)))
        for group in groups:
            names = [term for term in group if isinstance(term, str)]
            for name in names:
                related[name].add(names[0])
                related[names[0]].add(name)
        for subject, value in graph.pairs(v.RANGE):
            if isinstance(subject, str) and value != v.RESOURCE:
                ranges[subject].add(DATA if signature.is_data_range(graph, value) else OBJECT)
        mentioned.update(subject for predicate in (v.DOMAIN, v.RANGE) for subject, _ in graph.pairs(predicate))
        mentioned.update(graph.statements, graph.of_type(v.PROPERTY))
    unknown = {
        iri
        for iri in mentioned | related.keys()
        if isinstance(iri, str) and _may_be_property(iri) and (iri in logical or not signature.kinds(iri))
    }
    decided: list[tuple[str, Set[Kind]]] = []
    for family in _families(unknown, related):
        nearby = {kind for iri in family for other in related[iri] - unknown for kind in signature.kinds(other)}
        is_logical = not logical.isdisjoint(family)
        kinds = nearby - {ANNOTATION} or (set() if is_logical else nearby)
        if not kinds:
            kinds = _guess(graphs, signature, family, {kind for iri in family for kind in ranges[iri]}, is_logical)
            signature.guessed.update(() if is_logical else family)
            signature.diagnostics += (_report_guess(iri, kinds) for iri in family)
        decided += ((iri, kinds) for iri in family)
    for iri, found in decided:
        for kind in found:
            signature.entities[kind].add(iri)


def _families(unknown: Set[str], related: Mapping[str, Set[str]]) -> Iterator[list[str]]:
    """The groups of properties that must share a kind."""
    remaining = set(unknown)
    for start in sorted(unknown):
        if start in remaining:
            remaining.remove(start)
            family = [start]
            for iri in family:
                found = remaining.intersection(related.get(iri, ()))
                remaining -= found
                family += found
            yield sorted(family)


def _guess(
    graphs: Sequence[Triples], signature: Signature, family: Sequence[str], ranges: Set[Kind], is_logical: bool
) -> set[Kind]:
    kinds = set(ranges)
    about_schema = about_individuals = False
    for graph in graphs:
        for iri in family:
            for subject, value in graph.pairs(iri):
                if not is_logical and (signature.is_schema(subject) or is_construct(graph, subject)):
                    about_schema = True
                else:
                    about_individuals = True
                    kinds.add(DATA if isinstance(value, Literal) else OBJECT)
    return {ANNOTATION} if about_schema and not about_individuals else kinds or {OBJECT}


def is_construct(graph: Triples, term: Term) -> bool:
    """Whether this node stands for an expression, a list, an axiom or a rule, and so for no individual."""
    return term in graph.fields or (isinstance(term, int) and graph.has_type(term, v.ONTOLOGY))


def _report_guess(iri: str, kinds: Set[Kind]) -> Diagnostic:
    names = " and ".join(sorted(kind.replace("_", " ") for kind in kinds))
    message = f"this property is not declared; from its use it is read as {'a' if names[0] == 'd' else 'an'} {names}"
    return Diagnostic("undeclared-property", message, f"<{iri}>", Severity.INFO)
