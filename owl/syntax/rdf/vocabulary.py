"""The IRIs with which RDF spells out OWL and SWRL."""

from elc.owl.axioms import Kind
from elc.owl.vocabulary import (
    BUILT_IN_ANNOTATIONS,
    LANG_STRING,
    LITERAL,
    OBO,
    ONTOLOGY_ANNOTATIONS,
    OWL,
    PLAIN_LITERAL,
    RDF,
    RDFS,
    SWRL,
    SWRLA,
    XSD,
)

TYPE = RDF + "type"
FIRST = RDF + "first"
REST = RDF + "rest"
NIL = RDF + "nil"
RESOURCE = RDFS + "Resource"

ONTOLOGY = OWL + "Ontology"
IMPORTS = OWL + "imports"
VERSION_IRI = OWL + "versionIRI"
ONTOLOGY_LINKS = (IMPORTS, VERSION_IRI, *ONTOLOGY_ANNOTATIONS)

INTERSECTION_OF = OWL + "intersectionOf"
UNION_OF = OWL + "unionOf"
COMPLEMENT_OF = OWL + "complementOf"
ONE_OF = OWL + "oneOf"
BOOLEANS = frozenset({INTERSECTION_OF, UNION_OF, COMPLEMENT_OF, ONE_OF})

ON_PROPERTY = OWL + "onProperty"
ON_PROPERTIES = OWL + "onProperties"
ON_CLASS = OWL + "onClass"
ON_DATA_RANGE = OWL + "onDataRange"
SOME_VALUES_FROM = OWL + "someValuesFrom"
ALL_VALUES_FROM = OWL + "allValuesFrom"
HAS_VALUE = OWL + "hasValue"
HAS_SELF = OWL + "hasSelf"
MIN, MAX, EXACT = OWL + "minCardinality", OWL + "maxCardinality", OWL + "cardinality"
QUALIFIED = {
    OWL + "minQualifiedCardinality": MIN,
    OWL + "maxQualifiedCardinality": MAX,
    OWL + "qualifiedCardinality": EXACT,
}
RESTRICTIONS = frozenset({SOME_VALUES_FROM, ALL_VALUES_FROM, HAS_VALUE, HAS_SELF, MIN, MAX, EXACT, *QUALIFIED})

ON_DATATYPE = OWL + "onDatatype"
WITH_RESTRICTIONS = OWL + "withRestrictions"
DATATYPE_COMPLEMENT_OF = OWL + "datatypeComplementOf"
_XSD_FACETS = "length minLength maxLength pattern minInclusive minExclusive maxInclusive maxExclusive totalDigits"
FACETS = frozenset({*(XSD + name for name in _XSD_FACETS.split()), XSD + "fractionDigits", RDF + "langRange"})

SUBCLASS_OF = RDFS + "subClassOf"
EQUIVALENT_CLASS = OWL + "equivalentClass"
DISJOINT_WITH = OWL + "disjointWith"
DISJOINT_UNION_OF = OWL + "disjointUnionOf"
HAS_KEY = OWL + "hasKey"
SUBPROPERTY_OF = RDFS + "subPropertyOf"
EQUIVALENT_PROPERTY = OWL + "equivalentProperty"
PROPERTY_DISJOINT_WITH = OWL + "propertyDisjointWith"
PROPERTY_CHAIN_AXIOM = OWL + "propertyChainAxiom"
DRAFT_PROPERTY_CHAIN = OWL + "propertyChain"
INVERSE_OF = OWL + "inverseOf"
DOMAIN = RDFS + "domain"
RANGE = RDFS + "range"
SAME_AS = OWL + "sameAs"
DIFFERENT_FROM = OWL + "differentFrom"
FUNCTIONAL = OWL + "FunctionalProperty"
PROPERTY = RDF + "Property"
OBJECT_CHARACTERISTICS = tuple(
    f"{OWL}{name}Property"
    for name in ("InverseFunctional", "Reflexive", "Irreflexive", "Symmetric", "Asymmetric", "Transitive")
)

ALL_DISJOINT_CLASSES = OWL + "AllDisjointClasses"
ALL_DISJOINT_PROPERTIES = OWL + "AllDisjointProperties"
ALL_DIFFERENT = OWL + "AllDifferent"
MEMBERS = OWL + "members"
DISTINCT_MEMBERS = OWL + "distinctMembers"
NEGATIVE_ASSERTION = OWL + "NegativePropertyAssertion"
SOURCE_INDIVIDUAL = OWL + "sourceIndividual"
ASSERTION_PROPERTY = OWL + "assertionProperty"
TARGET_INDIVIDUAL = OWL + "targetIndividual"
TARGET_VALUE = OWL + "targetValue"

AXIOM = OWL + "Axiom"
ANNOTATION = OWL + "Annotation"
REIFICATION = (OWL + "annotatedSource", OWL + "annotatedProperty", OWL + "annotatedTarget")
STATEMENT = RDF + "Statement"
RDF_REIFICATION = (RDF + "subject", RDF + "predicate", RDF + "object")

IMP = SWRL + "Imp"
VARIABLE = SWRL + "Variable"
BODY = SWRL + "body"
HEAD = SWRL + "head"
CLASS_PREDICATE = SWRL + "classPredicate"
PROPERTY_PREDICATE = SWRL + "propertyPredicate"
DATA_RANGE = SWRL + "dataRange"
BUILTIN = SWRL + "builtin"
ARGUMENT1 = SWRL + "argument1"
ARGUMENT2 = SWRL + "argument2"
ARGUMENTS = SWRL + "arguments"
OBJECT_ATOM = SWRL + "IndividualPropertyAtom"
DATA_ATOM = SWRL + "DatavaluedPropertyAtom"
SAME_ATOM = SWRL + "SameIndividualAtom"
DIFFERENT_ATOM = SWRL + "DifferentIndividualsAtom"
ATOMS = (
    OBJECT_ATOM,
    DATA_ATOM,
    SAME_ATOM,
    DIFFERENT_ATOM,
    SWRL + "ClassAtom",
    SWRL + "DataRangeAtom",
    SWRL + "BuiltinAtom",
)

FIELDS = frozenset().union(
    (FIRST, REST, ON_PROPERTY, ON_PROPERTIES, ON_CLASS, ON_DATA_RANGE, DRAFT_PROPERTY_CHAIN),
    (ON_DATATYPE, WITH_RESTRICTIONS, DATATYPE_COMPLEMENT_OF, MEMBERS, DISTINCT_MEMBERS),
    (SOURCE_INDIVIDUAL, ASSERTION_PROPERTY, TARGET_INDIVIDUAL, TARGET_VALUE),
    (BODY, HEAD, CLASS_PREDICATE, PROPERTY_PREDICATE, DATA_RANGE, BUILTIN, ARGUMENT1, ARGUMENT2, ARGUMENTS),
    RESTRICTIONS,
    FACETS,
    REIFICATION,
    RDF_REIFICATION,
)

DATATYPE_TYPES = (RDFS + "Datatype", OWL + "DataRange")
DECLARATIONS = {
    OWL + "Class": Kind.CLASS,
    RDFS + "Class": Kind.CLASS,
    OWL + "Restriction": Kind.CLASS,
    OWL + "DeprecatedClass": Kind.CLASS,
    OWL + "ObjectProperty": Kind.OBJECT_PROPERTY,
    OWL + "DatatypeProperty": Kind.DATA_PROPERTY,
    OWL + "AnnotationProperty": Kind.ANNOTATION_PROPERTY,
    OWL + "OntologyProperty": Kind.ANNOTATION_PROPERTY,
    OWL + "NamedIndividual": Kind.INDIVIDUAL,
    **dict.fromkeys(DATATYPE_TYPES, Kind.DATATYPE),
}
DEPRECATED_TYPES = (OWL + "DeprecatedClass", OWL + "DeprecatedProperty")
# These types only repeat what the other triples of a node say.
MARKER_TYPES = frozenset().union(
    (ONTOLOGY, PROPERTY, RDF + "List", AXIOM, ANNOTATION, STATEMENT, VARIABLE, SWRL + "AtomList", SWRL + "Builtin"),
    (SWRL + "Atom", *ATOMS, *DEPRECATED_TYPES),
)

_DATATYPES = frozenset(
    {
        LITERAL,
        PLAIN_LITERAL,
        LANG_STRING,
        RDF + "XMLLiteral",
        RDF + "HTML",
        RDF + "JSON",
        OWL + "real",
        OWL + "rational",
    }
)
_SKOS = "http://www.w3.org/2004/02/skos/core#"
_SKOS_NOTES = "prefLabel altLabel hiddenLabel note changeNote definition editorialNote example historyNote scopeNote"
DEPRECATED = OWL + "deprecated"
_KNOWN_ANNOTATIONS = BUILT_IN_ANNOTATIONS | {_SKOS + name for name in _SKOS_NOTES.split()}
_ANNOTATION_NAMESPACES = (
    "http://purl.org/dc/elements/1.1/",
    "http://purl.org/dc/terms/",
    "http://www.geneontology.org/formats/oboInOwl#",
    "http://purl.org/vocab/vann/",
    "http://creativecommons.org/ns#",
    "http://www.w3.org/2003/06/sw-vocab-status/ns#",
    "http://protege.stanford.edu/plugins/owl/protege#",
    SWRLA,
    OBO + "OMO_",
)
# IAO also has relations such as "is about", so only the blocks of its numbers that hold metadata count.
_IAO_ANNOTATIONS = tuple(
    OBO + "IAO_" + start
    for start in ("000011", "0000231", "0000232", "0000233", "0000412", "000042", "00006", "0100001")
)


def is_built_in_datatype(iri: str) -> bool:
    return iri.startswith(XSD) or iri in _DATATYPES


def is_known_annotation(iri: str) -> bool:
    return iri in _KNOWN_ANNOTATIONS or iri.startswith(_ANNOTATION_NAMESPACES) or iri.startswith(_IAO_ANNOTATIONS)
