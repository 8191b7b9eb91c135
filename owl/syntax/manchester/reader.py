"""Reads Manchester syntax, with the additions of the OWL API: rules, and frames about expressions."""

import re
from collections.abc import Callable, Iterator, Mapping, Set
from typing import Any

from elc.base.diagnostics import Diagnostic, Severity
from elc.owl import axioms as ax
from elc.owl.axioms import Annotation, Kind
from elc.owl.document import Document
from elc.owl.expressions import ObjectProperty, is_anonymous
from elc.owl.syntax.assembly import QUOTED, Statement, add, annotate_ontology, annotated_rule, new_document
from elc.owl.syntax.manchester.expressions import ExpressionParser, Resolver
from elc.owl.syntax.manchester.names import FileNames
from elc.owl.syntax.manchester.rules import RuleParser
from elc.owl.syntax.manchester.tokens import IRI, Tokens

_FRAMES = {
    "class:": Kind.CLASS,
    "objectproperty:": Kind.OBJECT_PROPERTY,
    "dataproperty:": Kind.DATA_PROPERTY,
    "annotationproperty:": Kind.ANNOTATION_PROPERTY,
    "individual:": Kind.INDIVIDUAL,
    "datatype:": Kind.DATATYPE,
}
# The other alternatives pass over text in which a keyword means nothing.
_KEYWORD = re.compile(
    rf"""{IRI}|{QUOTED}|"[\s\S]*|(?<![\w:])#[^\n]*|(?i:({"|".join(_FRAMES)}|import:))(?![\w:])|[\w:.-]+"""
)

CHARACTERISTICS: dict[str, Callable[[ObjectProperty], Statement]] = {
    "functional": ax.FunctionalObjectProperty,
    "inversefunctional": ax.InverseFunctionalObjectProperty,
    "reflexive": ax.ReflexiveObjectProperty,
    "irreflexive": ax.IrreflexiveObjectProperty,
    "symmetric": ax.SymmetricObjectProperty,
    "asymmetric": ax.AsymmetricObjectProperty,
    "antisymmetric": ax.AsymmetricObjectProperty,
    "transitive": ax.TransitiveObjectProperty,
}


def manchester_header(text: str, file: str) -> Document:
    """The IRIs, prefixes and imports of an ontology, and the entities that have a frame."""
    document, tokens = Document(), Tokens(text, file)
    _read_preamble(tokens, document)
    names = FileNames(document)
    parser = FrameParser(tokens, names, Document())
    for keyword in _KEYWORD.finditer(text, tokens.start):
        if not keyword[1]:
            continue
        tokens.seek(keyword.end())
        if keyword[1].lower() == "import:":
            document.imports.append(parser.expressions.name("the IRI of an import"))
            continue
        parser.annotations()
        start, name, kind = tokens.start, tokens.current, _FRAMES[keyword[1].lower()]
        if not tokens.at_name():
            continue
        tokens.take()
        if not tokens.current or tokens.current.endswith(":"):  # Otherwise the frame is about an expression.
            tokens.seek(start)
            if not is_anonymous(iri := parser.expressions.individual()):
                document.declared[kind].add(names.framed(name, kind) or iri)
    return document


def read_manchester(
    text: str, file: str, *, annotations: bool = False, declared: Mapping[Kind, Set[str]] | None = None
) -> Document:
    """`declared` holds the entities that other files declare."""
    header = manchester_header(text, file)
    shown: dict[str, Kind] = {}
    unsure: set[str] = set()
    while True:
        inferred = {kind: {iri for iri in shown if shown[iri] is kind} for kind in Kind}
        document, tokens = new_document(annotations), Tokens(text, file)
        _read_preamble(tokens, document)
        parser = FrameParser(tokens, FileNames(header, [header.declared, declared or {}, inferred]), document)
        parser.frames()
        # A later use may show that a property is a data property, and then earlier ones are to be read again. Each
        # property is shown to be one only once, so this ends.
        shown |= parser.expressions.shown
        unsure |= parser.rules.unsure
        if Kind.DATA_PROPERTY not in parser.expressions.shown.values():
            break
    for iri in sorted(unsure):
        message = "The rule predicate is not declared. It is read as a property, but could be a built-in."
        document.diagnostics.append(Diagnostic("undeclared-predicate", message, f"<{iri}>"))
    for iri in sorted(parser.expressions.assumed - shown.keys() - unsure):
        message = "Nothing tells the kind of the property. It is read as an object property."
        document.diagnostics.append(Diagnostic("assumed-object-property", message, f"<{iri}>", Severity.INFO))
    return document


def _read_preamble(tokens: Tokens, document: Document) -> None:
    while tokens.accept("prefix:"):
        if not tokens.current.endswith(":"):
            raise tokens.unexpected("a prefix that ends in a colon")
        prefix = tokens.take()[:-1]
        if not (tokens.at_name() and tokens.current[0] == "<"):
            raise tokens.unexpected("an IRI in angle brackets")
        document.prefixes[prefix] = tokens.take()[1:-1]
    if tokens.accept("ontology:"):
        expressions = ExpressionParser(tokens, FileNames(document))
        document.iri = expressions.name() if tokens.at_name() else ""
        document.version_iri = expressions.name() if tokens.at_name() else ""


class FrameParser:
    def __init__(self, tokens: Tokens, resolver: Resolver, document: Document) -> None:
        self.tokens, self.document = tokens, document
        self.expressions = ExpressionParser(tokens, resolver)
        self.rules = RuleParser(self.expressions)

    def frames(self) -> None:
        tokens, document = self.tokens, self.document
        while tokens.current:
            keyword = tokens.current.lower()
            if keyword == "annotations:":
                for annotation in self.annotations():
                    annotate_ontology(document, annotation)
            elif tokens.accept("import:"):
                document.imports.append(self.expressions.name())
            elif tokens.accept(*_FRAMES):
                self.frame(_FRAMES[keyword])
            elif tokens.accept("rule:"):
                annotations = self.annotations()
                add(document, annotated_rule(*self.rules.rule(), annotations, ""), annotations)
            elif read := self.free_axiom(keyword):
                tokens.take()
                annotations = self.annotations()
                add(document, read(), annotations)
            else:
                raise tokens.unexpected("a comma, a section of this frame, or a new frame such as 'Class:'")

    def frame(self, kind: Kind) -> None:
        tokens, expressions = self.tokens, self.expressions
        annotations = self.annotations()
        read_subject: Callable[[], Any] = {
            Kind.CLASS: expressions.class_expression,
            Kind.OBJECT_PROPERTY: expressions.object_property,
            Kind.INDIVIDUAL: expressions.individual,
        }.get(kind, expressions.name)
        subject = read_subject()
        if isinstance(subject, str) and not is_anonymous(subject):
            add(self.document, ax.Declaration(kind, subject), annotations)
        while True:
            keyword = tokens.current.lower()
            if keyword in ("annotations:", "disjointunionof:") and not isinstance(subject, str):
                raise tokens.error(f"{tokens.current} needs a frame about a name, not about an expression")
            if keyword == "annotations:":
                for each in self.annotations():
                    add(self.document, ax.AnnotationAssertion(each.property, subject, each.value), each.annotations)
            elif read := self.section(kind, keyword, subject):
                tokens.take()
                for annotations in self.annotated_items():
                    add(self.document, read(), annotations)
            else:
                return

    def section(self, kind: Kind, keyword: str, subject: Any) -> Callable[[], Statement] | None:
        """The function that reads one item of a section, or None if frames of this kind have no such section."""
        parser = self.expressions
        type, role, field = parser.class_expression, parser.object_property, parser.data_property
        match kind, keyword:
            case Kind.CLASS, "subclassof:":
                return lambda: ax.SubClassOf(subject, type())
            case Kind.CLASS, "superclassof:":
                return lambda: ax.SubClassOf(type(), subject)
            case Kind.CLASS, "equivalentto:":
                return lambda: ax.EquivalentClasses((subject, type()))
            case Kind.CLASS, "disjointwith:":
                return lambda: ax.DisjointClasses((subject, type()))
            case Kind.CLASS, "disjointunionof:":
                return lambda: ax.DisjointUnion(subject, parser.several(type))
            case Kind.CLASS, "haskey:":
                return lambda: self.key(subject)
            case Kind.CLASS, "individuals:":
                return lambda: ax.ClassAssertion(subject, parser.individual())
            case Kind.OBJECT_PROPERTY, "subpropertyof:":
                return lambda: ax.SubObjectPropertyOf((subject,), role())
            case Kind.OBJECT_PROPERTY, "superpropertyof:":
                return lambda: ax.SubObjectPropertyOf((role(),), subject)
            case Kind.OBJECT_PROPERTY, "subpropertychain:":
                return lambda: ax.SubObjectPropertyOf(parser.several(role, "o"), subject)
            case Kind.OBJECT_PROPERTY, "equivalentto:":
                return lambda: ax.EquivalentObjectProperties((subject, role()))
            case Kind.OBJECT_PROPERTY, "disjointwith:":
                return lambda: ax.DisjointObjectProperties((subject, role()))
            case Kind.OBJECT_PROPERTY, "inverseof:":
                return lambda: ax.InverseObjectProperties(subject, role())
            case Kind.OBJECT_PROPERTY, "domain:":
                return lambda: ax.ObjectPropertyDomain(subject, type())
            case Kind.OBJECT_PROPERTY, "range:":
                return lambda: ax.ObjectPropertyRange(subject, type())
            case Kind.OBJECT_PROPERTY, "characteristics:":
                return lambda: self.characteristic(CHARACTERISTICS, subject)
            case Kind.DATA_PROPERTY, "subpropertyof:":
                return lambda: ax.SubDataPropertyOf(subject, field())
            case Kind.DATA_PROPERTY, "superpropertyof:":
                return lambda: ax.SubDataPropertyOf(field(), subject)
            case Kind.DATA_PROPERTY, "equivalentto:":
                return lambda: ax.EquivalentDataProperties((subject, field()))
            case Kind.DATA_PROPERTY, "disjointwith:":
                return lambda: ax.DisjointDataProperties((subject, field()))
            case Kind.DATA_PROPERTY, "domain:":
                return lambda: ax.DataPropertyDomain(subject, type())
            case Kind.DATA_PROPERTY, "range:":
                return lambda: ax.DataPropertyRange(subject, parser.data_range())
            case Kind.DATA_PROPERTY, "characteristics:":
                return lambda: self.characteristic({"functional": ax.FunctionalDataProperty}, subject)
            case Kind.ANNOTATION_PROPERTY, "subpropertyof:":
                return lambda: ax.SubAnnotationPropertyOf(subject, parser.name())
            case Kind.ANNOTATION_PROPERTY, "domain:":
                return lambda: ax.AnnotationPropertyDomain(subject, parser.name())
            case Kind.ANNOTATION_PROPERTY, "range:":
                return lambda: ax.AnnotationPropertyRange(subject, parser.name())
            case Kind.INDIVIDUAL, "types:":
                return lambda: ax.ClassAssertion(type(), subject)
            case Kind.INDIVIDUAL, "facts:":
                return lambda: self.fact(subject)
            case Kind.INDIVIDUAL, "sameas:":
                return lambda: ax.SameIndividual((subject, parser.individual()))
            case Kind.INDIVIDUAL, "differentfrom:":
                return lambda: ax.DifferentIndividuals((subject, parser.individual()))
            case Kind.DATATYPE, "equivalentto:":
                return lambda: ax.DatatypeDefinition(subject, parser.data_range())
        return None

    def free_axiom(self, keyword: str) -> Callable[[], Statement] | None:
        """The function that reads an axiom that stands outside any frame, or None if the keyword starts none."""
        parser = self.expressions
        match keyword:
            case "equivalentclasses:":
                return lambda: ax.EquivalentClasses(parser.several(parser.class_expression))
            case "disjointclasses:":
                return lambda: ax.DisjointClasses(parser.several(parser.class_expression))
            case "equivalentproperties:":
                return lambda: self.property_list(ax.EquivalentObjectProperties, ax.EquivalentDataProperties)
            case "disjointproperties:":
                return lambda: self.property_list(ax.DisjointObjectProperties, ax.DisjointDataProperties)
            case "sameindividual:":
                return lambda: ax.SameIndividual(parser.several(parser.individual))
            case "differentindividuals:":
                return lambda: ax.DifferentIndividuals(parser.several(parser.individual))
        return None

    def annotated_items(self, depth: int = 0) -> Iterator[tuple[Annotation, ...]]:
        """Stops at each item of a list for the caller to read it, and gives the annotations before the item."""
        yield self.annotations(depth)
        while self.tokens.accept(","):
            yield self.annotations(depth)

    def annotations(self, depth: int = 0) -> tuple[Annotation, ...]:
        if not self.tokens.accept("annotations:"):
            return ()
        if depth > self.expressions.max_depth:
            raise self.tokens.too_deep()
        parser, found = self.expressions, []
        for nested in self.annotated_items(depth + 1):
            property = parser.name("an annotation property")
            found.append(Annotation(property, parser.literal() if parser.at_literal() else parser.individual(), nested))
        return tuple(found)

    def characteristic(self, choices: Mapping[str, Callable[[Any], Statement]], subject: Any) -> Statement:
        if self.tokens.current.lower() not in choices:
            raise self.tokens.unexpected("a characteristic of this kind of property, such as Functional")
        return choices[self.tokens.take().lower()](subject)

    def fact(self, subject: str) -> Statement:
        parser, negative = self.expressions, self.tokens.accept("not")
        start, property = self.tokens.start, parser.property()
        if parser.is_data(property, parser.at_literal(), start):
            assert isinstance(property, str)
            make_data = ax.NegativeDataPropertyAssertion if negative else ax.DataPropertyAssertion
            return make_data(property, subject, parser.literal())
        make = ax.NegativeObjectPropertyAssertion if negative else ax.ObjectPropertyAssertion
        return make(property, subject, parser.individual())

    def key(self, subject: Any) -> Statement:
        tokens, parser = self.tokens, self.expressions
        keys: tuple[list[Any], list[Any]] = ([], [])
        while True:
            start, property = tokens.start, parser.property()
            keys[parser.is_data(property, None, start)].append(property)
            if not (tokens.accept(",") or tokens.at_name()):
                return ax.HasKey(subject, tuple(keys[0]), tuple(keys[1]))

    def property_list(self, of_objects: Callable[[Any], Statement], of_data: Callable[[Any], Statement]) -> Statement:
        parser, start = self.expressions, self.tokens.start
        properties = parser.several(parser.property)
        signs = [sign for sign in map(parser.known_as_data, properties) if sign is not None]
        data = [parser.is_data(each, signs[0] if signs else None, start) for each in properties]
        return (of_data if data[0] else of_objects)(properties)
