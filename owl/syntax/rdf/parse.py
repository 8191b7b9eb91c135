"""From the text of an RDF syntax to triples."""

import re
from collections.abc import Iterable, Iterator, Set
from contextlib import suppress
from sys import intern

import pyoxigraph
from pyoxigraph import BlankNode, NamedNode, QuadParser, RdfFormat

from elc.base.diagnostics import Diagnostic
from elc.base.errors import InputError
from elc.owl.files.detect import Syntax
from elc.owl.files.native_limits import check_json, check_turtle, contexts
from elc.owl.files.source import Source
from elc.owl.syntax.rdf import vocabulary as v
from elc.owl.syntax.rdf.legacy import without_legacy_terms
from elc.owl.syntax.rdf.triples import Node, Term, Triple, Triples, make_literal
from elc.owl.vocabulary import LABEL, OWL, RULE_ENABLED, is_reserved

_FORMATS = {Syntax.RDF_XML: RdfFormat.RDF_XML, Syntax.TURTLE: RdfFormat.TURTLE, Syntax.JSON_LD: RdfFormat.JSON_LD}
_ALWAYS_KEPT = frozenset({LABEL, RULE_ENABLED, *v.ONTOLOGY_LINKS})
_ANNOTATION_PROPERTY = OWL + "AnnotationProperty"
_N3_ONLY = re.compile(r"[{=?!]|\^[^^]|(?:is|has)\s|@(?:forAll|forSome|keywords)")


def parse_rdf(source: Source, syntax: Syntax, keep: Set[str] | None) -> Triples:
    """The triples of a file. Those of annotation properties are left out, unless in `keep` or `keep` is None."""
    parse = {Syntax.RDF_XML: _parse_xml, Syntax.JSON_LD: _parse_json}.get(syntax, _parse_turtle)
    return without_legacy_terms(parse(source, keep))


def parse_head(head: Source, syntax: Syntax) -> Triples:
    """The triples of the start of a file, as far as they can be read."""
    triples = Triples(head.name)
    with suppress(SyntaxError, ValueError, InputError):
        data = head.data
        if syntax is Syntax.RDF_XML:
            from elc.owl.files.xml import check_xml

            data = check_xml(head, whole=False) or b""
        elif syntax is Syntax.JSON_LD:
            check_json(head)
        else:
            check_turtle(head)
        parser = pyoxigraph.parse(data, _FORMATS[syntax], base_iri=head.base, lenient=True)
        triples.add(_convert(parser, triples, frozenset()))
    return without_legacy_terms(triples)


def _parse_xml(source: Source, keep: Set[str] | None) -> Triples:
    from elc.owl.files.xml import check_xml, stray_text

    if (data := check_xml(source)) is not None:
        with suppress(SyntaxError, ValueError):
            return _parse(source, data, RdfFormat.RDF_XML, keep)
    from elc.owl.syntax.rdf.graphs import parse_tolerantly

    triples = parse_tolerantly(source, "xml")
    triples.diagnostics += stray_text(source)
    return triples


def _parse_turtle(source: Source, keep: Set[str] | None) -> Triples:
    check_turtle(source)
    with suppress(SyntaxError):
        return _parse(source, source.data, RdfFormat.TURTLE, keep, lenient=False)
    try:
        _check_iris_close(source)
        return _parse(source, source.data, RdfFormat.TURTLE, keep)
    except SyntaxError as error:
        # N3 accepts many slips in Turtle, such as a full stop for a comma, so it needs a sign of its own.
        line = source.data.split(b"\n", error.lineno or 1)[(error.lineno or 1) - 1].decode()
        if not _N3_ONLY.match(line, (error.offset or 1) - 1):
            raise _located(error, source, Syntax.TURTLE) from None
    with suppress(SyntaxError):
        return _parse(source, source.data, RdfFormat.N3, keep, lenient=False)
    from elc.owl.syntax.rdf.graphs import parse_tolerantly

    return parse_tolerantly(source, "n3")


def _check_iris_close(source: Source) -> None:
    """Lenient parsing takes all up to the next `>` for an IRI, so one that is left open would swallow statements."""
    parser = pyoxigraph.parse(source.data, RdfFormat.TURTLE, base_iri=source.base, lenient=True)
    for quad in parser:
        last = quad.object.datatype if isinstance(quad.object, pyoxigraph.Literal) else quad.object
        _check_closed(source, (term.value for term in (quad.subject, quad.predicate, last) if type(term) is NamedNode))
    _check_closed(source, parser.prefixes.values())


def _check_closed(source: Source, iris: Iterable[str]) -> None:
    for iri in iris:
        if "<" in iri or "\n" in iri:
            # The start of the IRI may come from the base; from its last segment on, it is as in the file.
            rest = re.search(r"[^/#<\n]*[<\n].*", iri, re.DOTALL)
            start = source.data.find(rest[0].encode()) if rest else -1
            line = source.data.count(b"\n", 0, start) + 1 if start >= 0 else None
            raise InputError(f"not valid Turtle: an IRI lacks its closing `>`: {iri[:100]!r}", source.name, line)


def _parse_json(source: Source, keep: Set[str] | None) -> Triples:
    check_json(source)
    try:
        triples = _parse(source, _JSON_TYPES.sub(_plain_types, source.data), RdfFormat.JSON_LD, keep)
    except SyntaxError as error:
        raise _json_error(error, source) from None
    # A key that the context does not define comes out as a predicate that is no IRI.
    undefined = [key for key in triples.statements if ":" not in key]
    if not (triples.types or triples.fields or triples.skipped or len(triples.statements) > len(undefined)):
        raise InputError("this JSON holds no JSON-LD statements", source.name, 1)
    for key in undefined:
        for subject, value in triples.statements.pop(key):
            message = f"{source.name}: the JSON-LD context does not define the key {key!r}"
            triples.diagnostics.append(Diagnostic("unparsed-triple", message, triples.show(subject, key, value)))
    return triples


def _json_error(error: SyntaxError, source: Source) -> InputError:
    """pyoxigraph places the errors of JSON, but not those of JSON-LD; these are found by the value that they name."""
    text = source.text()
    if "remote context" in error.msg:
        start, iri = next(((start, iri) for start, found in contexts(text) for iri in _remote_contexts(found)), (0, ""))
        line = text.count("\n", 0, max(text.find(f'"{iri}"', start), start)) + 1
        cause = "the JSON-LD context is in another document, which elc never fetches; paste it into this file"
        return InputError(cause, source.name, line)
    if error.lineno is None:
        for word in re.findall(r"(?<=')[^']+(?=')|@\w+", error.msg)[::-1]:
            if text.count(f'"{word}"') == 1:
                error.lineno = text.count("\n", 0, text.index(f'"{word}"')) + 1
                break
    return _located(error, source, Syntax.JSON_LD)


def _remote_contexts(context: object) -> Iterator[str]:
    if isinstance(context, str):
        yield context
    elif isinstance(context, list):
        for item in context:
            yield from _remote_contexts(item)
    elif isinstance(context, dict):
        for key, value in context.items():
            if key == "@import" or isinstance(value, dict):
                yield from _remote_contexts(value.get("@context") if isinstance(value, dict) else value)


_JSON_TYPES = re.compile(rb'"@type"\s*:\s*(?:\[[^\[\]]*\]|\{[^{}]*\})')


def _plain_types(types: re.Match[bytes]) -> bytes:
    """rdflib writes a type that is a blank node as {"@id": "_:x"}, where JSON-LD allows only the string."""
    return re.sub(rb'\{(\s*)"@id"\s*:(\s*"_:[^"]*"\s*)\}', rb"\1\2", types[0])


def _located(error: SyntaxError, source: Source, syntax: Syntax) -> InputError:
    cause = re.sub(r"^Parser error (?:at|between) [^:]*: ", "", error.msg)
    if "Unexpected end" in cause:
        cause = "the file ends in the middle of a statement; it seems to be cut off"
    return InputError(f"not valid {syntax}: {cause[:300]}", source.name, error.lineno, error.offset)


def _parse(source: Source, data: bytes, format_: RdfFormat, keep: Set[str] | None, lenient: bool = True) -> Triples:
    triples = Triples(source.name)
    # Lenient parsing accepts ill-formed IRIs and language tags.
    parser = pyoxigraph.parse(data, format_, base_iri=source.base, lenient=lenient)
    triples.add(_convert(parser, triples, keep, formulas=format_ == RdfFormat.N3))
    triples.prefixes = dict(sorted({**triples.prefixes, **parser.prefixes}.items()))
    return triples


def _convert(parser: QuadParser, triples: Triples, keep: Set[str] | None, formulas: bool = False) -> Iterator[Triple]:
    blanks: dict[str, int] = {}
    predicates: dict[str, str] = {}  # The shared string of each predicate, or "" for one that is skipped.
    subject: Node
    value: Term
    for quad in parser:
        name = quad.predicate.value
        predicate = predicates.get(name)
        if predicate is None:
            predicate = predicates[name] = "" if _is_skipped(name, triples, keep) else intern(name)
            if len(predicates) == 1:
                # An XML parser forgets the namespaces at the end of their element.
                triples.prefixes = parser.prefixes
        if not predicate:
            continue
        first, third = quad.subject, quad.object
        label = first.value
        subject = blanks.setdefault(label, len(blanks)) if type(first) is BlankNode else intern(label)
        if type(third) is NamedNode:
            value = intern(third.value)
        elif type(third) is BlankNode:
            value = blanks.setdefault(third.value, len(blanks))
        elif type(third) is pyoxigraph.Literal:
            value = make_literal(third.value, third.datatype.value, third.language)
        else:
            message = f"{triples.file}: OWL has no meaning for a triple as the object of another"
            text = f"{triples.show_term(subject)} {triples.show_term(predicate)} <<( … )>>"
            triples.diagnostics.append(Diagnostic("unparsed-triple", message, text))
            continue
        if formulas and type(quad.graph_name) is BlankNode:
            raise SyntaxError("a formula quotes its triples, and only rdflib tells it from a blank node")
        yield subject, predicate, value


def _is_skipped(predicate: str, triples: Triples, keep: Set[str] | None) -> bool:
    if keep is None or predicate in keep or predicate in _ALWAYS_KEPT:
        return False
    if v.is_known_annotation(predicate) or (
        triples.has_type(predicate, _ANNOTATION_PROPERTY) and not is_reserved(predicate)
    ):
        triples.skipped.add(predicate)
        return True
    return False
