"""Writes a document in Turtle."""

import re
from collections.abc import Iterator

from elc.owl.expressions import Literal
from elc.owl.syntax.outline import Outline
from elc.owl.syntax.prefixes import namer
from elc.owl.syntax.rdf.vocabulary import TYPE
from elc.owl.syntax.rdf.writer.axioms import stanzas
from elc.owl.syntax.rdf.writer.nesting import Description, Value, absolute, labeller, nested
from elc.owl.vocabulary import STRING

_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_IN_STRING = re.compile(r'[\x00-\x1f"\\]')
_SHORT = {"\n": r"\n", "\r": r"\r", "\t": r"\t", '"': r"\"", "\\": r"\\"}
_INDENT = "    "


def write_turtle(outline: Outline) -> Iterator[str]:
    name, label = namer(outline.prefixes, _full_iri), labeller()

    def predicates(description: Description, margin: str) -> str:
        pairs = [f"{'a' if key == TYPE else name(key)} {write(value, margin)}" for key, value in description.pairs]
        return f" ;\n{margin}".join(pairs)

    def write(value: Value, margin: str) -> str:
        match value:
            case str() | int():
                return f"_:{blank}" if (blank := label(value)) else name(str(value))
            case Literal(lexical, datatype, language):
                quoted = '"' + _IN_STRING.sub(lambda found: _SHORT.get(found[0]) or _escape(found), lexical) + '"'
                if language:
                    return f"{quoted}@{language.replace('_', '-')}"
                return quoted if datatype == STRING else f"{quoted}^^{name(datatype)}"
            case Description():
                return f"[\n{margin}{_INDENT}{predicates(value, margin + _INDENT)}\n{margin}]"
        return f"( {' '.join([write(member, margin) for member in value])} )"

    yield from (f"@prefix {prefix}: {_full_iri(namespace)} .\n" for prefix, namespace in outline.prefixes.items())
    for _, triples in stanzas(outline):
        for description in nested(triples, literals_in_lists=True):
            subject = "[]" if description.subject is None else write(description.subject, "")
            yield f"\n{subject} {predicates(description, _INDENT)} .\n"


def _escape(found: re.Match[str]) -> str:
    return f"\\u{ord(found[0]):04X}"


def _full_iri(iri: str) -> str:
    return f"<{_IN_IRI.sub(_escape, absolute(iri))}>"
