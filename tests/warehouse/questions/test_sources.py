"""A warehouse gives back the ontology that it was made from."""

import gzip

import pytest
import rdflib

import elc
from elc.owl.dataset import load_dataset
from elc.warehouse.file import open_for_reading
from elc.warehouse.sources import stored_document

TURTLE = """@prefix : <http://example.org/t#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:Dal a owl:Class ; rdfs:label "dāl"@hi ; rdfs:comment "Lentils" ; rdfs:subClassOf <Relative> ,
    [ a owl:Restriction ; owl:onProperty :has ; owl:someValuesFrom [ owl:unionOf (:Lentil :Pea) ] ] ."""
LATIN = """<?xml version="1.0" encoding="ISO-8859-1"?>\r
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:owl="http://www.w3.org/2002/07/owl#">\r
<owl:Ontology rdf:about="http://example.org/latin"/><owl:Class rdf:about="http://example.org/t#Crème"/></rdf:RDF>"""


@pytest.mark.parametrize("annotations", [False, True])
@pytest.mark.parametrize("through_build", [False, True])
def test_the_import_closure_outlives_its_files(tmp_path, ontology, through_build, annotations):
    main = ontology("Import(<http://example.org/latin>) Import(<http://example.org/gone>) SubClassOf(:A :B)")
    (latin := tmp_path / "latin.owl").write_bytes(LATIN.encode("latin-1"))
    (packed := tmp_path / "dal.ttl.gz").write_bytes(gzip.compress(TURTLE.encode()))
    sources = [main, packed, rdflib.Graph().parse(data=TURTLE.replace("Dal", "Sambar"), format="turtle")]
    expected = load_dataset(sources, missing_imports="warn", annotations=annotations).document
    db = tmp_path / "w.duckdb"
    if through_build:
        elc.compile(*sources, build=tmp_path / "build", missing_imports="warn")
        elc.run(tmp_path / "build", db=db).close()
    else:
        elc.classify(ontology("SubClassOf(:Earlier :B)", "old/menu.ofn"), db=db).close()
        elc.classify(*sources, db=db, missing_imports="warn").close()
    for path in (main, latin, packed):
        path.unlink()
    with open_for_reading(db) as connection:
        document, _ = stored_document(connection, "menu", annotations=annotations)
    assert document == expected
    assert document.diagnostics[0].code == "missing-import"
    assert "http://example.org/t#Crème" in document.declared["class"]
