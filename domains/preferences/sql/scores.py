"""The scoring logic in SQL. A domain is a query with the column `id`; an unknown degree is NULL."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from elc.datalog.tables import quote
from elc.domains.preferences import concepts as c
from elc.domains.preferences.subsumption import Hierarchy, subsumes

# Scores are rounded, so that two sums which are equal on paper are a tie.
DIGITS = 12


@dataclass(frozen=True, slots=True)
class Scope:
    """The queries that a profile's names stand for.

    `items` has `id, item, label, iri`. In a table it also has a number and a text for each property, named in `cells`.
    In a dataset `values` gives `id, number, value`, and `edges` gives `source, target`. `classes` gives the ids in an
    atom. For an item that an assertion names, `nodes` gives its own id, and `members` also those under it.
    """

    profile: c.Profile
    items: str
    cells: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    values: Mapping[str, str] = field(default_factory=dict)
    edges: Mapping[str, str] = field(default_factory=dict)
    classes: Mapping[str, str] = field(default_factory=dict)
    nodes: Mapping[str, str] = field(default_factory=dict)
    members: Mapping[str, str] = field(default_factory=dict)
    hierarchy: Hierarchy = frozenset()

    def values_of(self, property: str) -> str:
        if property in self.values:
            return self.values[property]
        number, text = self.cells[property]
        return f"SELECT id, {number} AS number, {text} AS value FROM ({self.items}) WHERE {text} IS NOT NULL"


def real(number: float) -> str:
    """A bare literal would be a DECIMAL, whose products overflow."""
    return f"'{float(number)!r}'::DOUBLE"


def listed(members: Iterable[str]) -> str:
    return f"[{', '.join(members)}]"


def fold(text: str) -> str:
    """Letter case, the form of accents and the kind and number of spaces do not tell two texts apart."""
    return _fold_word(rf"regexp_replace({text}, '[\s\pZ]+', ' ', 'g')")


def _fold_word(text: str) -> str:
    return f"lower(nfc_normalize(trim({text})))"


def membership(predicate: tuple[c.Shape, ...] | c.Nominal, number: str, text: str) -> str:
    if isinstance(predicate, c.Nominal):
        cases = "".join(f"WHEN {is_value(key, number, text)} THEN {real(degree)} " for key, degree in predicate.degrees)
        return f"CASE WHEN {text} IS NULL THEN NULL {cases}ELSE 0 END"
    shapes = [_shape(shape, number) for shape in predicate]
    return shapes[0] if len(shapes) == 1 else f"least({', '.join(shapes)})"


def is_value(key: str, number: str, text: str) -> str:
    """A key that is a number matches that number however it is spelt."""
    same_number = f" OR {number} = try_cast({quote(key)} AS DOUBLE)" if key.strip("+-.0123456789") == "" else ""
    # The regular expression is slow, and only a key of several words needs it.
    return f"({(fold if len(key.split()) > 1 else _fold_word)(text)} = {fold(quote(key))}{same_number})"


def _shape(shape: c.Shape, x: str) -> str:
    knots = list(zip(shape.points, c.HEIGHTS[shape.kind], strict=True))
    cases = [f"WHEN {x} <= {real(knots[0][0])} THEN {knots[0][1]}"]
    for (left, start), (right, end) in pairwise(knots):
        rise = f"{x} - {real(left)}" if start < end else f"{real(right)} - {x}"
        cases.append(
            f"WHEN {x} < {real(right)} THEN " + (f"{end}" if start == end else f"({rise}) / {real(right - left)}")
        )
    # DuckDB orders NaN above every number.
    return f"CASE {' '.join(cases)} WHEN NOT isnan({x}) THEN {knots[-1][1]} END"


def aggregated(function: str, degrees: Sequence[str], weights: Sequence[float]) -> str:
    match function:
        case c.WEIGHTED:
            return f"({' + '.join(f'{real(w)} * {degree}' for w, degree in zip(weights, degrees, strict=True))})"
        case c.OWA:
            return f"list_dot_product(list_sort({listed(degrees)}), {listed(map(real, reversed(weights)))})"
        case c.MINIMUM:
            return f"least({', '.join(degrees)})"
        case c.MAXIMUM:
            return f"greatest({', '.join(degrees)})"
        case "product":
            return f"({' * '.join(degrees)})"
        case "probabilistic-sum":
            return f"(1 - {' * '.join(f'(1 - {degree})' for degree in degrees)})"
        case "lukasiewicz":
            return f"greatest(0, {' + '.join(degrees)} - {len(degrees) - 1})"
        case "bounded-sum":
            return f"least(1, {' + '.join(degrees)})"
    raise AssertionError(function)


class Select:
    """Degrees as expressions over one domain, with the joins that they need."""

    def __init__(self, scope: Scope, domain: str) -> None:
        self.scope, self.domain = scope, domain
        self._joins: dict[str, str] = {}

    def query(self, columns: str) -> str:
        joins = "".join(f" LEFT JOIN ({query}) {name} ON {name}.id = o.id" for query, name in self._joins.items())
        return f"SELECT {columns} FROM ({self.domain}) o{joins}"

    def degree(self, concept: c.Concept, missing: float = 0) -> str:
        return f"coalesce({self._known(concept)}, {real(missing)})"

    def lacks(self, concept: c.Concept) -> str:
        """Whether some value or filler that the concept asks of the item is not known."""
        match concept:
            case c.Value() | c.Some():
                return f"({self._known(concept)} IS NULL)"
            case c.Best(_, inner):
                return self.lacks(inner)
            case c.Aggregate(_, parts):
                return f"({' OR '.join(map(self.lacks, parts))})"
        return "false"

    def _joined(self, query: str) -> str:
        return self._joins.setdefault(query, f"j{len(self._joins)}") + ".degree"

    def _known(self, concept: c.Concept) -> str:
        """⟨D(a) ≥ t⟩ and D ⊑ C give C(a) ≥ t, which is what a graph with new individuals for D's fillers gives."""
        scope, degree = self.scope, self._from_facts(concept)
        floors = [
            f"SELECT id, {real(least)} AS degree FROM ({scope.members[item]})"
            for asserted, item, least in scope.profile.graded
            if subsumes(concept, asserted, scope.hierarchy)
        ]
        if not floors:
            return degree
        return f"greatest({degree}, {self._joined(_supremum(' UNION ALL '.join(floors)))})"

    def _from_facts(self, concept: c.Concept) -> str:
        scope = self.scope
        match concept:
            case c.Top():
                return real(1)
            case c.Atom(name) if name in scope.classes:
                members = f"SELECT DISTINCT id, {real(1)} AS degree FROM ({scope.classes[name]})"
                return f"coalesce({self._joined(members)}, 0)"
            case c.Atom():
                return real(0)
            case c.Value(name, predicate) if name in scope.cells:
                return membership(predicate, *(f"o.{column}" for column in scope.cells[name]))
            case c.Value(name, predicate):
                degree = membership(predicate, "number", "value")
                return self._joined(_supremum(f"SELECT id, {degree} AS degree FROM ({scope.values[name]})"))
            case c.Some(role, filler):
                inner = Select(scope, f"SELECT target AS id, source FROM ({scope.edges[role]})")
                return self._joined(_supremum(inner.query(f"o.source AS id, {inner._known(filler)} AS degree")))
            case c.Best(count, ranked):
                degrees = degrees_of(scope, ranked, self.domain)
                return self._joined(f"FROM ({degrees}) QUALIFY rank() OVER (ORDER BY degree DESC) <= {count}")
            case c.Aggregate(function, parts, weights):
                return aggregated(function, [self.degree(part) for part in parts], weights)


def _supremum(query: str) -> str:
    return f"SELECT id, max(degree) AS degree FROM ({query}) GROUP BY id"


def degrees_of(scope: Scope, concept: c.Concept, domain: str, missing: float = 0) -> str:
    """`id, degree`"""
    select = Select(scope, domain)
    return select.query(f"o.id, round({select.degree(concept, missing)}, {DIGITS}) AS degree")


def scores(scope: Scope) -> str:
    """`id, item, label, iri, score`, and for the nth attribute its degree `dn` and whether it lacks a value, `mn`."""
    profile, select = scope.profile, Select(scope, scope.items)
    columns = "".join(
        f", {select.degree(attribute.concept, attribute.missing)} AS d{at}, {select.lacks(attribute.concept)} AS m{at}"
        for at, attribute in enumerate(profile.attributes)
    )
    degrees = {attribute.name: f"d{at}" for at, attribute in enumerate(profile.attributes)}
    if profile.aggregate == c.RULES:
        score = f"greatest({', '.join(_fired(rule, degrees) for rule in profile.rules)})"
    else:
        score = aggregated(profile.aggregate, list(degrees.values()), profile.weights)
    return f"SELECT *, round({score}, {DIGITS}) AS score FROM ({select.query(f'o.id, item, label, iri{columns}')})"


def _fired(rule: c.Rule, degrees: Mapping[str, str]) -> str:
    body = " AND ".join(f"round({degrees[name]}, {DIGITS}) >= {real(least)}" for name, least in rule.body)
    return f"CASE WHEN {body} THEN {real(rule.score)} ELSE 0 END"


def shares(profile: c.Profile) -> list[str]:
    """Each attribute's part of the score, over the columns of `scores`. The parts sum to the score."""
    degrees = {attribute.name: f"d{at}" for at, attribute in enumerate(profile.attributes)}
    columns, idle = list(degrees.values()), [0.0] * (len(degrees) - 1)
    if profile.aggregate == c.WEIGHTED:
        return [f"{real(weight)} * {degree}" for weight, degree in zip(profile.weights, columns, strict=True)]
    by_place = {c.OWA: list(profile.weights), c.MINIMUM: [*idle, 1.0], c.MAXIMUM: [1.0, *idle]}
    if weights := by_place.get(profile.aggregate):
        sums = listed(map(real, [0.0, *accumulate(weights)]))

        def count(comparison: str) -> str:
            return f"({' + '.join(f'({other} {comparison})::INT' for other in columns)})"

        # Equal degrees share the weights of their places.
        return [
            f"{d} * ({sums}[{count(f'>= {d}')} + 1] - {sums}[{count(f'> {d}')} + 1]) / {count(f'= {d}')}"
            for d in columns
        ]
    if profile.aggregate == c.RULES:
        columns = []
        for name in degrees:
            naming = [f"round({_fired(r, degrees)}, {DIGITS}) = score" for r in profile.rules if name in dict(r.body)]
            columns.append(f"({' OR '.join(naming) or 'false'})::INT")
    return [f"coalesce(score * {part} / nullif({' + '.join(columns)}, 0), 0)" for part in columns]
