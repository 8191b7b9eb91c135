"""The SQLite file, as SQLite and the Ontology Access Kit read it."""

import sqlite3
from contextlib import closing

import pytest

import elc

IS_A, PART_OF = "rdfs:subClassOf", "BFO:0000050"
LIMB = """format-version: 1.4
ontology: limb

[Term]
id: LIMB:1
name: organ

[Term]
id: LIMB:2
name: arm
is_a: LIMB:1

[Term]
id: LIMB:3
name: hand'); DROP TABLE prefix; --
relationship: part_of LIMB:2

[Term]
id: LIMB:4
name: finger
def: "A digit of the hand." [PMID:1]
synonym: "digit" EXACT []
relationship: part_of LIMB:3

[Term]
id: LIMB:5
name: thumb
is_a: LIMB:4

[Term]
id: LIMB:6
name: arm part
intersection_of: LIMB:7
intersection_of: part_of LIMB:2

[Term]
id: LIMB:7
name: structure

[Term]
id: LIMB:4
is_a: LIMB:7

[Term]
id: LIMB:8
is_obsolete: true

[Typedef]
id: part_of
name: part of
xref: BFO:0000050
is_transitive: true
"""


@pytest.fixture(scope="module")
def limb(tmp_path_factory):
    folder = tmp_path_factory.mktemp("semsql")
    (folder / "limb.obo").write_text(LIMB)
    with elc.classify(folder / "limb.obo", engine="resident") as warehouse:
        warehouse.export(folder / "limb.db")
    return folder / "limb.db"


def select(path, query):
    with closing(sqlite3.connect(path)) as file:
        return sorted(file.execute(query))


def test_the_tables(limb):
    assert select(limb, "SELECT predicate, object FROM entailed_edge WHERE subject = 'LIMB:5'") == [
        *((PART_OF, f"LIMB:{number}") for number in (1, 2, 3)),
        *((IS_A, f"LIMB:{number}") for number in (4, 5, 6, 7)),
    ]
    assert select(limb, "SELECT base FROM prefix WHERE prefix = 'LIMB'") == [("http://purl.obolibrary.org/obo/LIMB_",)]
    assert select(limb, "SELECT * FROM rdfs_label_statement WHERE subject = 'LIMB:3'") == [
        ("LIMB:3", "LIMB:3", "rdfs:label", None, "hand'); DROP TABLE prefix; --", None, None)
    ]


def test_the_views(limb):
    for (view,) in select(limb, "SELECT name FROM sqlite_master WHERE type = 'view'"):
        select(limb, f"SELECT count(*) FROM {view}")
    edges = select(limb, "SELECT predicate, object FROM edge WHERE subject = 'LIMB:4'")
    assert edges == [(PART_OF, "LIMB:3"), (IS_A, "LIMB:6"), (IS_A, "LIMB:7")]
    sources = select(limb, "SELECT stanza, predicate, annotation_value FROM axiom_dbxref_annotation")
    assert sources == [("LIMB:4", "IAO:0000115", "PMID:1")]
    members = select(limb, "SELECT subject, object FROM owl_equivalent_to_intersection_member")
    assert (len(members), members[0]) == (2, ("LIMB:6", "LIMB:7"))


def test_individuals_and_other_namespaces(ontology, tmp_path):
    source = ontology("""SubClassOf(:A <urn:x:B>) ClassAssertion(:A :a) SubObjectPropertyOf(:p :q)
        ObjectPropertyAssertion(:p :a :b) AnnotationAssertion(rdfs:label :a "un"@fr)""")
    with elc.classify(source, engine="resident") as warehouse:
        warehouse.export(tmp_path / "a.sqlite")
    assert select(tmp_path / "a.sqlite", "SELECT * FROM entailed_edge WHERE subject != object") == [
        ("menu:A", IS_A, "<urn:x:B>"),
        ("menu:a", "menu:p", "menu:b"),
        ("menu:a", "menu:q", "menu:b"),
        ("menu:a", "rdf:type", "<urn:x:B>"),
        ("menu:a", "rdf:type", "menu:A"),
        ("menu:p", "rdfs:subPropertyOf", "menu:q"),
    ]
    assert select(tmp_path / "a.sqlite", "SELECT value, language FROM node_to_value_statement") == [("un", "fr")]


@pytest.mark.filterwarnings("ignore")
def test_oaklib_reads_it(limb):
    oaklib = pytest.importorskip("oaklib", reason="oaklib is not installed; the extra `oak` has it")
    adapter = oaklib.get_adapter(f"sqlite:{limb}")

    def numbers(curies):
        return sorted({int(curie.removeprefix("LIMB:")) for curie in curies})

    assert dict(adapter.labels(["LIMB:5", PART_OF])) == {"LIMB:5": "thumb", PART_OF: "part of"}
    assert adapter.label("LIMB:2") == "arm"
    assert numbers(adapter.ancestors("LIMB:5", predicates=[IS_A])) == [4, 5, 6, 7]
    assert numbers(adapter.ancestors("LIMB:5", predicates=[PART_OF], reflexive=False)) == [1, 2, 3]
    assert numbers(adapter.ancestors("LIMB:3", predicates=[IS_A, PART_OF])) == [1, 2, 3]
    assert numbers(adapter.descendants("LIMB:2", predicates=[IS_A, PART_OF])) == [2, 3, 4, 5, 6]
    assert sorted(adapter.relationships(["LIMB:3"])) == [("LIMB:3", PART_OF, "LIMB:2")]
    assert adapter.definition("LIMB:4") == "A digit of the hand."
    assert set(adapter.entity_aliases("LIMB:4")) == {"digit", "finger"}
    assert numbers(adapter.basic_search("thumb")) == [5]
    assert numbers(adapter.obsoletes()) == [8]
    assert [each.genusIds for each in adapter.logical_definitions(["LIMB:6"])] == [["LIMB:7"]]
    assert adapter.curie_to_uri("LIMB:5") == "http://purl.obolibrary.org/obo/LIMB_5"
