"""Tables, TOML and frames past a limit are refused in little memory, and their names stay text."""

import gzip
import io
import struct
import tracemalloc
import zipfile
import zlib

import duckdb
import pytest
from table_samples import KINDS, MENU, SHEET, csv_text, frames, menu, preferences, rows_of, workbook_parts, zipped

import elc
from elc.domains.preferences.sql import items as prefer_items
from elc.owl.dataset import read_file
from elc.owl.files.toml import read_toml

PARTS = workbook_parts(rows_of(MENU))
AWKWARD = [
    "O'Brien'); DROP TABLE elc_profile; --",
    'say "hi" \\',
    "=1+1",
    "@SUM(A1)",
    "-2+3",
    "a;=1+1",
    "＝2+2",
    "x> owl:Nothing) #",
    "$name ? %s {0}",
    "/* 🍣",
]


@pytest.fixture
def read(tmp_path):
    """Fails if reading takes more than 16 MB."""

    def run(reader, content):
        (tmp_path / "file").write_bytes(content)
        tracemalloc.start()
        try:
            return reader(tmp_path / "file")
        finally:
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            assert peak < 16 << 20

    return run


def changed(old, new):
    assert old in PARTS[SHEET]
    return zipped(PARTS | {SHEET: PARTS[SHEET].replace(old, new)})


@pytest.mark.parametrize("kind", KINDS)
def test_the_size_after_gzip(read, monkeypatch, kind):
    monkeypatch.setenv("ELC_MAX_FILE_MB", "1")
    with pytest.raises(elc.LimitError, match=r"file: .* ELC_MAX_FILE_MB"):
        read(KINDS[kind][1], gzip.compress(b" " * (1 << 20)) * 100)


def test_the_size_of_a_scanned_file(read, monkeypatch):
    monkeypatch.setattr(prefer_items, "SMALL_BYTES", 0)
    monkeypatch.setenv("ELC_MAX_FILE_MB", "1")
    with pytest.raises(elc.LimitError, match=r"file: .* ELC_MAX_FILE_MB"):
        read(KINDS["items"][1], KINDS["items"][0].encode() + b"Pie,3,red\n" * 110_000)


def test_the_parts_of_a_workbook_count_together(read, monkeypatch):
    monkeypatch.setenv("ELC_MAX_FILE_MB", "1")
    with pytest.raises(elc.LimitError, match=r"file: .* ELC_MAX_FILE_MB"):
        read(menu, zipped(PARTS | {f"part{at}": b" " * 600_000 for at in range(2)}))


def test_a_part_that_is_longer_than_it_says(read):
    styles = PARTS["xl/styles.xml"]
    content = bytearray(zipped(PARTS | {"xl/styles.xml": styles + b" " * (32 << 20)}))
    entry = content.rindex(b"xl/styles.xml") - 46
    struct.pack_into("<I", content, entry + 16, zlib.crc32(styles))
    struct.pack_into("<I", content, entry + 24, len(styles))
    with pytest.raises(elc.InputError, match="damaged"):
        read(menu, content)
    with pytest.raises(elc.InputError, match="damaged"):
        read(menu, zipped(PARTS, zipfile.ZIP_BZIP2))


def test_too_many_cells(read):
    with pytest.raises(elc.LimitError, match="file: a sheet has over 2,000,000 cells"):
        read(menu, changed(b"</sheetData>", b"<row>" + b'<c s="0"/>' * 2_000_001 + b"</row></sheetData>"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'<dimension ref="A1:D7"', b'<dimension ref="A1:XFD1048576"'),
        (b"</sheetData>", b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'),
        (b"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="A9:XFD1048576"/></mergeCells>'),
        (b"</sheetData>", b'</sheetData><hyperlinks><hyperlink ref="A9:XFD1048576" location="A1"/></hyperlinks>'),
    ],
)
def test_a_vast_empty_range_costs_nothing(read, tmp_path, old, new):
    (tmp_path / "menu.csv").write_text(MENU, encoding="utf-8")
    assert menu(tmp_path / "menu.csv") == read(menu, changed(old, new))


@pytest.mark.parametrize("part", [SHEET, "xl/workbook.xml", "xl/styles.xml"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_in_a_workbook(read, tmp_path, part, encoding):
    (tmp_path / "other").write_text("sesame")
    laughs = "".join(f'<!ENTITY e{at + 1} "{f"&e{at};" * 10}">' for at in range(9))
    for entities in ('<!ENTITY e0 "ha">' + laughs, f'<!ENTITY e9 SYSTEM "{(tmp_path / "other").as_uri()}">'):
        text = f"<!DOCTYPE x [{entities}]>" + PARTS[part].decode().replace("</", "&e9;</", 1)
        with pytest.raises(elc.InputError, match=f"file: its part '{part}' has a DTD"):
            read(menu, zipped(PARTS | {part: text.encode(encoding)}))


@pytest.mark.parametrize(
    "text",
    ["a = " + "[" * 99_999, "a = " + "{b=" * 99_999, "a." * 99_999 + "a = 1", "[" + "a." * 99_999 + "a]"],
    ids=len,
)
def test_deep_toml(read, text):
    with pytest.raises(elc.LimitError, match=r"file:2:\d+: .* nested more than 200 deep"):
        read(read_toml, b"\n" + text.encode())


def test_toml_within_the_limits(read):
    deep = "[{." * 300
    text = f"""a = "\\"{deep}" # {deep}\nb = '''\n{deep}'''\nc = [{"1.5, [], " * 300}]\nd = {"{e=" * 200}1{"}" * 200}"""
    assert read(read_toml, text.encode())["b"] == deep
    with pytest.raises(elc.InputError, match="file:1:5: the number has over 1000 digits"):
        read(read_toml, b"a = 0x" + b"f" * 5000)


@pytest.mark.parametrize("depth", [400, 990, 500_000])
@pytest.mark.parametrize("line", ['{"frame": %s}', '{"entities": [{"id": "a", "speed": %s}]}'])
def test_deep_json(read, line, depth):
    with pytest.raises(elc.InputError, match=r"file:1: .*(nested too deep|a list)"):
        read(frames, (line % ("[" * depth + "]" * depth)).encode())


def test_brackets_in_a_text_are_no_nesting(read):
    assert read(frames, b'{"frame": "\\"%s", "entities": []}' % (b"[" * 999))[0].label == '"' + "[" * 999


def has_no_formula(text):
    cells = (cell for row in rows_of(text) for cell in row)
    return not any(cell.lstrip().startswith(tuple("=+-@＝")) for cell in cells) and ",a;=" not in text


def test_names_stay_text_in_a_ranking_and_its_view(tmp_path):
    rows = [["name", *AWKWARD], *([name] * (len(AWKWARD) + 1) for name in AWKWARD)]
    (tmp_path / "items.csv").write_text(csv_text(rows), encoding="utf-8")
    profile = {"name": AWKWARD[0], "attributes": {name: {"palette": [name]} for name in AWKWARD}}
    chooser = preferences(tmp_path / "items.csv")
    expected = {name: {other: float(other == name) for other in AWKWARD} for name in AWKWARD}
    assert {row["item"]: row["degrees"] for row in chooser.rank(profile)} == expected
    (tmp_path / "p.toml").write_text(chooser.text(profile), encoding="utf-8")
    assert read_toml(tmp_path / "p.toml") == profile
    name = chooser.save(profile, {name: at % 5 + 1 for at, name in enumerate(AWKWARD)})
    assert chooser.compare(name)["ratings"] == len(AWKWARD)
    assert set(chooser.learn(name)["attributes"]) == set(AWKWARD)
    with duckdb.connect(tmp_path / "w.duckdb", read_only=True) as connection:
        assert dict(connection.execute(f"SELECT item, degrees FROM ranking_{name}").fetchall()) == expected


def test_names_stay_text_in_a_menu(tmp_path, cli):
    rows = [["Dish", "Ingredients", "Price"], *([name, "rice", "1"] for name in AWKWARD)]
    (tmp_path / "menu.csv").write_text(csv_text(rows), encoding="utf-8")
    printed = cli("menu", "matrix", "menu.csv", "--format", "csv").stdout
    assert has_no_formula(printed)
    assert {row[0].removeprefix("'") for row in rows_of(printed)[1:]} == set(AWKWARD)
    menu(tmp_path / "menu.csv")
    labels = read_file(tmp_path / "menu.ofn").labels
    assert {labels[0].lexical for iri, labels in labels.items() if "/menus/" in iri} == {*AWKWARD, "rice"}


def test_no_cell_that_is_written_starts_a_formula():
    elc.write_csv([["x", name] for name in (*AWKWARD, " =1", "\n=1", "\t+A1")], file := io.StringIO())
    assert has_no_formula(file.getvalue())
