"""Writes axioms, rules and expressions in Manchester syntax, one to a line, as Protégé shows them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from elc.owl import axioms as a
from elc.owl import expressions as e
from elc.owl import swrl
from elc.owl.names import local_name
from elc.owl.render import Node, full_iri, functional
from elc.owl.syntax.manchester.expressions import BARE_LITERAL, FACETS, RESTRICTIONS
from elc.owl.vocabulary import NOTHING, PREFIXES, THING

_QUANTIFIERS = {constructor: word for word, constructors in RESTRICTIONS.items() for constructor in constructors}
_FACET_WORDS = {iri: word for word, iri in FACETS.items()}
# Axioms that are written as their two fields, with a keyword between them.
_INFIXES: dict[type, str] = {
    a.SubClassOf: "SubClassOf",
    a.DisjointUnion: "DisjointUnionOf",
    a.DatatypeDefinition: "EquivalentTo",
    a.SubDataPropertyOf: "SubPropertyOf",
    a.InverseObjectProperties: "InverseOf",
    a.ObjectPropertyDomain: "Domain",
    a.DataPropertyDomain: "Domain",
    a.ObjectPropertyRange: "Range",
    a.DataPropertyRange: "Range",
}
# Axioms about a list: the keyword between two members, and the one before any other number.
_LISTS: dict[type, tuple[str, str]] = {
    a.EquivalentClasses: ("EquivalentTo", "EquivalentClasses"),
    a.DisjointClasses: ("DisjointWith", "DisjointClasses"),
    a.EquivalentObjectProperties: ("EquivalentTo", "EquivalentProperties"),
    a.EquivalentDataProperties: ("EquivalentTo", "EquivalentProperties"),
    a.DisjointObjectProperties: ("DisjointWith", "DisjointProperties"),
    a.DisjointDataProperties: ("DisjointWith", "DisjointProperties"),
    a.SameIndividual: ("SameAs", "SameIndividual"),
    a.DifferentIndividuals: ("DifferentFrom", "DifferentIndividuals"),
}
_KEYWORDS = frozenset({"and", "or", "not", "that", "inverse", "self", "o", "true", "false", *RESTRICTIONS})


def reserved_name(iri: str) -> str:
    """A short name for the vocabulary of OWL, XSD and SWRL, and else the full IRI."""
    if iri in (THING, NOTHING):
        return local_name(iri)
    prefixed = (f"{prefix}:{iri[len(space) :]}" for prefix, space in PREFIXES.items() if iri.startswith(space))
    return next(prefixed, full_iri(iri))


def short_names(entities: Iterable[tuple[str, str, str | None]]) -> Callable[[str], str]:
    """Names each of these (IRI, local name, label) by its label, or else by what is shortest and means it alone.

    >>> short_names([("urn:x#A", "A", "Dal fry")])("urn:x#A")
    "'Dal fry'"
    """
    known = {iri: (name, label) for iri, name, label in entities}
    names = Counter([*(name for name, _ in known.values()), "Thing", "Nothing"])
    labels = Counter(label for _, label in known.values())

    def short(iri: str) -> str:
        if iri not in known:
            return reserved_name(iri)
        name, label = known[iri]
        if label and label != name and labels[label] == 1 and label.isprintable():
            return _quoted(label)
        if names[name] > 1 or not name.isprintable():
            return full_iri(iri)
        if re.fullmatch(r"[^\W\d][\w.:-]*(?<!:)", name) and name.lower() not in _KEYWORDS:
            return name
        return _quoted(name) if labels[name] == (label == name) else full_iri(iri)

    return short


def _quoted(label: str) -> str:
    return "'" + label.replace("\\", "\\\\").replace("'", "\\'") + "'"


def manchester(node: Node, name: Callable[[str], str] = reserved_name) -> str:
    """`name` gives the whole text of an IRI. Annotations and declarations have no such form.

    >>> manchester(a.SubClassOf("A", e.ObjectAllValuesFrom("r", e.ObjectUnionOf(("B", "C")))), str)
    'A SubClassOf r only (B or C)'
    """

    def listed(parts: Iterable[Any], separator: str = ", ") -> str:
        return separator.join(map(write, parts))

    def operand(part: Any) -> str:
        is_closed = isinstance(part, str | e.Literal | e.ObjectOneOf | e.DataOneOf | e.DatatypeRestriction)
        return write(part) if is_closed else f"({write(part)})"

    def write(part: Any) -> str:
        match part:
            case str():
                return part if e.is_anonymous(part) else name(part)
            case tuple():
                return listed(part)
            case e.Literal(lexical, datatype):
                bare = BARE_LITERAL.fullmatch(lexical)
                is_bare = bare and bare.lastgroup != "float" and datatype == f"{PREFIXES['xsd']}{bare.lastgroup}"
                return lexical if is_bare else functional(part, name)
            case e.ObjectInverseOf(property):
                return f"inverse ({name(property)})"
            case e.ObjectIntersectionOf(operands) | e.DataIntersectionOf(operands):
                return " and ".join(map(operand, operands)) or "Thing"
            case e.ObjectUnionOf(operands) | e.DataUnionOf(operands):
                return " or ".join(map(operand, operands)) or "Nothing"
            case e.ObjectComplementOf(inner) | e.DataComplementOf(inner):
                return f"not {operand(inner)}"
            case e.ObjectOneOf(members) | e.DataOneOf(members):
                return "{" + listed(members) + "}"
            case e.DatatypeRestriction(datatype, facets):
                limits = (f"{_FACET_WORDS.get(facet) or name(facet)} {write(value)}" for facet, value in facets)
                return f"{name(datatype)}[{', '.join(limits)}]"
            case e.ObjectHasSelf(role):
                return f"{write(role)} Self"
            case a.SubObjectPropertyOf(chain, result):
                return f"{listed(chain, ' o ')} SubPropertyOf {write(result)}"
            case a.HasKey(subject, roles, fields):
                return f"{write(subject)} HasKey {listed((*roles, *fields))}"
            case a.ClassAssertion(concept, individual):
                return f"{write(individual)} Type {write(concept)}"
            case a.ObjectPropertyAssertion(role, subject, target) | a.DataPropertyAssertion(role, subject, target):
                return listed((subject, role, target), " ")
            case a.NegativeObjectPropertyAssertion(role, subject, target) | a.NegativeDataPropertyAssertion(
                role, subject, target
            ):
                return f"{write(subject)} not {write(role)} {write(target)}"
            case swrl.Rule(body, head):
                return f"Rule: {listed(body)} -> {listed(head)}".rstrip()
            case swrl.Variable(iri):
                return "?" + local_name(iri)
            case swrl.ClassAtom(predicate, argument) | swrl.DataRangeAtom(predicate, argument):
                return f"{operand(predicate)}({write(argument)})"
            case swrl.ObjectPropertyAtom(role, subject, target) | swrl.DataPropertyAtom(role, subject, target):
                return f"{write(role)}({listed((subject, target))})"
            case swrl.SameIndividualAtom(first, second):
                return f"SameAs({listed((first, second))})"
            case swrl.DifferentIndividualsAtom(first, second):
                return f"DifferentFrom({listed((first, second))})"
            case swrl.BuiltInAtom(builtin, arguments):
                return f"{name(builtin)}({listed(arguments)})"
        kind, values = type(part), [getattr(part, field) for field in part.__match_args__]
        if kind in _QUANTIFIERS:
            *number, role, filler = values
            return " ".join([write(role), _QUANTIFIERS[kind], *map(str, number), operand(filler)])
        if kind in _INFIXES:
            return listed(values, f" {_INFIXES[kind]} ")
        if kind in _LISTS:
            between, before = _LISTS[kind]
            return listed(values[0], f" {between} ") if len(values[0]) == 2 else f"{before}: {listed(values[0])}"
        if characteristic := re.fullmatch(r"(\w+)(Object|Data)Property", kind.__name__):
            return f"{characteristic[1]}: {write(values[0])}"
        raise TypeError(f"{kind.__name__} has no form in one line of Manchester syntax")

    return write(node)
