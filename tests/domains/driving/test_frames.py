"""Reading frames from JSON Lines and CSV."""

import gzip
import io
import random

import pytest

from elc import InputError
from elc.domains.driving.frame import BadFrame
from elc.domains.driving.schema import Schema
from elc.domains.driving.stream import read_frames
from elc.owl.names import local_name
from elc.owl.syntax.functional.reader import read_functional

SCHEMA = Schema(
    read_functional(
        """Prefix(:=<http://example.org/t#>) Ontology(
        SubClassOf(:Car :Vehicle) Declaration(Class(:Fußgänger)) Declaration(ObjectProperty(:follows))
        Declaration(NamedIndividual(:depot)) Declaration(DataProperty(:note)) DataPropertyRange(:speed xsd:decimal)
        DataPropertyRange(:mass xsd:double) SubDataPropertyOf(:load :mass) DataPropertyRange(:plate xsd:string)
        DataPropertyRange(:seats DatatypeRestriction(xsd:int xsd:minInclusive "1"^^xsd:int))
        DataPropertyRange(:sirenOn xsd:boolean) DataPropertyRange(:built xsd:date))""",
        "cars.ofn",
    )
)
JSON = """{"frame": 1, "entities": [{"id": "ego", "types": ["Car", "Vehicle"], "speed": 14.5, "follows": "Zoë"}, \
{"id": "Zoë", "types": "Fußgänger", "speed": null}]}
{"frame": 2, "entities": [{"id": "ego", "sirenOn": true, "follows": ["depot"]}]}
"""
CSV = "frame,id,types,speed,follows,sirenOn\n1,ego,Car|Vehicle,14.5,Zoë,\n1,Zoë,Fußgänger,,,\n2,ego,,,depot,true\n"
TYPED = """Drive of 3 May;;
;;
 Frame ; ID ;Type;SPEED; Follows;siren on;
1;ego; car | VEHICLE ;14,5;Zoë;;
;"Zoe\u0308";Fußga\u0308nger
;;;;;

2.0;ego;;;depot;TRUE;
"""


def read(data):
    stream = io.BufferedReader(io.BytesIO(data.encode() if isinstance(data, str) else data))
    return list(read_frames(stream, "frames", SCHEMA))


def test_a_frame_in_the_ontologys_terms():
    (_, first), (line, second) = read(JSON)
    assert list(first.new.values()) == ["ego", "Zoë"]
    assert [tuple(map(local_name, fact)) for fact in first.types + first.links] == [
        ("ego", "Car"),
        ("ego", "Vehicle"),
        ("Zoë", "Fußgänger"),
        ("ego", "follows", "Zoë"),
    ]
    assert (line, second.label, second.links[0][2]) == (2, 2, "http://example.org/t#depot")


@pytest.mark.parametrize("text", [JSON, CSV, CSV.replace(",", "\t"), "sep=,\n" + CSV.rstrip(), TYPED])
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_files_as_people_save_them(text, save):
    assert [frame for _, frame in read(save(text))] == [frame for _, frame in read(JSON)]


@pytest.mark.parametrize(
    ("member", "lexical", "datatype"),
    [
        ('"speed": 0.10000000000000000000000000000001', "0.10000000000000000000000000000001", "decimal"),
        ('"speed": 1.5e3', "1500", "integer"),
        ('"speed": "14.5"', "14.5", "decimal"),
        ('"load": 14.5', "14.5", "double"),
        ('"seats": 4.0', "4", "int"),
        ('"plate": 17', "17", "string"),
        ('"built": "2020-02-29"', "2020-02-29", "date"),
        ('"note": "17"', "17", "string"),
        ('"note": {"value": "PT2S", "datatype": "xsd:duration"}', "PT2S", "duration"),
        ('"note": {"value": "vite", "language": "fr"}', "vite", "langString"),
    ],
)
def test_values_take_the_datatype_of_the_range(member, lexical, datatype):
    ((_, _, literal),) = SCHEMA.frame(f'{{"entities": [{{"id": "a", {member}}}]}}').values
    assert (literal.lexical, local_name(literal.datatype)) == (lexical, datatype)


@pytest.mark.parametrize(
    ("member", "cause"),
    [
        ('"types": ["Cra"]', "types of 'ego': the ontology has no class 'Cra'; did you mean Car?"),
        ('"sped": 1', "the ontology has no property 'sped'; did you mean speed"),
        ('"follows": "egon"', "'egon' is neither in the frame nor in the ontology; did you mean ego?"),
        ('"follows": true', "an id must be a text or a number"),
        ('"seats": 4.5', "seats of 'ego': '4.5' is no int"),
        ('"speed": "fast"', "'fast' is no decimal"),
        ('"speed": NaN', "NaN is not a finite number"),
        ('"speed": 1e999999999', "is beyond 1000"),
        ('"speed": 1, "speed": 2', "the key 'speed' is repeated"),
        ('"note": "\\ud800"', "half of a character"),
        ('"speed": ', "this is not JSON: expecting value at column 50"),
    ],
)
def test_a_bad_frame_has_a_cause_and_does_not_end_the_stream(member, cause):
    (line, bad), *rest = read(f'\n{{"frame": 7, "entities": [{{"id": "ego", {member}}}]}}\n{JSON}')
    assert (line, [frame.label for _, frame in rest]) == (2, [1, 2])
    assert cause in bad.cause


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2,van,Cra", "no class 'Cra'"),
        ('2,van,,"1,250"', "1,250 is ambiguous in this table; write 1250 or 1.250"),
        ("2,van,Car,14,5,ego,true", "the cell 'true' is under no heading"),
        ("2,,Car", "the row has no id"),
        ('2,"van,Car', "a quotation mark is not closed"),
        ("1,van,Car", "this frame came before"),
        ("2,caf\udce9,Car", "not valid UTF-8"),
    ],
)
def test_a_bad_row_spoils_its_frame_and_no_other(row, cause):
    frames = read(f"{CSV}{row}\n3,ego,Car\n".encode(errors="surrogateescape"))
    ((line, bad),) = [(line, frame) for line, frame in frames if isinstance(frame, BadFrame)]
    assert (line, frames[0][1].label, frames[-1][1].label) == (5, 1, 3)
    assert cause in bad.cause


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "frames: there are no frames"),
        ("Drive of 3 May", "frames:1: this is neither JSON Lines nor CSV"),
        ('{\n  "frame": 1', "frames:1: this is one JSON document"),
        ("frame,id,sped\n", "frames:1: the ontology has no property 'sped'; did you mean speed"),
    ],
)
def test_what_would_spoil_every_frame_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_damaged_input_gives_frames_or_a_located_error():
    chance = random.Random(1)
    for _ in range(600):
        data = bytearray(chance.choice([JSON, CSV, TYPED]).encode())
        for _ in range(2):
            at = chance.randrange(len(data))
            data[at : at + chance.randrange(6)] = bytes([chance.choice(b'{}[]",;:|\n\r\0\xff1e-')])
        try:
            read(bytes(data))
        except InputError as error:
            assert error.line
