"""Input past a limit is refused in little memory, and nothing outside a file is read on its behalf."""

import gzip
import json
import os
import re
import subprocess
import sys
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from locations import CHECKOUT

from elc import LimitError
from elc.base.errors import InputError, InputLimitError
from elc.base.limits import DEFAULTS
from elc.compiler.compilation import compile_document
from elc.owl.axioms import SubClassOf
from elc.owl.dataset import load_dataset, read_file
from elc.owl.dataset.catalog import read_catalog
from elc.owl.vocabulary import OWL, RDF, RDFS

NESTING, ENTITIES, PARTS = "ELC_MAX_NESTING", "ELC_MAX_ENTITY_CHARACTERS", "ELC_MAX_EXPRESSION_PARTS"
TURTLE = f"@prefix : <urn:> . @prefix owl: <{OWL}> . @prefix rdfs: <{RDFS}> .\n"
RDF_XML = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:rdfs="{RDFS}" xmlns:owl="{OWL}" rdf:version="1.2">{{}}</rdf:RDF>'
# Each states that the class with the given IRI is a urn:B, or maps that IRI to urn:B.
XML = {
    "rdf": RDF_XML.format('<owl:Class rdf:about="{}"><rdfs:subClassOf rdf:resource="urn:B"/></owl:Class>'),
    "owx": '<Ontology><SubClassOf><Class IRI="{}"/><Class IRI="urn:B"/></SubClassOf></Ontology>',
    "catalog": '<catalog><uri name="{}" uri="urn:B"/></catalog>',
}
MANY = 30_000


def nest(before, inner, after, levels):
    return before * levels + inner + after * levels


def with_dtd(syntax, declarations, iri):
    return f"<!DOCTYPE x [\n{declarations}]>" + XML[syntax].format(iri)


def chained(count, uses=1, step=1):
    """The entity `e` at the end of a chain. A `step` of -1 declares each link before the one that it uses."""
    links = [f'<!ENTITY e{n + 1} "{f"&e{n};" * uses}">' for n in range(count)]
    return "".join(['<!ENTITY e0 "urn:A">', *links, f'<!ENTITY e "&e{count};">'][::step])


def doubling(levels):
    shared = "".join(f"_:n{n} owl:unionOf (_:n{n + 1} _:n{n + 1}) ." for n in range(levels))
    return f"{TURTLE}{shared} _:n{levels} owl:complementOf :B . :A rdfs:subClassOf _:n0 ."


def terms(count, last):
    context = {**{f"t{n}": f"t{n + 1}:a/" for n in range(count)}, f"t{count}": last}
    return "\n" + json.dumps({"@context": context, "@id": "urn:A", "t0": 1})


def expression(syntax, levels):
    if syntax == "ttl":
        return TURTLE + ":A rdfs:subClassOf " + nest("[ owl:unionOf ( :C ", ":B", ") ]", levels) + "."
    if syntax == "jsonld":
        inner = nest(f'{{"{OWL}unionOf": [{{"@list": [{{"@id": "urn:C"}}, ', '{"@id": "urn:B"}', "]}]}", levels)
        return f'{{"@id": "urn:A", "{RDFS}subClassOf": {inner}}}'
    if syntax == "owx":
        inner = nest('<ObjectUnionOf><Class IRI="urn:C"/>', '<Class IRI="urn:B"/>', "</ObjectUnionOf>", levels)
        return f'<Ontology>\n<SubClassOf><Class IRI="urn:A"/>{inner}</SubClassOf></Ontology>'
    union = '<owl:Class><owl:unionOf rdf:parseType="Collection"><owl:Class rdf:about="urn:C"/>'
    inner = nest(union, '<owl:Class rdf:about="urn:B"/>', "</owl:unionOf></owl:Class>", levels)
    return RDF_XML.format(f'<owl:Class rdf:about="urn:A"><rdfs:subClassOf>{inner}</rdfs:subClassOf></owl:Class>')


def elements(attributes, levels):
    return "\n" + RDF_XML.format(nest(f"<owl:A><owl:p {attributes}>", "<owl:A/>", "</owl:p></owl:A>", levels))


def excesses():
    """The text of each file, the variable that its message names, and how the place starts."""
    at_a = " at <urn:A> rdfs:subClassOf"
    yield expression("ttl", 3000), NESTING, at_a
    yield expression("rdf", 3000), NESTING, at_a
    yield expression("owx", MANY), NESTING, "2:"
    yield expression("jsonld", MANY), NESTING, "1:"
    yield doubling(60), PARTS, at_a
    yield doubling(13) + "".join(f":A{n} rdfs:subClassOf _:n0 ." for n in range(500)), PARTS, at_a
    yield TURTLE + ":a :p " + nest("<<( :a :p ", ":b", " )>>", MANY) + ".", NESTING, "2:"
    yield TURTLE + ":a :p " + nest("<<( :a\\# <)> ", "')>>'", " )>>", MANY) + ".", NESTING, "2:"
    yield TURTLE + ":a :p " + nest("{ :a :p ", ":b", " }", 3000) + ".", NESTING, " the brackets"
    yield elements("", MANY), NESTING, "2:"
    yield elements('owl:q="/>"', MANY), NESTING, "2:"
    yield elements('rdf:parseType="Triple"', 4000), NESTING, "2:"
    yield terms(MANY, "urn:x/"), NESTING, "2:"
    yield terms(MANY, "t0:a/").replace("@context", "\\u0040context"), NESTING, "2:"
    large = f'<!ENTITY e "{"x" * 500_000}">'
    for syntax in XML:
        yield with_dtd(syntax, chained(12, uses=10), "&e;"), ENTITIES, "2:"
        yield with_dtd(syntax, chained(12, uses=10, step=-1), "&e;"), ENTITIES, "2:"
        yield with_dtd(syntax, large, "&e;" * MANY), ENTITIES, "2:"
        yield with_dtd(syntax, chained(MANY), "&e;"), NESTING, "2:"
    yield with_dtd("owx", chained(MANY, step=-1) + '<!ATTLIST x y CDATA "&e;">', ""), NESTING, "2:"
    yield with_dtd("rdf", chained(12, uses=10) + '<!ATTLIST x y CDATA "&e;">', ""), ENTITIES, "2:"
    yield with_dtd("owx", large + '<!ATTLIST x y CDATA "&e;">', '"/>' + "<x/>" * MANY + '<x z="'), ENTITIES, "2:"


READ_UNDER_A_CAP = """
import pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))
from elc.base.errors import InputLimitError
from elc.owl.dataset import catalog, read_file
for path in map(pathlib.Path, sys.argv[1:]):
    try:
        (catalog.read_catalog if path.suffix == ".xml" else read_file)(path)
        print(path, "was read")
    except InputLimitError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the cap")
@pytest.mark.slow
def test_input_past_a_limit_is_refused_under_a_memory_cap(tmp_path):
    expected = {}
    for number, (text, variable, place) in enumerate(excesses()):
        path = tmp_path / f"{number}.{'xml' if '<catalog>' in text else 'owl'}"
        path.write_text(text)
        expected[path] = variable, place
    (tmp_path / "large.gz").write_bytes(gzip.compress(b" " * (10 << 20)) * 51)
    with (tmp_path / "large.owl").open("wb") as file:
        file.truncate(501 << 20)
    expected |= dict.fromkeys(tmp_path.glob("large.*"), ("ELC_MAX_FILE_MB", " the content is larger than 500 MB"))
    command = [sys.executable, "-c", READ_UNDER_A_CAP, *expected]
    output = subprocess.check_output(command, text=True, timeout=120, env={**os.environ, "ELC_MAX_FILE_MB": "500"})
    for message, (path, (variable, place)) in zip(output.splitlines(), expected.items(), strict=True):
        assert message.startswith(f"{path}:{place}") and variable in message


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        path = tmp_path / "tea.owl"
        path.write_text(text)
        if "<catalog>" in text:
            return [SubClassOf(*entry) for entry in read_catalog(path).exact]
        document = read_file(path, **options)
        compile_document(document, "tea")
        return document.axioms

    return read


@pytest.mark.parametrize("syntax", ["ttl", "rdf", "jsonld", "owx"])
def test_nesting_works_up_to_the_limit(read, monkeypatch, syntax):
    assert len(read(expression(syntax, 200))) == 1
    with pytest.raises(LimitError, match="more than 200 deep"):
        read(expression(syntax, 210))
    monkeypatch.setenv(NESTING, "210")
    assert len(read(expression(syntax, 210))) == 1


def test_no_setting_lets_a_native_parser_overflow(tmp_path):
    texts = [expression("jsonld", MANY), terms(MANY, "urn:x/"), elements('rdf:parseType="Triple"', 4000)]
    paths = [tmp_path / f"{number}.owl" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    command = [sys.executable, "-c", READ_UNDER_A_CAP, *paths]
    output = subprocess.check_output(command, text=True, timeout=120, env={**os.environ, NESTING: "1000000"})
    assert output.count(f"more than 1,000 deep; {NESTING} cannot allow more") == len(texts)


@pytest.mark.parametrize(
    ("text", "variable"),
    [(doubling(6), PARTS), *((with_dtd(syntax, chained(20), "&e;"), ENTITIES) for syntax in XML)],
    ids=["parts", *XML],
)
def test_a_limit_is_adjustable(read, monkeypatch, text, variable):
    assert len(read(text)) == 1
    monkeypatch.setenv(variable, "100")
    with pytest.raises(InputLimitError, match=f"more than 100 .*{variable}"):
        read(text)


def test_annotations_on_annotations_are_not_dropped_at_the_limit(read, monkeypatch):
    about = "owl:annotatedProperty rdfs:comment ; owl:annotatedTarget 'x' ; rdfs:comment 'x' ."
    notes = "".join(f"_:n{n + 1} a owl:Annotation ; owl:annotatedSource _:n{n} ; {about}" for n in range(9))
    text = f"{TURTLE}_:n0 a owl:Ontology ; rdfs:comment 'x' . {notes}"
    assert read(text, annotations=True) == []
    monkeypatch.setenv(NESTING, "5")
    with pytest.raises(InputLimitError, match=NESTING):
        read(text, annotations=True)


def test_a_long_list_as_the_owl_api_nests_it(read):
    cell = f'<rdf:Description><rdf:first rdf:resource="urn:C"/><rdf:rest xmlns:x="{RDF}">'
    last = f'<rdf:Description rdf:about="{RDF}nil"/>'
    union = nest(cell, last, "</rdf:rest></rdf:Description>", 2000)
    assert read(RDF_XML.format(f'<owl:Class rdf:about="urn:A"><owl:unionOf>{union}</owl:unionOf></owl:Class>'))


def test_a_file_that_shrinks_very_well_is_read_whole(tmp_path):
    (tmp_path / "tea.gz").write_bytes(gzip.compress(XML["rdf"].format("urn:A").encode() + b" " * (40 << 20)))
    assert read_file(tmp_path / "tea.gz").axioms == [SubClassOf("urn:A", "urn:B")]


@pytest.mark.parametrize("syntax", XML)
@pytest.mark.parametrize(
    "declarations",
    [
        '    <!ENTITY owl "http://www.w3.org/2002/07/owl#" >\n    <!ENTITY tea "http://example.org/tea#" >\n',
        '<!ENTITY site "http://example.org/"><!ENTITY tea "&site;tea#">',
        "<!ENTITY tea '&site;tea&#35;'><!ENTITY site 'http://example.org/'>",
    ],
    ids=["protege", "nested", "forward"],
)
def test_entities_abbreviate_namespaces(read, syntax, declarations):
    assert read(with_dtd(syntax, declarations, "&tea;A")) == [SubClassOf("http://example.org/tea#A", "urn:B")]


@pytest.fixture(scope="module")
def server():
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.requests += 1
            body = TURTLE.encode() + b" " * (2 << 20)
            self.send_response(200)
            if self.path == "/sized":
                self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            with suppress(ConnectionError):
                self.wfile.write(gzip.compress(body) if self.path == "/packed" else body)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.url = 0, f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize("name", ["sized", "unsized", "packed"])
def test_a_download_has_the_size_limit(tmp_path, monkeypatch, server, name):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("ELC_MAX_FILE_MB", "1")
    (tmp_path / "tea.ttl").write_text(f"{TURTLE}:tea a owl:Ontology ; owl:imports <{server.url}/{name}> .")
    before = server.requests
    with pytest.raises(InputLimitError, match=rf"/{name}: .*ELC_MAX_FILE_MB"):
        load_dataset([tmp_path / "tea.ttl"], fetch_imports=True, missing_imports="warn")
    assert server.requests == before + 1


DOCTYPES = [
    'SYSTEM "URL"',
    'PUBLIC "-//Tea" "URL"',
    '[<!ENTITY e SYSTEM "URL">]',
    '[<!ENTITY % p SYSTEM "URL"> %p;]',
    """[<!ENTITY % p "<!ENTITY e SYSTEM 'URL'>"> %p;]""",
]
CONTEXTS = [
    '"@context": "URL"',
    '"@context": [{"a": "urn:a"}, "URL"]',
    '"@context": {"@version": 1.1, "@import": "URL"}',
    '"@context": {"p": {"@id": "urn:p", "@context": "URL"}}, "p": {"@id": "urn:b"}',
    '"@context": {"T": {"@id": "urn:T", "@context": {"@import": "URL"}}}, "@type": "T"',
    '"urn:p": {"@context": "URL", "@id": "urn:b"}',
]
EXTERNAL = [
    *(
        f'<?xml version="1.0" standalone="{alone}"?>\n<!DOCTYPE x {doctype}>{text.format("&e;")}'
        for text in XML.values()
        for doctype in DOCTYPES
        for alone in ("yes", "no")
    ),
    *(f'[{{"@context": {{}}, "@id": "urn:a", "urn:p": 1}},\n{{{context}}}]' for context in CONTEXTS),
]


def test_nothing_external_is_read(read, tmp_path, monkeypatch, server):
    """The other file is one that would make the document valid."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    before, other = server.requests, tmp_path / "other"
    for text in EXTERNAL:
        other.write_text('<!ENTITY e "urn:A">' if text.startswith("<") else '{"@context": {}}')
        for url in (server.url, other.as_uri(), other.name):
            with pytest.raises(InputError, match=r"tea\.owl:2: .*never fetches"):
                read(text.replace("URL", url))
    assert server.requests == before


def test_the_docs_list_every_limit_with_its_default():
    page = (CHECKOUT / "docs/reference/limits.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| `(ELC_MAX_\w+)` \| ([\d,]+) \|", page)
    assert sorted(rows) == sorted((name, f"{value:,}") for name, value in DEFAULTS.items())
