"""Collects what a parser finds into a Document, the same way for every syntax that is written in axioms or frames."""

import re
from collections.abc import Mapping, Sequence

from elc.owl.axioms import Annotation, AnnotationAssertion, AnnotationAxiom, Axiom, Declaration
from elc.owl.document import Annotations, Document
from elc.owl.expressions import Literal
from elc.owl.files.faults import Malformed, excerpt
from elc.owl.swrl import Atom, Rule
from elc.owl.vocabulary import LABEL, LANG_STRING, PLAIN_LITERAL, PREFIXES, RULE_ENABLED, STRING

Statement = Axiom | AnnotationAxiom | Declaration

PREDEFINED_PREFIXES = {**PREFIXES, "xml": "http://www.w3.org/XML/1998/namespace"}

LANGUAGE_TAG = r"[A-Za-z]+(?:[-_][A-Za-z0-9]+)*"
QUOTED = r'"[^"\\]*+(?:\\[\s\S][^"\\]*+)*+"'
GAP = r"\s*+(?:#[^\n]*+\s*+)*+"  # White space and comments.
FULL_IRI = r"<[^<>\n]*+>"

_TAGGED = re.compile(rf"(.*)@({LANGUAGE_TAG})?", re.DOTALL)
_ESCAPE = re.compile(r"""\\(["'\\])""")
_ANNOTATION_AXIOMS = frozenset(AnnotationAxiom.__args__)


def new_document(annotations: bool) -> Document:
    return Document(annotations=Annotations() if annotations else None)


def add(document: Document, statement: Statement, annotations: Sequence[Annotation] = ()) -> None:
    kept = document.annotations
    if type(statement) is Declaration:
        document.declared[statement.kind].add(statement.iri)
    elif type(statement) not in _ANNOTATION_AXIOMS:
        document.axioms.append(statement)  # type: ignore[arg-type]
    else:
        match statement:
            case AnnotationAssertion(property, subject, Literal() as label) if property == LABEL:
                document.labels.setdefault(subject, []).append(label)
        if kept is not None:
            kept.axioms.append(statement)  # type: ignore[arg-type]
    if annotations and kept is not None:
        kept.of_axiom[statement] = tuple(dict.fromkeys((*kept.of_axiom.get(statement, ()), *annotations)))


def annotate_ontology(document: Document, annotation: Annotation) -> None:
    if document.annotations is not None:
        document.annotations.of_ontology.append(annotation)


def expand(name: str, prefixes: Mapping[str, str]) -> str:
    """The IRI of `prefix:local`. A name without a colon has the default prefix."""
    prefix, local = name.split(":", 1) if ":" in name else ("", name)
    if prefix not in prefixes:
        raise Malformed(f"the prefix {excerpt(prefix + ':')} of {excerpt(name)} is not declared")
    return prefixes[prefix] + (re.sub(r"\\(.)", r"\1", local) if "\\" in local else local)


def unquote(quoted: str) -> str:
    """A backslash before anything but a quote or a backslash stands for itself."""
    inner = quoted[1:-1]
    return _ESCAPE.sub(r"\1", inner) if "\\" in inner else inner


def tagged_literal(lexical: str, language: str) -> Literal:
    return Literal(lexical, LANG_STRING, language.lower()) if language else Literal(lexical)


def typed_literal(lexical: str, datatype: str) -> Literal:
    if datatype == PLAIN_LITERAL and (tagged := _TAGGED.fullmatch(lexical)):
        return tagged_literal(tagged[1], tagged[2] or "")
    return Literal(lexical, STRING if datatype in (PLAIN_LITERAL, LANG_STRING) else datatype)


def cardinality(digits: str) -> int:
    digits = digits.strip().removeprefix("+")
    if not (digits.isascii() and digits.isdigit() and len(digits) <= 100):
        raise Malformed(f"a cardinality must be a whole number of at most 100 digits, not {excerpt(digits)}")
    return int(digits)


def annotated_rule(body: Sequence[Atom], head: Sequence[Atom], annotations: Sequence[Annotation], iri: str) -> Rule:
    texts = [(each.property, each.value.lexical) for each in annotations if isinstance(each.value, Literal)]
    labels = [text for property, text in texts if property == LABEL and text]
    disabled = any(property == RULE_ENABLED and text.strip().lower() in ("false", "0") for property, text in texts)
    return Rule(tuple(body), tuple(head), labels[0] if labels else re.split("[#/:]", iri)[-1], not disabled)
