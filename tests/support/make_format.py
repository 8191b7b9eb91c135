"""Writes the fixture of the installed elc's warehouse format into warehouse/formats/. Run it in an empty folder.

N.duckdb.xz is the warehouse, and N.json has the columns of each public view with a digest of its rows.
"""

import hashlib
import json
import lzma
from pathlib import Path

import elc

DB = "fixture.duckdb"
FIXTURES = Path(__file__).parents[1] / "warehouse" / "formats"


def digest(warehouse, view, columns):
    listed = ", ".join(f'"{column}"::VARCHAR' for column in columns)
    rows = warehouse.sql(f"SELECT {listed} FROM {view} ORDER BY ALL").fetchall()
    return [len(rows), hashlib.sha256(json.dumps(rows).encode()).hexdigest()]


def main():
    elc.init()
    for name in ("curry.omn", "restaurant.ofn"):
        elc.classify(f"ontologies/{name}", db=DB).close()
    decider = elc.Decider("ontologies/driving.omn", "ontologies/driving.swrl")
    list(decider.drive("ontologies/driving-scenarios.jsonl", db=DB))
    elc.Preferences(DB).save("ontologies/cheap-and-mild.toml", "ontologies/cheap-and-mild-ratings.csv")
    if "batch" in elc.__all__:
        Path("empty.owl").touch()
        elc.batch("ontologies/sushi.omn", "empty.owl", db=DB)
    with elc.Warehouse(DB) as warehouse:
        (version,) = warehouse.sql("SELECT version FROM elc_format").fetchall()[0]
        public = "SELECT view_name FROM duckdb_views() WHERE NOT internal AND view_name NOT LIKE 'elc%' ORDER BY 1"
        views = {view: warehouse.sql(f"FROM {view}").columns for (view,) in warehouse.sql(public).fetchall()}
        lines = [
            f"{json.dumps(view)}: {json.dumps([columns, digest(warehouse, view, columns)])}"
            for view, columns in views.items()
        ]
    FIXTURES.joinpath(f"{version}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    FIXTURES.joinpath(f"{version}.duckdb.xz").write_bytes(lzma.compress(Path(DB).read_bytes()))


if __name__ == "__main__":
    main()
