"""Collects what a parser finds into a Document, the same way for every syntax that is written in axioms or frames."""

import re
import sys
from collections.abc import Mapping, Sequence

from elc.base.errors import InputError, InputLimitError
from elc.base.limits import limit
from elc.owl.axioms import Annotation, AnnotationAssertion, AnnotationAxiom, Axiom, Declaration
from elc.owl.document import Annotations, Document
from elc.owl.expressions import Literal
from elc.owl.swrl import Atom, Rule
from elc.owl.vocabulary import LABEL, LANG_STRING, PLAIN_LITERAL, PREFIXES, RULE_ENABLED, STRING

Statement = Axiom | AnnotationAxiom | Declaration

# Later passes recurse over expressions, partly through C. This many levels fit into a stack of 8 MB.
DEEPEST = 2000
_FRAMES_PER_LEVEL = 12

PREDEFINED_PREFIXES = {**PREFIXES, "xml": "http://www.w3.org/XML/1998/namespace"}

LANGUAGE_TAG = r"[A-Za-z]+(?:[-_][A-Za-z0-9]+)*"
QUOTED = r'"[^"\\]*+(?:\\[\s\S][^"\\]*+)*+"'
GAP = r"\s*+(?:#[^\n]*+\s*+)*+"  # White space and comments.
FULL_IRI = r"<[^<>\n]*+>"

_TAGGED = re.compile(rf"(.*)@({LANGUAGE_TAG})?", re.DOTALL)
_ESCAPE = re.compile(r"""\\(["'\\])""")
_ANNOTATION_AXIOMS = frozenset(AnnotationAxiom.__args__)


class Malformed(Exception):
    """The cause of an InputError, raised where its place in the file is not known."""


def error_at(cause: str, file: str | None, text: str, offset: int, kind: type[InputError] = InputError) -> InputError:
    return kind(cause, file, text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))


def max_nesting() -> int:
    """The levels that an expression may have. Raises Python's recursion limit to what later passes need for them."""
    levels = min(limit("ELC_MAX_NESTING"), DEEPEST)
    if sys.getrecursionlimit() < (frames := 1000 + _FRAMES_PER_LEVEL * levels):
        sys.setrecursionlimit(frames)
    return levels


def too_deep(levels: int) -> str:
    """The cause of the InputLimitError for an expression past `max_nesting`."""
    advice = "raise ELC_MAX_NESTING to allow more" if levels < DEEPEST else "ELC_MAX_NESTING cannot allow more"
    return f"expressions are nested more than {levels} deep; {advice}"


def too_deep_at(file: str | None, text: str, offset: int) -> InputError:
    return error_at(too_deep(max_nesting()), file, text, offset, InputLimitError)


def excerpt(text: str) -> str:
    """Quotes a piece of input for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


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
