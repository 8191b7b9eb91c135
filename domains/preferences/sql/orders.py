"""The order logic in SQL. A total preorder is a number for each id; any other is its pairs `low, high`."""

from elc.domains.preferences import concepts as c
from elc.domains.preferences.sql.scores import DIGITS, Scope, Select, degrees_of, listed, real
from elc.domains.preferences.subsumption import subsumes


def ordered_atoms(profile: c.Profile) -> set[c.Concept]:
    """Those that only the asserted pairs order."""
    return {part for concept, _, _ in profile.ordered for part in c.subconcepts(concept) if isinstance(part, c.Atom)}


def is_total(profile: c.Profile, concept: c.Concept) -> bool:
    return not any(len(c.conjuncts(part)) > 1 or _asserted(profile, part) for part in c.subconcepts(concept))


def is_chain(profile: c.Profile, attribute: c.Attribute) -> bool:
    """Whether any two items are comparable."""
    return _is_scored(attribute) or is_total(profile, attribute.concept)


def _is_scored(attribute: c.Attribute) -> bool:
    """A degree for what is missing has a place only among other degrees."""
    return attribute.scored or attribute.missing > 0


def _asserted(profile: c.Profile, concept: c.Concept) -> list[tuple[str, str]]:
    """A pair of ≤_C ⊓ ≤_D is one of each, and ∃R keeps that."""
    if isinstance(concept, c.Top):
        return []
    return [(low, high) for asserted, low, high in profile.ordered if subsumes(concept, asserted)]


def _keys(scope: Scope, concept: c.Concept, domain: str) -> str:
    """`id, degree`, of which only the order counts. What has no filler, or is not in the top, lies under the rest."""
    match concept:
        case c.Some(role, filler):
            inner = _keys(scope, filler, _fillers(scope, role, domain))
            return f"""
                SELECT o.id, coalesce(max(f.degree), (SELECT coalesce(min(degree), 0) - 1 FROM ({inner}))) AS degree
                FROM ({domain}) o LEFT JOIN ({scope.edges[role]}) e ON e.source = o.id
                LEFT JOIN ({inner}) f ON f.id = e.target GROUP BY o.id"""
        case c.Best(count, ranked):
            place = f"least(rank() OVER (ORDER BY degree DESC), {count + 1})"
            return f"SELECT id, -{place} AS degree FROM ({_keys(scope, ranked, domain)})"
    return degrees_of(scope, concept, domain)


def _fillers(scope: Scope, role: str, domain: str) -> str:
    return f"SELECT DISTINCT target AS id FROM ({scope.edges[role]}) WHERE source IN (SELECT id FROM ({domain}))"


def pairs(scope: Scope, concept: c.Concept, domain: str) -> str:
    """`low, high` for each low ≤ high in the domain."""
    if is_total(scope.profile, concept):
        return f"""
            WITH keys AS MATERIALIZED ({_keys(scope, concept, domain)})
            SELECT a.id AS low, b.id AS high FROM keys a JOIN keys b ON a.degree <= b.degree"""
    if not (asserted := _asserted(scope.profile, concept)):
        return _constructed(scope, concept, domain)
    told = " UNION ".join(
        f"SELECT a.id AS low, b.id AS high FROM ({scope.nodes[low]}) a, ({scope.nodes[high]}) b"
        for low, high in asserted
    )
    # A chain may lead through items outside the domain.
    named = "".join(f" UNION {scope.nodes[name]}" for name in dict.fromkeys(name for pair in asserted for name in pair))
    return f"""
        WITH RECURSIVE told AS ({told} UNION ({_constructed(scope, concept, f"SELECT id FROM ({domain}){named}")})),
        closure AS (FROM told UNION SELECT a.low, b.high FROM closure a JOIN told b ON b.low = a.high)
        FROM closure WHERE low IN (SELECT id FROM ({domain})) AND high IN (SELECT id FROM ({domain}))"""


def _constructed(scope: Scope, concept: c.Concept, domain: str) -> str:
    every = f"SELECT a.id AS low, b.id AS high FROM ({domain}) a, ({domain}) b"
    match concept:
        case c.Aggregate(c.MINIMUM, parts):
            return " INTERSECT ".join(f"({pairs(scope, part, domain)})" for part in parts)
        case c.Some(role, filler):
            # No filler of the lower one lacks a match among those of the higher.
            return f"""
                WITH edge AS MATERIALIZED ({scope.edges[role]}), unmatched AS (
                    SELECT f.id AS filler, o.id AS high FROM ({_fillers(scope, role, domain)}) f, ({domain}) o
                    EXCEPT
                    SELECT p.low, e.source FROM ({pairs(scope, filler, _fillers(scope, role, domain))}) p
                    JOIN edge e ON e.target = p.high)
                {every} EXCEPT SELECT e.source, u.high FROM edge e JOIN unmatched u ON u.filler = e.target"""
        case c.Best(count, ranked):
            return f"""
                WITH {_with_strict(pairs(scope, ranked, domain))}
                FROM pair UNION SELECT low, o.id FROM (SELECT low FROM under GROUP BY low HAVING count(*) >= {count}),
                ({domain}) o"""
        case c.Atom():
            return f"SELECT id AS low, id AS high FROM ({domain})"
    raise scope.profile.error(concept, "an aggregate of degrees cannot hold `all` or an asserted order; use `scored`")


def _with_strict(query: str) -> str:
    return f"pair AS MATERIALIZED ({query}), under AS MATERIALIZED (FROM pair EXCEPT SELECT high, low FROM pair)"


def levels(scope: Scope, attribute: c.Attribute) -> str:
    """`id, level`: the length of the longest chain that rises strictly from the item, so that the best have 1."""
    concept, domain = attribute.concept, scope.items
    if is_chain(scope.profile, attribute):
        by_degree = degrees_of(scope, concept, domain, attribute.missing)
        keys = by_degree if _is_scored(attribute) else _keys(scope, concept, domain)
        return f"SELECT id, dense_rank() OVER (ORDER BY degree DESC) AS level FROM ({keys})"
    return f"""
        WITH RECURSIVE {_with_strict(pairs(scope, concept, domain))},
        chain AS (
            SELECT id, 1 AS level FROM ({domain})
            UNION SELECT u.low, chain.level + 1 FROM chain JOIN under u ON u.high = chain.id)
        SELECT id, max(level) AS level FROM chain GROUP BY id"""


def points(profile: c.Profile) -> list[str]:
    """Each attribute's points, over the columns of `totals`."""
    return [f"coalesce({listed(map(real, one.table))}[d{at}], 0)" for at, one in enumerate(profile.attributes)]


def totals(scope: Scope) -> str:
    """The columns of `prefer_scores.scores`, with levels for degrees and the sum of the points for the score."""
    attributes, select = scope.profile.attributes, Select(scope, scope.items)
    lacking = "".join(f", {select.lacks(attribute.concept)} AS m{at}" for at, attribute in enumerate(attributes))
    joins = "".join(
        f" JOIN (SELECT id, level AS d{at} FROM ({levels(scope, attribute)})) USING (id)"
        for at, attribute in enumerate(attributes)
    )
    score = f"round({' + '.join(points(scope.profile))}, {DIGITS})"
    return f"SELECT *, {score} AS score FROM ({select.query(f'o.id, item, label, iri{lacking}')}){joins}"
