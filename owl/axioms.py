"""The axioms of OWL 2, named as in its structural specification, with fields in the order of functional syntax."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias

from elc.owl.expressions import ClassExpression, DataRange, Literal, ObjectProperty
from elc.owl.swrl import Rule


class Kind(StrEnum):
    CLASS = "class"
    OBJECT_PROPERTY = "object_property"
    DATA_PROPERTY = "data_property"
    ANNOTATION_PROPERTY = "annotation_property"
    INDIVIDUAL = "individual"
    DATATYPE = "datatype"


@dataclass(frozen=True, slots=True)
class Declaration:
    kind: Kind
    iri: str


@dataclass(frozen=True, slots=True)
class Annotation:
    property: str
    value: str | Literal
    annotations: tuple[Annotation, ...] = ()


@dataclass(frozen=True, slots=True)
class SubClassOf:
    subclass: ClassExpression
    superclass: ClassExpression


@dataclass(frozen=True, slots=True)
class EquivalentClasses:
    operands: tuple[ClassExpression, ...]


@dataclass(frozen=True, slots=True)
class DisjointClasses:
    operands: tuple[ClassExpression, ...]


@dataclass(frozen=True, slots=True)
class DisjointUnion:
    whole: str
    operands: tuple[ClassExpression, ...]


@dataclass(frozen=True, slots=True)
class HasKey:
    subject: ClassExpression
    object_properties: tuple[ObjectProperty, ...]
    data_properties: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class DatatypeDefinition:
    datatype: str
    range: DataRange


ClassAxiom: TypeAlias = SubClassOf | EquivalentClasses | DisjointClasses | DisjointUnion | HasKey | DatatypeDefinition


@dataclass(frozen=True, slots=True)
class SubObjectPropertyOf:
    """A plain sub-property is a chain of one."""

    chain: tuple[ObjectProperty, ...]
    superproperty: ObjectProperty


@dataclass(frozen=True, slots=True)
class EquivalentObjectProperties:
    operands: tuple[ObjectProperty, ...]


@dataclass(frozen=True, slots=True)
class DisjointObjectProperties:
    operands: tuple[ObjectProperty, ...]


@dataclass(frozen=True, slots=True)
class InverseObjectProperties:
    first: ObjectProperty
    second: ObjectProperty


@dataclass(frozen=True, slots=True)
class ObjectPropertyDomain:
    property: ObjectProperty
    domain: ClassExpression


@dataclass(frozen=True, slots=True)
class ObjectPropertyRange:
    property: ObjectProperty
    range: ClassExpression


@dataclass(frozen=True, slots=True)
class FunctionalObjectProperty:
    property: ObjectProperty


@dataclass(frozen=True, slots=True)
class InverseFunctionalObjectProperty:
    property: ObjectProperty


@dataclass(frozen=True, slots=True)
class ReflexiveObjectProperty:
    property: ObjectProperty


@dataclass(frozen=True, slots=True)
class IrreflexiveObjectProperty:
    property: ObjectProperty


@dataclass(frozen=True, slots=True)
class SymmetricObjectProperty:
    property: ObjectProperty


@dataclass(frozen=True, slots=True)
class AsymmetricObjectProperty:
    property: ObjectProperty


@dataclass(frozen=True, slots=True)
class TransitiveObjectProperty:
    property: ObjectProperty


@dataclass(frozen=True, slots=True)
class SubDataPropertyOf:
    subproperty: str
    superproperty: str


@dataclass(frozen=True, slots=True)
class EquivalentDataProperties:
    operands: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class DisjointDataProperties:
    operands: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class DataPropertyDomain:
    property: str
    domain: ClassExpression


@dataclass(frozen=True, slots=True)
class DataPropertyRange:
    property: str
    range: DataRange


@dataclass(frozen=True, slots=True)
class FunctionalDataProperty:
    property: str


PropertyAxiom: TypeAlias = (
    SubObjectPropertyOf
    | EquivalentObjectProperties
    | DisjointObjectProperties
    | InverseObjectProperties
    | ObjectPropertyDomain
    | ObjectPropertyRange
    | FunctionalObjectProperty
    | InverseFunctionalObjectProperty
    | ReflexiveObjectProperty
    | IrreflexiveObjectProperty
    | SymmetricObjectProperty
    | AsymmetricObjectProperty
    | TransitiveObjectProperty
    | SubDataPropertyOf
    | EquivalentDataProperties
    | DisjointDataProperties
    | DataPropertyDomain
    | DataPropertyRange
    | FunctionalDataProperty
)


@dataclass(frozen=True, slots=True)
class SameIndividual:
    individuals: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class DifferentIndividuals:
    individuals: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class ClassAssertion:
    type: ClassExpression
    individual: str


@dataclass(frozen=True, slots=True)
class ObjectPropertyAssertion:
    property: ObjectProperty
    subject: str
    object: str


@dataclass(frozen=True, slots=True)
class NegativeObjectPropertyAssertion:
    property: ObjectProperty
    subject: str
    object: str


@dataclass(frozen=True, slots=True)
class DataPropertyAssertion:
    property: str
    subject: str
    literal: Literal


@dataclass(frozen=True, slots=True)
class NegativeDataPropertyAssertion:
    property: str
    subject: str
    literal: Literal


Assertion: TypeAlias = (
    SameIndividual
    | DifferentIndividuals
    | ClassAssertion
    | ObjectPropertyAssertion
    | NegativeObjectPropertyAssertion
    | DataPropertyAssertion
    | NegativeDataPropertyAssertion
)


@dataclass(frozen=True, slots=True)
class AnnotationAssertion:
    property: str
    subject: str
    value: str | Literal


@dataclass(frozen=True, slots=True)
class SubAnnotationPropertyOf:
    subproperty: str
    superproperty: str


@dataclass(frozen=True, slots=True)
class AnnotationPropertyDomain:
    property: str
    domain: str


@dataclass(frozen=True, slots=True)
class AnnotationPropertyRange:
    property: str
    range: str


AnnotationAxiom: TypeAlias = (
    AnnotationAssertion | SubAnnotationPropertyOf | AnnotationPropertyDomain | AnnotationPropertyRange
)
Axiom: TypeAlias = ClassAxiom | PropertyAxiom | Assertion | Rule
