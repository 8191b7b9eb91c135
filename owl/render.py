"""Writes the OWL model in functional syntax."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeAlias

from elc.owl.axioms import Annotation, AnnotationAxiom, Axiom, Declaration, HasKey, Kind, SubObjectPropertyOf
from elc.owl.expressions import ClassExpression, DataRange, Literal, ObjectProperty, is_anonymous
from elc.owl.swrl import Atom, Rule, Variable
from elc.owl.vocabulary import LABEL, RULE_ENABLED, STRING, XSD

Node: TypeAlias = (
    Axiom
    | AnnotationAxiom
    | Declaration
    | Annotation
    | ClassExpression
    | DataRange
    | ObjectProperty
    | Literal
    | Atom
    | Variable
)

_ENTITIES = {
    Kind.CLASS: "Class",
    Kind.OBJECT_PROPERTY: "ObjectProperty",
    Kind.DATA_PROPERTY: "DataProperty",
    Kind.ANNOTATION_PROPERTY: "AnnotationProperty",
    Kind.INDIVIDUAL: "NamedIndividual",
    Kind.DATATYPE: "Datatype",
}


def full_iri(iri: str) -> str:
    # Functional syntax has no escape for these, and no well-formed IRI holds them.
    return "<" + iri.replace("<", "%3C").replace(">", "%3E").replace("\n", "%0A") + ">"


def functional(node: Node, name: Callable[[str], str] = full_iri) -> str:
    """`name` gives the whole text of an IRI, with any angle brackets.

    >>> functional(SubObjectPropertyOf(("p", "q"), "r"))
    'SubObjectPropertyOf(ObjectPropertyChain(<p> <q>) <r>)'
    """

    def call(constructor: str, *arguments: Any) -> str:
        return f"{constructor}({' '.join(filter(None, map(write, arguments)))})"

    def write(part: Any) -> str:
        match part:
            case str():
                return part if is_anonymous(part) else name(part)
            case int():
                return str(part)
            case tuple():
                return " ".join(map(write, part))
            case Literal(lexical, datatype, language):
                quoted = '"' + lexical.replace("\\", "\\\\").replace('"', '\\"') + '"'
                if language:
                    return f"{quoted}@{language}"
                return quoted if datatype == STRING else f"{quoted}^^{name(datatype)}"
            case Declaration(kind, iri):
                return f"Declaration({call(_ENTITIES[kind], iri)})"
            case Annotation(property, value, annotations):
                return call("Annotation", annotations, property, value)
            case SubObjectPropertyOf(chain, superproperty) if len(chain) != 1:
                return f"SubObjectPropertyOf({call('ObjectPropertyChain', chain)} {write(superproperty)})"
            case HasKey(subject, object_properties, data_properties):
                return f"HasKey({write(subject)} ({write(object_properties)}) ({write(data_properties)}))"
            case Rule(body, head):
                notes = "".join(write(annotation) + " " for annotation in rule_annotations(part))
                return f"DLSafeRule({notes}Body({write(body)}) Head({write(head)}))"
        # A plain loop keeps the stack shallow. Only the filler of a cardinality has a default, which goes unwritten.
        arguments = []
        for field in fields(part):
            if (argument := getattr(part, field.name)) not in (field.default, ()):
                arguments.append(write(argument))
        return f"{type(part).__name__}({' '.join(arguments)})"

    return write(node)


def rule_annotations(rule: Rule) -> list[Annotation]:
    label = [Annotation(LABEL, Literal(rule.name))] if rule.name else []
    return label if rule.enabled else [*label, Annotation(RULE_ENABLED, Literal("false", XSD + "boolean"))]
