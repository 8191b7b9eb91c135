"""Reads one axiom in the form that `writer.py` writes."""

from typing import Any

from elc.owl import axioms as a
from elc.owl.axioms import Kind
from elc.owl.document import Document
from elc.owl.swrl import Rule
from elc.owl.syntax.manchester.expressions import RESTRICTIONS, Resolver
from elc.owl.syntax.manchester.reader import CHARACTERISTICS, FrameParser
from elc.owl.syntax.manchester.tokens import Tokens

_EXPECTED = {
    Kind.CLASS: "SubClassOf, EquivalentTo or DisjointWith",
    Kind.OBJECT_PROPERTY: "SubPropertyOf, Domain, Range, InverseOf or a restriction such as 'some'",
    Kind.DATA_PROPERTY: "SubPropertyOf, Domain, Range or a restriction such as 'some'",
    Kind.DATATYPE: "EquivalentTo",
}
_OF_CLASSES = ("subclassof", "equivalentto", "disjointwith", "disjointunionof", "haskey", "and", "or", "that")
_OF_INDIVIDUALS = ("type", "types", "sameas", "differentfrom")


def read_statement(tokens: Tokens, resolver: Resolver) -> a.Axiom:
    """Raises InputError, also if any text is left."""
    axiom: a.Axiom = _statement(FrameParser(tokens, resolver, Document()))
    if tokens.current:
        raise tokens.unexpected("the end of the statement")
    return axiom


def _statement(frames: FrameParser) -> Any:
    tokens, parser = frames.tokens, frames.expressions
    first = tokens.current.lower()
    if tokens.accept("rule:"):
        return Rule(*frames.rules.rule())
    if read := frames.free_axiom(first):
        tokens.take()
        return read()
    if first.endswith(":") and first[:-1] in CHARACTERISTICS:
        tokens.take()
        start, property = tokens.start, parser.property()
        if parser.is_data(property, None if first == "functional:" else False, start):
            return a.FunctionalDataProperty(str(property))
        return CHARACTERISTICS[first[:-1]](property)
    kind = _kind_of_subject(frames)
    subject: Any
    if kind is Kind.OBJECT_PROPERTY:
        subject, *rest = parser.several(parser.object_property, "o")
        if rest:
            tokens.expect("subpropertyof")
            return a.SubObjectPropertyOf((subject, *rest), parser.object_property())
    else:
        subject = parser.class_expression() if kind is Kind.CLASS else parser.individual()
    keyword = _keyword(tokens)
    if read := frames.section(kind, "types:" if keyword == "type" else keyword + ":", subject):
        tokens.take()
        return read()
    if kind is not Kind.INDIVIDUAL:
        raise tokens.unexpected(_EXPECTED[kind])
    if not tokens.current or keyword in _OF_CLASSES:
        raise tokens.unexpected("Type, SameAs, DifferentFrom or a property, after an individual")
    return frames.fact(subject)


def _kind_of_subject(frames: FrameParser) -> Kind:
    """One name may be of several kinds, so the word after it has a say."""
    tokens, parser = frames.tokens, frames.expressions
    start = tokens.start
    if not tokens.at_name() or tokens.current == "not":
        return Kind.CLASS
    subject = parser.property() if parser.at_inverse() else parser.individual()
    keyword = _keyword(tokens)
    tokens.seek(start)
    kinds = parser.resolver.kinds(subject) if isinstance(subject, str) else {Kind.OBJECT_PROPERTY}
    if keyword in (*RESTRICTIONS, "self") or (Kind.CLASS in kinds and keyword in _OF_CLASSES):
        return Kind.CLASS
    if keyword in _OF_INDIVIDUALS:
        return Kind.INDIVIDUAL
    order = (Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY, Kind.INDIVIDUAL, Kind.DATATYPE)
    return next((kind for kind in order if kind in kinds), Kind.CLASS)


def _keyword(tokens: Tokens) -> str:
    return tokens.current.lower().removesuffix(":")
