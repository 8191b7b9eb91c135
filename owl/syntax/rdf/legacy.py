"""Rewrites the terms of the drafts of OWL 1.1 and OWL 2, which published files still use, to those of OWL 2."""

from collections.abc import Iterator, Mapping

from elc.base.diagnostics import Diagnostic, Severity
from elc.owl.expressions import Literal
from elc.owl.syntax.rdf import vocabulary as v
from elc.owl.syntax.rdf.triples import Term, Triple, Triples
from elc.owl.vocabulary import OWL, RDFS, XSD

_NAMESPACES = (OWL, "http://www.w3.org/2006/12/owl11#", "http://www.w3.org/2006/12/owl2#")
_SELF_RESTRICTION = OWL + "SelfRestriction"

# By local name. The synonyms are the OWL API's, so that a file means here what it means in Protégé.
_RENAMED = {
    # The draft defined it as asymmetry, and OWL 2 corrected the name.
    "AntisymmetricProperty": OWL + "AsymmetricProperty",
    # The OWL API takes this slip for a class of the datatypes so typed. A declaration is what was meant.
    "Datatype": RDFS + "Datatype",
    "dataComplementOf": v.DATATYPE_COMPLEMENT_OF,
    **dict.fromkeys(("valuesFrom", "cardinalityType"), v.ON_CLASS),
    **dict.fromkeys(("ObjectRestriction", "DataRestriction"), OWL + "Restriction"),
    **dict(zip(("subject", "predicate", "object"), v.REIFICATION, strict=True)),
    **{facet.partition("#")[2]: facet for facet in v.FACETS},
    **{
        pattern.format(Kind=kind, kind=kind.lower()): term
        for kind in ("Object", "Data")
        for pattern, term in {
            "Functional{Kind}Property": v.FUNCTIONAL,
            "Negative{Kind}PropertyAssertion": v.NEGATIVE_ASSERTION,
            "sub{Kind}PropertyOf": v.SUBPROPERTY_OF,
            "equivalent{Kind}Property": v.EQUIVALENT_PROPERTY,
            "disjoint{Kind}Properties": v.PROPERTY_DISJOINT_WITH,
            "{kind}PropertyDomain": v.DOMAIN,
            "{kind}PropertyRange": v.RANGE,
        }.items()
    },
}
# The drafts spelt a negative assertion like a reified triple.
_NEGATED = {
    key: role
    for keys in (v.REIFICATION, v.RDF_REIFICATION)
    for key, role in zip(keys, (v.SOURCE_INDIVIDUAL, v.ASSERTION_PROPERTY, v.TARGET_INDIVIDUAL), strict=True)
}


def without_legacy_terms(graph: Triples) -> Triples:
    """The same graph if it has none, which its types and predicates tell without a pass over the triples."""
    if not _renamings(graph, [*graph.types, *graph.statements]) and _SELF_RESTRICTION not in graph.types:
        return graph
    renamed = _renamings(graph, list({term for triple in graph.each() for term in triple}))
    result = Triples(graph.file, graph.prefixes, skipped=graph.skipped, diagnostics=list(graph.diagnostics))
    result.add(_rewritten(graph, renamed))
    readings = {old: graph.show_term(new) for old, new in renamed.items() if new != _SELF_RESTRICTION}
    readings |= {old: "owl:hasSelf" for old in graph.types if renamed.get(old, old) == _SELF_RESTRICTION}
    for term, reading in sorted((graph.show_term(old), reading) for old, reading in readings.items()):
        message = f"{graph.file}: {term} is not a term of OWL 2; it is read as {reading}"
        result.diagnostics.append(Diagnostic("legacy-term", message, term, Severity.INFO))
    return result


def _renamings(graph: Triples, terms: list[Term]) -> dict[Term, str]:
    """A term that the file declares is the file's own."""
    found: dict[Term, str] = {}
    for term in terms:
        if isinstance(term, str) and term.startswith(_NAMESPACES):
            name = term.partition("#")[2]
            new = _RENAMED.get(name, OWL + name)
            if new != term and not any(graph.has_type(term, type_) for type_ in v.DECLARATIONS):
                found[term] = new
    return found


def _rewritten(graph: Triples, renamed: Mapping[Term, str]) -> Iterator[Triple]:
    types = [type_ for type_ in graph.types if renamed.get(type_, type_) == v.NEGATIVE_ASSERTION]
    negative = {node for type_ in types for node in graph.types[type_]}
    for subject, predicate, value in graph.each():
        subject, predicate = renamed.get(subject, subject), renamed.get(predicate, predicate)
        value = renamed.get(value, value)
        if predicate == v.TYPE and value == _SELF_RESTRICTION:
            predicate, value = v.HAS_SELF, Literal("true", XSD + "boolean")
        elif subject in negative and predicate in _NEGATED:
            predicate = _NEGATED[predicate]
            if predicate == v.TARGET_INDIVIDUAL and isinstance(value, Literal):
                predicate = v.TARGET_VALUE
        yield subject, predicate, value
