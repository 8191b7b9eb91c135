"""The OBO clauses and qualifiers that map to annotations."""

import re

from elc.owl.axioms import Annotation, AnnotationAssertion, Declaration, Kind, SubAnnotationPropertyOf
from elc.owl.document import Document
from elc.owl.expressions import Literal
from elc.owl.syntax.assembly import QUOTED, add, typed_literal
from elc.owl.syntax.obo.names import Names
from elc.owl.syntax.obo.stanzas import Clause, Qualifiers, text_of, unescape, value_of, words_of
from elc.owl.vocabulary import LABEL, OBO, OWL, RDFS, XSD

OBO_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"
TRUE = Literal("true", XSD + "boolean")

_SCOPES = {scope: f"{OBO_IN_OWL}has{scope.title()}Synonym" for scope in ("EXACT", "NARROW", "BROAD", "RELATED")}
_SYNONYM_TAGS = {"synonym": "RELATED"} | {f"{scope.lower()}_synonym": scope for scope in _SCOPES}
_XREF_TAGS = ("xref", "xref_analog", "xref_unk")
_BOOLEAN_TAGS = ("is_obsolete", "is_anonymous", "builtin", "is_cyclic", "is_metadata_tag", "is_class_level")

# Tags of any stanza that have no bearing on logic, labels or declarations. The commonest come first, for speed.
DESCRIPTIVE_TAGS = (
    *("synonym", "xref", "def", "namespace", "property_value", "subset", "created_by", "creation_date", "comment"),
    *("is_obsolete", "consider", "replaced_by", "use_term", "is_anonymous", "builtin", "is_cyclic"),
    *("exact_synonym", "narrow_synonym", "broad_synonym", "related_synonym", "xref_analog", "xref_unk"),
)

_PROPERTIES = {
    "name": LABEL,
    "comment": RDFS + "comment",
    "remark": RDFS + "comment",
    "is_obsolete": OWL + "deprecated",
    "def": OBO + "IAO_0000115",
    "expand_expression_to": OBO + "IAO_0000424",
    "expand_assertion_to": OBO + "IAO_0000425",
    "is_anti_symmetric": OBO + "IAO_0000427",
    "replaced_by": OBO + "IAO_0100001",
    "alt_id": OBO_IN_OWL + "hasAlternativeId",
    "format-version": OBO_IN_OWL + "hasOBOFormatVersion",
    "namespace": OBO_IN_OWL + "hasOBONamespace",
    "namespace-id-rule": OBO_IN_OWL + "NamespaceIdRule",
    "subset": OBO_IN_OWL + "inSubset",
    "subsetdef": OBO_IN_OWL + "SubsetProperty",
    "synonymtypedef": OBO_IN_OWL + "SynonymTypeProperty",
} | dict.fromkeys(_XREF_TAGS, OBO_IN_OWL + "hasDbXref")

_LOGICAL_QUALIFIERS = frozenset(
    {"cardinality", "minCardinality", "maxCardinality", "all_some", "all_only", "gci_relation", "gci_filler"}
)
_QUOTED_VALUE = re.compile(rf"({QUOTED})([^\[]*)(?:\[(.*)\])?")
_LISTED_XREF = re.compile(rf'((?:[^\s,"\\]|\\.)(?:[^,"\\]|\\.)*)(?:{QUOTED})?')


def tag_property(tag: str, names: Names) -> str:
    return _PROPERTIES.get(tag) or (names[tag] if ":" in tag else OBO_IN_OWL + tag)


def qualifier_annotations(qualifiers: Qualifiers, names: Names) -> list[Annotation]:
    return [
        Annotation(tag_property(key, names), Literal(text))
        for key, text in qualifiers
        if key not in _LOGICAL_QUALIFIERS
    ]


def annotation_of(clause: Clause, names: Names) -> Annotation:
    """A value that does not have the form of its tag is kept whole, as a string."""
    tag = clause[0]
    value, qualifiers = value_of(clause)
    notes = qualifier_annotations(qualifiers, names)
    property = tag_property(tag, names)
    result: str | Literal = Literal(unescape(value))
    if tag in _SYNONYM_TAGS or tag in ("def", "expand_expression_to", "expand_assertion_to"):
        modifiers: list[str] = []
        if quoted := _QUOTED_VALUE.fullmatch(value):
            result, modifiers = Literal(text_of(quoted[1])), quoted[2].split()
            for xref in _LISTED_XREF.findall(quoted[3] or ""):
                notes.append(Annotation(_PROPERTIES["xref"], Literal(unescape(xref.strip()))))
        if tag in _SYNONYM_TAGS:
            property = _SCOPES[modifiers.pop(0) if modifiers and modifiers[0] in _SCOPES else _SYNONYM_TAGS[tag]]
            notes += [Annotation(OBO_IN_OWL + "hasSynonymType", names[type]) for type in modifiers]
    elif tag in _XREF_TAGS:
        if described := re.fullmatch(rf"(.*?\S)\s+({QUOTED})", value):
            result = Literal(unescape(described[1]))
            notes.append(Annotation(LABEL, Literal(text_of(described[2]))))
    elif tag == "subset":
        result = names[value]
    elif tag in ("property_value", "relationship") and len(words := words_of(value)) in (2, 3):
        property = names.relation(text_of(words[0]))
        if len(words) == 3:
            result = typed_literal(text_of(words[1]), names[words[2]])
        else:
            result = Literal(text_of(words[1])) if words[1][0] == '"' else names[unescape(words[1])]
    elif (tag in _BOOLEAN_TAGS or tag.startswith("is_")) and value in ("true", "false"):
        result = Literal(value, TRUE.datatype)
    return Annotation(property, result, tuple(notes))


def annotate(document: Document, subject: str, clause: Clause, names: Names) -> None:
    annotation = annotation_of(clause, names)
    add(document, AnnotationAssertion(annotation.property, subject, annotation.value), annotation.annotations)


def retire(document: Document, alternative: str, current: str) -> None:
    """Marks an alternative id as merged into the current one."""
    add(document, AnnotationAssertion(_PROPERTIES["is_obsolete"], alternative, TRUE))
    add(document, AnnotationAssertion(_PROPERTIES["replaced_by"], alternative, current))
    add(document, AnnotationAssertion(OBO + "IAO_0000231", alternative, OBO + "IAO_0000227"))


def define_in_header(document: Document, clause: Clause, names: Names) -> None:
    """Takes a `subsetdef` or a `synonymtypedef`."""
    tag = clause[0]
    id, description, scope = [*map(text_of, words_of(value_of(clause)[0])), "", "", ""][:3]
    if not id:
        return
    add(document, Declaration(Kind.ANNOTATION_PROPERTY, names[id]))
    add(document, SubAnnotationPropertyOf(names[id], _PROPERTIES[tag]))
    property = _PROPERTIES["comment" if tag == "subsetdef" else "name"]
    add(document, AnnotationAssertion(property, names[id], Literal(description)))
    if scope in _SCOPES:
        add(document, AnnotationAssertion(OBO_IN_OWL + "hasScope", names[id], _SCOPES[scope]))
