"""Finding imports, and merging the files of a dataset."""

import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest
import rdflib

from elc.base.errors import InputError
from elc.owl.axioms import ClassAssertion, DataPropertyAssertion, ObjectPropertyAssertion, SubClassOf
from elc.owl.dataset import Dataset, load_dataset
from elc.owl.expressions import DataMinCardinality, Literal

X = "http://example.org/"
TURTLE = f"@prefix : <{X}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"


def write(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def ontology(path: Path, iri: str, *imports: str, version: str = "") -> Path:
    """Each has one axiom, whose subclass is named after the file."""
    header = f"<{iri}> a owl:Ontology" + "".join(f"; owl:imports <{other}>" for other in imports)
    header += f"; owl:versionIRI <{version}>" if version else ""
    return write(path, f"{TURTLE}{header} . <{X}{path.stem}> <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Tea .")


def catalog(path: Path, entries: str) -> Path:
    return write(path, f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>')


def loaded(dataset: Dataset) -> list[str]:
    return [axiom.subclass.removeprefix(X) for axiom in dataset.document.axioms]


@pytest.mark.parametrize(
    "entries",
    [
        f'<uri name="{X}v/leaf" uri="my%20lib/leaf.ttl"/>',
        f'<uri name="{X}v/leaf" uri="my lib\\leaf.ttl"/>',
        f'<group xml:base="my%20lib/"><uri name="{X}v/leaf" uri="leaf.ttl"/></group>',
        f'<uri name="{X}v/leaf" uri="gone.ttl"/><nextCatalog catalog="my%20lib/next.xml"/>',
        f'<uri name="duplicate:{X}v/leaf" uri="my%20lib/leaf.ttl"/>',
    ],
)
def test_a_catalog_beside_the_file(tmp_path, entries):
    main = ontology(tmp_path / "main.ttl", X + "main", X + "v/leaf")
    leaf = ontology(tmp_path / "my lib/leaf.ttl", X + "other")
    catalog(tmp_path / "my lib/next.xml", f'<uri name="{X}v/leaf" uri="leaf.ttl"/><nextCatalog catalog="next.xml"/>')
    used = catalog(tmp_path / "catalog-v001.xml", entries)
    dataset = load_dataset([main])
    assert loaded(dataset) == ["main", "leaf"]
    assert {
        path: hashlib.sha256(path.read_bytes()).hexdigest() for path in (main, leaf, used)
    }.items() <= dataset.files.items()


def test_the_given_catalog_comes_first(tmp_path):
    main = ontology(tmp_path / "main.ttl", X + "main", X + "v/leaf.ttl")
    ontology(tmp_path / "sibling.ttl", X + "v/leaf.ttl")
    ontology(tmp_path / "lib/leaf.ttl", X + "v/leaf.ttl")
    given = catalog(tmp_path / "given.xml", f'<rewriteURI uriStartString="{X}v/" rewritePrefix="lib/"/>')
    assert loaded(load_dataset([main], catalog=given)) == ["main", "leaf"]
    assert loaded(load_dataset([main])) == ["main", "sibling"]


def test_a_broken_catalog_is_located(tmp_path):
    main = ontology(tmp_path / "main.ttl", X + "main", X + "leaf")
    catalog(tmp_path / "catalog-v001.xml", "\n<uri>")
    with pytest.raises(InputError, match=r"catalog-v001\.xml:2:\d+: not well-formed XML"):
        load_dataset([main])


@pytest.mark.parametrize(
    "text",
    [
        "Prefix(:=<urn:x:>)\nOntology(<{iri}>)",
        "Prefix: : <urn:x:>\nOntology: <{iri}>",
        '<Ontology xmlns="http://www.w3.org/2002/07/owl#" ontologyIRI="{iri}"/>',
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://www.w3.org/2002/07/owl#"'
        ' xml:base="{iri}"><Ontology rdf:about=""/></rdf:RDF>',
        '{{"@id": "{iri}", "@type": "http://www.w3.org/2002/07/owl#Ontology"}}',
        "format-version: 1.4\nontology: leaf\n",
    ],
)
def test_a_sibling_in_any_syntax(tmp_path, text):
    iri = "http://purl.obolibrary.org/obo/leaf.owl"
    main = ontology(tmp_path / "main.ttl", X + "main", iri)
    sibling = write(tmp_path / "download.owl", text.format(iri=iri))
    write(tmp_path / "broken.owl", "<html>")
    assert list(load_dataset([main]).files) == [main, sibling]


def test_a_cycle_and_a_version(tmp_path):
    main = ontology(tmp_path / "main.ttl", X + "main", X + "leaf/2", X + "main")
    ontology(tmp_path / "old.ttl", X + "leaf", version=X + "leaf/1")
    new = ontology(tmp_path / "new.ttl", X + "leaf", X + "main", version=X + "leaf/2")
    assert loaded(load_dataset([main])) == loaded(load_dataset([main, new, main])) == ["main", "new"]


def test_rival_siblings_are_not_guessed_between(tmp_path):
    main = ontology(tmp_path / "main.ttl", X + "main", X + "leaf")
    ontology(tmp_path / "old.ttl", X + "leaf")
    ontology(tmp_path / "new.ttl", X + "leaf")
    with pytest.raises(InputError, match=r"several files claim that IRI .*new\.ttl.*old\.ttl"):
        load_dataset([main])


def test_a_file_name_counts_unless_the_file_is_another_ontology(tmp_path):
    main = ontology(tmp_path / "main.ttl", X + "main", X + "leaf.ttl")
    ontology(tmp_path / "leaf.ttl", X + "leaf")
    dataset = load_dataset([main])
    assert loaded(dataset) == ["main", "leaf"]
    assert [found.code for found in dataset.document.diagnostics] == ["import-by-file-name"]
    ontology(tmp_path / "leaf.ttl", "http://example.com/leaf")
    with pytest.raises(InputError, match=r"leaf\.ttl is another ontology"):
        load_dataset([main])


def test_a_file_iri(tmp_path):
    leaf = ontology(tmp_path / "far away/leaf.ttl", X + "leaf")
    assert loaded(load_dataset([ontology(tmp_path / "a/main.ttl", X + "main", leaf.as_uri())])) == ["main", "leaf"]


def test_a_missing_import(tmp_path):
    main = ontology(tmp_path / "main.ttl", X + "main", X + "leaf", "http://www.w3.org/2003/11/swrlb")
    with pytest.raises(InputError, match=f"cannot find the import <{X}leaf>.*--missing-imports warn"):
        load_dataset([main])
    diagnostics = load_dataset([main], missing_imports="warn").document.diagnostics
    assert [(found.code, found.severity) for found in diagnostics] == [
        ("missing-import", "warning"),
        ("built-in-import", "info"),
    ]


def test_declarations_reach_across_files_and_syntaxes(tmp_path):
    facts = write(tmp_path / "facts.ttl", TURTLE + ":i :note 'x' ; <http://purl.org/dc/terms/title> 'y' .")
    frames = write(tmp_path / "frames.omn", f"Prefix: : <{X}>\nOntology:\nClass: A\n SubClassOf: size min 1")
    schema = write(
        tmp_path / "schema.ofn",
        f"Ontology(Declaration(AnnotationProperty(<{X}note>)) Declaration(DataProperty(<http://purl.org/dc/terms/title>)))",
    )
    graph = rdflib.Graph().parse(data=TURTLE + ":size a owl:DatatypeProperty .")
    assert load_dataset([facts, frames, schema, graph]).document.axioms == [
        DataPropertyAssertion("http://purl.org/dc/terms/title", X + "i", Literal("y")),
        SubClassOf(X + "A", DataMinCardinality(1, X + "size")),
    ]


def test_anonymous_individuals_of_different_files_stay_apart(tmp_path):
    turtle = TURTLE + "_:b0 a :A ."
    functional = f"Ontology(ObjectPropertyAssertion(<{X}r> _:b0 _:b0))"
    paths = [write(tmp_path / f"{n}.owl", text) for n, text in enumerate([turtle, turtle, functional, functional])]
    assert load_dataset(paths).document.axioms == [
        ClassAssertion(X + "A", "_:d1_b0"),
        ClassAssertion(X + "A", "_:d2_b0"),
        ObjectPropertyAssertion(X + "r", "_:d3_b0", "_:d3_b0"),
        ObjectPropertyAssertion(X + "r", "_:d4_b0", "_:d4_b0"),
    ]


@pytest.fixture
def server(tmp_path, monkeypatch):
    """The address of a server for the folder `site`, and the paths that it was asked for."""
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            asked.append(self.path)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path / "site")) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}/", asked
        running.shutdown()


def test_the_network_is_used_only_on_request(tmp_path, server):
    address, asked = server
    main = ontology(tmp_path / "main.ttl", X + "main", address + "leaf.ttl")
    ontology(tmp_path / "site/leaf.ttl", X + "leaf", "bud.ttl")
    ontology(tmp_path / "site/bud.ttl", X + "bud", "leaf.ttl")
    assert (loaded(load_dataset([main], missing_imports="warn")), asked) == (["main"], [])
    dataset = load_dataset([main], fetch_imports=True)
    assert (loaded(dataset), asked, list(dataset.files)) == (["main", "leaf", "bud"], ["/leaf.ttl", "/bud.ttl"], [main])


def test_a_failed_download_gives_its_cause(tmp_path, server):
    main = ontology(tmp_path / "main.ttl", X + "main", server[0] + "gone.ttl")
    with pytest.raises(InputError, match="404"):
        load_dataset([main], fetch_imports=True)


def test_a_download_cannot_import_a_local_path(tmp_path, server):
    private = ontology(tmp_path / "private/notes.ttl", X + "notes")
    ontology(tmp_path / "site/leaf.ttl", X + "leaf", private.as_uri())
    main = ontology(tmp_path / "main.ttl", X + "main", server[0] + "leaf.ttl")
    assert loaded(load_dataset([main], fetch_imports=True, missing_imports="warn")) == ["main", "leaf"]
