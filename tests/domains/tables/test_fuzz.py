"""Any table, TOML or frames give a result, or an error that names the file. ELC_FUZZ_SCALE makes the run longer."""

import io
import os
from pathlib import Path

import pytest
from fuzzing import mutations
from table_samples import ITEMS, KINDS, PROFILE, RATINGS, SCHEMA, SHEET, beside, menu, rows_of, workbook_parts, zipped

import elc
from elc import ontologies
from elc.domains.driving.frame import BadFrame
from elc.domains.driving.stream import read_frames
from elc.domains.preferences.profile import read_profile
from elc.domains.preferences.profile_text import profile_text
from elc.domains.preferences.ratings import read_ratings
from elc.domains.tables.headers import read_table
from elc.owl.dataset import read_file
from elc.owl.files.toml import read_toml

SCALE = int(os.environ.get("ELC_FUZZ_SCALE", "1"))
PARTS = workbook_parts(rows_of(KINDS["menu"][0]))
MERGED = PARTS[SHEET].replace(b"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="D5:D6"/></mergeCells>')


def ontology(path):
    menu(path)
    try:
        read_file(path.with_name("menu.ofn"))
    except elc.ElcError as error:
        pytest.fail(f"the import wrote what cannot be read: {error}")


def definition(path):
    given = read_toml(path)
    read_profile(given, "p", str(path))
    assert read_profile(read_toml(beside(path, "again.toml", profile_text(given))), "p", str(path)).attributes


def each_frame(path):
    for line, frame in read_frames(io.BufferedReader(io.BytesIO(path.read_bytes())), str(path), SCHEMA):
        assert line > 0 and (not isinstance(frame, BadFrame) or frame.cause.encode())


def check(reader, contents, path):
    for content in contents:
        path.write_bytes(content)
        try:
            reader(path)
        except elc.ElcError as error:
            # A profile that is well formed may not fit the table beside it.
            assert str(path) in str(error) or "items.csv:" in str(error), content
        except Exception as error:
            error.add_note(repr(content))
            raise


@pytest.mark.parametrize(
    ("sample", "reader", "count"),
    [
        pytest.param(KINDS["menu"][0], ontology, 60, id="menu"),
        pytest.param(ITEMS, lambda path: list(read_table(path, None, ["price"]).numbers(-1, False)), 150, id="table"),
        pytest.param(RATINGS, lambda path: list(read_ratings(path, None)), 150, id="ratings"),
        pytest.param(ITEMS, KINDS["items"][1], 15, id="ranked items"),
        pytest.param(PROFILE, KINDS["profile"][1], 25, id="ranking profile"),
        pytest.param(*KINDS["config"], 200, id="config"),
        pytest.param(KINDS["frames"][0], each_frame, 400, id="frames"),
        pytest.param(KINDS["frame table"][0], each_frame, 400, id="frame table"),
        *(
            pytest.param(file.read_text("utf-8"), definition, 60, id=file.name)
            for file in sorted(Path(ontologies.__file__).parent.glob("*.toml"))
        ),
    ],
)
def test_damaged_text(tmp_path, sample, reader, count):
    check(reader, mutations(sample.encode(), SCALE, count * SCALE), tmp_path / "file.txt")


@pytest.mark.parametrize("part", [SHEET, "xl/workbook.xml", None])
def test_a_damaged_workbook(tmp_path, part):
    parts = PARTS | {SHEET: MERGED}
    changed = mutations(parts[part] if part else zipped(parts), SCALE, 30 * SCALE)
    check(menu, (zipped(parts | {part: content}) if part else content for content in changed), tmp_path / "file.xlsx")
