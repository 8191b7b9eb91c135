"""From ratings to their items, to the agreement of a profile with them, and to a better profile."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from elc.base.diagnostics import Diagnostic
from elc.base.errors import InputError
from elc.datalog.tables import quote
from elc.domains.preferences import concepts as c
from elc.domains.preferences.agreement import agreement, as_degree
from elc.domains.preferences.binding import Bound
from elc.domains.preferences.learning import Evidence, Fit, learn_attributes, learn_rules
from elc.domains.preferences.sql import ranking
from elc.domains.preferences.sql.dataset import KINDS
from elc.domains.preferences.sql.items import find_row
from elc.domains.preferences.sql.scores import Scope
from elc.domains.preferences.sql.store import Rating
from elc.domains.preferences.subsumption import subsumes
from elc.domains.tables.headers import column_of, matching_columns, read_table
from elc.domains.tables.sheets import Place
from elc.owl.files.faults import excerpt

HEADINGS = ("rating", "stars")
# A learned shape has its points among these quantiles of the items' values.
QUANTILES = [step / 8 for step in range(9)]
MOST_NOMINAL_VALUES = 50


def find_item(bound: Bound, name: str) -> Rating:
    """Without stars."""
    if bound.names is None:
        return Rating(find_row(bound.connection, bound.scope, name), None, None)
    query = f"SELECT item, iri FROM ({bound.everything}) WHERE $name IN (item, iri)"
    if len(rows := bound.connection.execute(query, {"name": name}).fetchall()) != 1:
        kind = KINDS[str(bound.scope.profile.among)]
        rows = bound.connection.execute(query, {"name": bound.names.find(name, [kind], kind).iri}).fetchall()
    if not rows:
        raise InputError(f"'{name}' is none of the items of {bound.names.dataset}")
    return Rating(rows[0][0], rows[0][1], None)


def read_ratings(path: Path, encoding: str | None) -> Iterator[tuple[Place, str, int]]:
    """An item with a blank rating is not rated."""
    table = read_table(path, encoding, HEADINGS)
    heading = next((name for name in HEADINGS if matching_columns(table.headings, name)), HEADINGS[0])
    at = column_of(table.headings, heading, path)
    if at == 0 and len(table.headings) != 2:
        raise InputError(f"the first column must name the item, and the column '{heading}' come after it", path)
    for (place, cells), number in zip(table.rows, table.numbers(at), strict=True):
        if number is not None:
            if number not in range(1, 6):
                raise place.error(f"the rating {excerpt(cells[at])} is none of 1, 2, 3, 4 and 5")
            yield place, cells[0 if at else 1], int(number)


def given_ratings(bound: Bound, ratings: Path | Mapping[str, int | None], encoding: str | None) -> list[Rating]:
    rows: Iterable[tuple[Place | None, str, int | None]] = (
        read_ratings(ratings, encoding) if isinstance(ratings, Path) else ((None, *pair) for pair in ratings.items())
    )
    found: dict[str, Rating] = {}
    for place, name, stars in rows:
        try:
            if stars is not None and (isinstance(stars, bool) or stars not in range(1, 6)):
                raise InputError(f"the rating of '{name}' is {stars!r}, which is none of 1, 2, 3, 4 and 5")
            rating = replace(find_item(bound, name), stars=stars and int(stars))
            if found.setdefault(rating.iri or rating.item, rating) != rating:
                raise InputError(f"'{name}' has two different ratings; keep one")
        except InputError as error:
            raise place.error(error.cause) if place else error from None
    return list(found.values())


@dataclass(frozen=True, slots=True)
class Rated:
    """The rated items, which are in `scope` whatever its restrictions. `rows` have the score and then the degrees."""

    scope: Scope
    ids: list[int]
    degrees: list[float]
    rows: list[tuple[float, ...]]


def rated_items(bound: Bound, ratings: Sequence[Rating], remarks: list[Diagnostic]) -> Rated:
    profile, key = bound.scope.profile, "coalesce(iri, item)"
    latest = {rating.iri or rating.item: rating for rating in ratings}
    stars = {name: rating.stars for name, rating in latest.items() if rating.stars}
    is_rated = f"""{key} IN (SELECT unnest(from_json({quote(json.dumps(list(stars)))}, '["VARCHAR"]')))"""
    items = f"FROM ({bound.everything}) WHERE id IN (SELECT id FROM ({bound.scope.items})) OR {is_rated}"
    scope = replace(bound.scope, items=items)
    ranking.check_size(bound.connection, scope)
    degrees = "".join(f", d{at}" for at in range(len(profile.attributes)))
    query = f"SELECT {key}, id, score{degrees} FROM ({ranking.scored(scope)}) WHERE {is_rated} ORDER BY 1, 2"
    rows = bound.connection.execute(query).fetchall()
    if gone := sorted(latest[name].item for name in stars.keys() - {row[0] for row in rows}):
        remarks.append(Diagnostic("prefer-unused", f"these rated items are no longer there: {', '.join(gone)}"))
    if not rows:
        raise InputError("no item is rated; give --ratings FILE, or store some with `elc prefer rate`", profile.origin)
    return Rated(scope, [row[1] for row in rows], [as_degree(stars[row[0]]) for row in rows], [row[2:] for row in rows])


def compared(rated: Rated) -> dict[str, Any]:
    profile = rated.scope.profile
    most = sum(one.table[0] for one in profile.attributes) if profile.aggregate == c.POINTS else 1
    return {"ratings": len(rated.ids), **agreement([row[0] / (most or 1) for row in rated.rows], rated.degrees)}


def learned(bound: Bound, rated: Rated, rules: bool | None) -> dict[str, Any]:
    profile = rated.scope.profile
    if profile.aggregate == c.POINTS:
        raise InputError("aggregate: degrees are learned and points are not; start from weights", profile.origin)
    if len(set(rated.degrees)) < 2:
        raise InputError("all the ratings are the same, so they tell nothing; rate more items", profile.origin)
    evidence = [_evidence(bound, rated, at, attribute) for at, attribute in enumerate(profile.attributes)]
    total = sum(attribute.weight for attribute in profile.attributes) or 1
    fits = learn_attributes(evidence, [attribute.weight / total for attribute in profile.attributes], rated.degrees)
    if not (total := sum(fit.weight for fit in fits)):
        raise InputError("no attribute goes with these ratings; add attributes, or rate more items", profile.origin)
    definition = {key: value for key, value in profile.definition.items() if key not in ("owa", "rules")}
    definition["aggregate"] = c.WEIGHTED
    definition["attributes"] = {
        one.name: {"weight": round(fit.weight / total, 3), **_preference(one, fit, definition["attributes"][one.name])}
        for one, fit in zip(profile.attributes, fits, strict=True)
    }
    if profile.aggregate == c.RULES if rules is None else rules:
        found = learn_rules(
            {one.name: fit.degrees for one, fit in zip(profile.attributes, fits, strict=True)}, rated.degrees
        )
        if not found:
            raise InputError("no monotone rule fits these ratings; rate more items, or learn weights", profile.origin)
        definition |= {"aggregate": c.RULES, "rules": [{"score": one.score, "when": dict(one.body)} for one in found]}
    return definition


def _evidence(bound: Bound, rated: Rated, at: int, attribute: c.Attribute) -> Evidence:
    concept, scope = attribute.concept, rated.scope
    known = Evidence([row[at + 1] for row in rated.rows], missing=attribute.missing)
    if not isinstance(concept, c.Value) or any(subsumes(concept, asserted) for asserted, _, _ in scope.profile.graded):
        return known
    values = f"({scope.values_of(concept.property)}) WHERE id IN (SELECT id FROM ({scope.items}))"

    def of_rated(column: str) -> list[list[Any]]:
        found: dict[int, list[Any]] = defaultdict(list)
        query = f"SELECT id, {column} FROM {values} AND id IN ({', '.join(map(str, rated.ids))}) ORDER BY ALL"
        for number, value in bound.connection.execute(query).fetchall():
            found[number] += [] if value is None else [value]
        return [found[number] for number in rated.ids]

    if isinstance(concept.predicate, c.Nominal):
        # A number that the profile spells in its own way keeps that spelling.
        keys = ", ".join(quote(key) for key, _ in concept.predicate.degrees)
        spelt = (
            f"coalesce((SELECT min(key) FROM unnest([{keys}]) keys(key) WHERE try_cast(key AS DOUBLE) = number), value)"
        )
        common = (
            f"SELECT {spelt} AS text FROM {values} GROUP BY ALL ORDER BY count(*) DESC, 1 LIMIT {MOST_NOMINAL_VALUES}"
        )
        texts = of_rated(spelt)
        others = [
            text for row in (*texts, *bound.connection.execute(common).fetchall()) for text in row if text.strip()
        ]
        return replace(known, predicate=concept.predicate, values=texts, others=others)
    if len(concept.predicate) > 1:
        return known
    ((grid,),) = bound.connection.execute(
        f"SELECT quantile_disc(number, {QUANTILES}) FROM {values} AND abs(number) < 1e100"
    ).fetchall()
    numbers = of_rated("CASE WHEN NOT isnan(number) THEN number END")
    return replace(known, predicate=concept.predicate[0], numbers=numbers, grid=sorted(set(grid or ())))


def _preference(attribute: c.Attribute, fit: Fit, earlier: Mapping[str, Any]) -> dict[str, Any]:
    if fit.predicate is None or not isinstance(attribute.concept, c.Value):
        return {key: value for key, value in earlier.items() if key != "weight"}
    table: dict[str, Any] = (
        {} if attribute.concept.property == attribute.name else {"property": attribute.concept.property}
    )
    if isinstance(fit.predicate, c.Shape):
        table |= {"shape": fit.predicate.kind, "points": list(fit.predicate.points)}
    else:
        table["degrees"] = dict(fit.predicate.degrees)
    return table | ({"missing": attribute.missing} if attribute.missing else {})
