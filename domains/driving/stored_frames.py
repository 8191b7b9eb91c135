"""Finds a stored frame, and states it again as a frame of its ontology."""

from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from elc.base.errors import InputError
from elc.domains.driving.frame import NAMESPACE, Frame
from elc.domains.driving.schema import Schema
from elc.owl.axioms import Kind
from elc.owl.document import Document
from elc.owl.expressions import Literal
from elc.warehouse.lookup import datasets

_FRAMES = """
    SELECT f.dataset, f.drive, position, scenario, frame, status, error, up_to_date
    FROM frame f JOIN drive d ON (d.dataset, d.name) = (f.dataset, f.drive)
    WHERE coalesce(f.dataset = $dataset, true) AND coalesce(f.drive = $drive, true)
        AND coalesce(position = $position, true)
        AND ($scenario IS NULL OR scenario = $scenario) AND ($frame IS NULL OR frame = $frame)
    ORDER BY ALL LIMIT $most"""
_STATED = """
    SELECT subject, class, property, object, value, datatype, language FROM frame_fact
    WHERE asserted AND dataset = ? AND drive = ? AND position = ? ORDER BY ALL"""
_MOST_LISTED = 10


@dataclass(frozen=True, slots=True)
class Wanted:
    """None stands for any."""

    drive: str | None
    scenario: str | None
    frame: int | str | None
    position: int | None


def find_frame(connection: DuckDBPyConnection, dataset: str | None, wanted: Wanted) -> tuple[str, str, int]:
    """The dataset, the drive and the position of the one frame that is meant."""
    datasets(connection, dataset)
    label = None if wanted.frame is None else str(wanted.frame)
    given = {"drive": wanted.drive, "scenario": wanted.scenario, "frame": label, "position": wanted.position}
    rows = connection.execute(_FRAMES, {**given, "dataset": dataset, "most": _MOST_LISTED + 1}).fetchall()
    asked = " and ".join(f"the {name} {value}" for name, value in given.items() if value is not None)
    if not rows:
        raise InputError(f"no stored frame has {asked}; `elc drive` stores frames, and the view `frame` lists them")
    if len(rows) > 1:
        listed = "".join(
            f"\n  --dataset {row[0]} --drive {row[1]} --position {row[2]}: scenario {row[3]}, frame {row[4]}"
            for row in rows[:_MOST_LISTED]
        )
        more = "\n  and more" * (len(rows) > _MOST_LISTED)
        raise InputError(f"several frames have {asked}; choose one:{listed}{more}")
    name, drive, position, _, _, status, error, is_up_to_date = rows[0]
    if status in ("bad", "limit"):
        raise InputError(f"that frame was not decided: {error}")
    if not is_up_to_date:
        raise InputError(f"the dataset {name} has changed since the drive {drive} was stored; run `elc drive` again")
    return name, drive, position


def stored_frame(connection: DuckDBPyConnection, key: tuple[str, str, int], document: Document) -> Frame:
    lexicon, frame = Schema(document).lexicon, Frame(None, None, {}, [], [], [])

    def iri(name: str, kind: Kind) -> str:
        found = lexicon.identified(name, [kind])
        if found is None and kind is not Kind.INDIVIDUAL:
            raise InputError(f"the frame uses '{name}', which the dataset no longer has; run `elc drive` again")
        if found is None:
            frame.new[found := NAMESPACE + name] = name
        return found

    for name, concept, property, target, value, datatype, language in connection.execute(_STATED, key).fetchall():
        subject = iri(name, Kind.INDIVIDUAL)
        if concept is not None:
            frame.types.append((subject, iri(concept, Kind.CLASS)))
        elif target is not None:
            frame.links.append((subject, iri(property, Kind.OBJECT_PROPERTY), iri(target, Kind.INDIVIDUAL)))
        else:
            frame.values.append((subject, iri(property, Kind.DATA_PROPERTY), Literal(value, datatype, language or "")))
    return frame
