"""The properties and values that the view Preferences offers for a profile."""

from typing import Literal

from fastapi import HTTPException
from pydantic import BaseModel

import elc
from elc.cli.web.live import Live

# No view has the values of classes. Under one ramp from -REACH to REACH, their degrees tell them to four decimals.
REACH = 10**7
# A profile names an entity by its IRI where its name stands for several.
_NAMED = """
    named AS (
        SELECT iri, kind, label,
            CASE WHEN count(DISTINCT iri) OVER (PARTITION BY name) > 1 THEN iri ELSE name END AS name
        FROM entity WHERE dataset = $dataset)"""
_PROPERTIES = f"""
    WITH {_NAMED}, facts AS (
        SELECT property_iri AS iri, count(number) > 0 AS has_numbers,
            min(number) FILTER (isfinite(number)) AS low, max(number) FILTER (isfinite(number)) AS high
        FROM data_fact WHERE dataset = $dataset GROUP BY ALL)
    SELECT name, iri, label, low, high,
        CASE WHEN kind = 'data_property' AND coalesce(has_numbers, true) THEN 'numeric' ELSE 'nominal' END AS kind
    FROM named LEFT JOIN facts USING (iri) WHERE named.kind IN ('data_property', 'object_property')
    ORDER BY 6 DESC, name"""
_VALUES = f"""
    WITH {_NAMED}, fillers AS MATERIALIZED (
        SELECT filler_iri AS iri, count(*) AS uses FROM class_edge
        WHERE dataset = $dataset AND property_iri = $iri GROUP BY ALL),
    classes AS (
        SELECT *, CASE WHEN iri IN (
            SELECT superclass_iri FROM subclass_of
            WHERE dataset = $dataset AND subclass_iri != superclass_iri AND subclass_iri IN (SELECT iri FROM fillers)
        ) THEN 2 ELSE 0 END AS breadth FROM fillers),
    things AS (
        FROM classes
        UNION ALL SELECT object_iri, count(*), 0 FROM object_fact
        WHERE dataset = $dataset AND property_iri = $iri GROUP BY object_iri
        UNION ALL SELECT individual_iri, 0, 1 FROM instance_of
        WHERE dataset = $dataset AND class_iri IN (SELECT iri FROM classes WHERE breadth = 0))
    SELECT min(name) AS value FROM (
        SELECT name, uses, breadth FROM things JOIN named USING (iri)
        UNION ALL SELECT value, count(*), 0 FROM data_fact
        WHERE dataset = $dataset AND property_iri = $iri AND trim(value) != '' GROUP BY value)
    GROUP BY lower(trim(name)) ORDER BY min(breadth), max(uses) DESC, 1 LIMIT 200"""


class Property(BaseModel):
    """`low` and `high` are null where no number is known."""

    name: str
    iri: str
    label: str | None
    kind: Literal["numeric", "nominal"]
    low: float | None
    high: float | None


def offered_properties(live: Live, preferences: elc.Preferences, dataset: str) -> list[Property]:
    found = _listed(live, dataset)
    for one in found:
        if one.kind == "numeric" and one.low is None:
            ramp = {one.iri: {"shape": "rt", "points": [-REACH, REACH]}}
            rows = preferences.rank({"dataset": dataset, "among": "classes", "attributes": ramp})
            numbers = [round((2 * row["score"] - 1) * REACH, 4) for row in rows if not row["missing"]]
            one.low, one.high = min(numbers, default=None), max(numbers, default=None)
    return found


def offered_values(live: Live, dataset: str, property: str) -> list[str]:
    for one in _listed(live, dataset):
        if property in (one.name, one.iri):
            return [row["value"] for row in live.rows(_VALUES, {"dataset": dataset, "iri": one.iri})]
    raise HTTPException(404, f"the dataset {dataset} has no property '{property}'")


def _listed(live: Live, dataset: str) -> list[Property]:
    if not live.rows("SELECT name FROM dataset WHERE name = ?", [dataset]):
        raise HTTPException(404, f"there is no dataset '{dataset}'")
    return [Property(**row) for row in live.rows(_PROPERTIES, {"dataset": dataset})]
