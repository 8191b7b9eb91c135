"""Questions about concepts: subsumption, the instance order problem, and the order that a score generates."""

from dataclasses import replace
from typing import Any

from elc.base.diagnostics import Diagnostic
from elc.base.errors import InputError
from elc.datalog.tables import quote
from elc.domains.preferences import concepts as c
from elc.domains.preferences import subsumption
from elc.domains.preferences.binding import Bound
from elc.domains.preferences.ratings import find_item
from elc.domains.preferences.sql import orders, ranking
from elc.domains.preferences.sql.scores import DIGITS, degrees_of
from elc.owl.lexicon import did_you_mean
from elc.reasoner.entailment.entails import Entailment

ENTAILED = Entailment(verdict="entailed", diagnostics=())
NOT_ENTAILED = Entailment(verdict="not entailed", diagnostics=())


def attribute_named(profile: c.Profile, name: str) -> c.Attribute:
    """A name under [concepts], [graded] or [order] serves as one."""
    concepts = {atom.name: atom for atom in c.asserted_atoms(profile)} | dict(profile.concepts)
    if name not in concepts:
        raise InputError(f"it has no attribute or concept '{name}'{did_you_mean(name, concepts)}", profile.origin)
    return next((one for one in profile.attributes if one.name == name), c.Attribute(name, concepts[name]))


def focused(profile: c.Profile, *names: str) -> c.Profile:
    """The profile with only these for attributes. With one, an item's score is its degree in that concept."""
    attributes = tuple(replace(attribute_named(profile, name), weight=1) for name in names)
    return replace(profile, aggregate=c.MINIMUM, attributes=attributes, weights=(), rules=())


def speaks_of_ontology(profile: c.Profile) -> bool:
    own = c.asserted_atoms(profile)
    return any(isinstance(part, c.Atom | c.Some) and part not in own for part in c.used_concepts(profile))


def subsumes(profile: c.Profile, hierarchy: subsumption.Hierarchy | None) -> Entailment:
    """Whether the first of two attributes subsumes the second. Without a `hierarchy` there is no ontology."""
    general, specific = profile.attributes
    if general.missing or specific.missing:
        return _unknown("a degree for what is `missing` lies outside the logic")
    if subsumption.subsumes(general.concept, specific.concept, hierarchy or frozenset()):
        return ENTAILED
    if not subsumption.is_decided(general.concept, specific.concept):
        return _unknown("there is no homomorphism, which does not settle it for aggregates, `top` or related values")
    if hierarchy is not None:
        return _unknown("it does not follow from the profile and the class hierarchy, and other axioms are not used")
    if any(isinstance(part, c.Atom) and not part.name.isidentifier() for part in c.used_concepts(profile)):
        return _unknown("a `class` that is no plain name is compared only by its text")
    return NOT_ENTAILED


def prefers(bound: Bound, better: str, worse: str) -> Entailment:
    """Whether worse ≤ better in the order of the one attribute."""
    scope = bound.scope
    (attribute,) = scope.profile.attributes
    high, low = (
        f"SELECT id FROM ({bound.everything}) WHERE coalesce(iri, item) = {quote(found.iri or found.item)}"
        for found in (find_item(bound, better), find_item(bound, worse))
    )
    parts = list(c.subconcepts(attribute.concept))
    domain = f"{high} UNION {low}"
    if any(isinstance(part, c.Best) for part in parts):
        domain += f" UNION SELECT id FROM ({scope.items})"
    scope = replace(scope, items=f"FROM ({bound.everything}) WHERE id IN ({domain})")
    ranking.check_size(bound.connection, replace(scope, profile=replace(scope.profile, aggregate=c.POINTS)))
    query = f"""
        WITH levels AS ({orders.levels(scope, attribute)})
        SELECT a.id AS low, b.id AS high FROM levels a JOIN levels b ON a.level >= b.level"""
    if not orders.is_chain(scope.profile, attribute):
        query = orders.pairs(scope, attribute.concept, scope.items)
    if bound.connection.execute(f"FROM ({query}) WHERE low IN ({low}) AND high IN ({high})").fetchall():
        return ENTAILED
    if any(isinstance(part, c.Some) for asserted, _, _ in scope.profile.ordered for part in c.conjuncts(asserted)):
        return _unknown("a pair that is asserted of a `some` is not passed on to the fillers")
    return NOT_ENTAILED


def _unknown(cause: str) -> Entailment:
    return Entailment(verdict="unknown", diagnostics=(Diagnostic("prefer-undecided", cause),))


def generated_order(bound: Bound) -> dict[str, Any]:
    """A profile of the order logic that ranks these items as the weighted average does."""
    scope, profile = bound.scope, bound.scope.profile
    if profile.aggregate != c.WEIGHTED:
        raise InputError(f'aggregate: point tables are derived only from "{c.WEIGHTED}"', profile.origin)
    attributes = {}
    for attribute, weight in zip(profile.attributes, profile.weights, strict=True):
        degrees = degrees_of(scope, attribute.concept, scope.items, attribute.missing)
        # Where the concept's own order is partial or differs from that of its degrees, the degrees extend it.
        for scored in (False, True)[not orders.is_total(profile, attribute.concept) :]:
            levels = orders.levels(scope, replace(attribute, scored=scored))
            query = f"SELECT DISTINCT level, degree FROM ({levels}) JOIN ({degrees}) USING (id) ORDER BY 1, 2"
            rows = bound.connection.execute(query).fetchall()
            table = [round(100 * weight * degree, DIGITS) for _, degree in rows]
            if len(dict(rows)) == len(rows) and table == sorted(table, reverse=True):
                break
        kept = {
            key: value for key, value in profile.definition["attributes"][attribute.name].items() if key != "weight"
        }
        attributes[attribute.name] = kept | {"table": table or [0]} | ({"scored": True} if scored else {})
    return {**profile.definition, "aggregate": c.POINTS, "attributes": attributes}
