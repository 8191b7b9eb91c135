"""Damaged XML, RDF and encodings give a dataset that compiles, or an error that names the file."""

import copy
import gzip
import random
from xml.etree import ElementTree

import pyoxigraph
import pytest
from fuzzing import mutations
from locations import SYNTAXES
from pyoxigraph import RdfFormat
from reader_samples import ANNOTATED, AXIOMS, DECLARED, HEADER, RULE, SAMPLES
from repeats import quick_first

from elc import ElcError
from elc.compiler.compilation import compile_document
from elc.owl.dataset import load_dataset
from elc.owl.vocabulary import OWL, RDF, XSD

STATEMENTS = [RULE, ANNOTATED, *(f"{axiom} ." for axiom in AXIOMS)]
PROLOGUE = f"""<?xml version="1.0" encoding="windows-1252" standalone="no"?>
<!-- thé --><?style sheet?>
<!DOCTYPE rdf:RDF [
  <!ENTITY site "http://example.org/"> <!ENTITY tea '&site;tea&#35;'> <!ENTITY % unused "x">
]>
<rdf:RDF xmlns:rdf="{RDF}" xmlns:owl="{OWL}" xml:base="&site;">
  <owl:Class rdf:ID="A" xml:lang="fr"><owl:equivalentClass rdf:resource="&tea;B"/></owl:Class>
  <owl:Thing rdf:nodeID="n"><owl:versionInfo rdf:parseType="Literal"><b>1</b></owl:versionInfo></owl:Thing>
</rdf:RDF>""".encode("cp1252")
CONTEXT = f"""{{"@context": {{"@version": 1.1, "@base": "http://example.org/", "owl": "{OWL}", "@language": "en",
  "any": {{"@id": "owl:unionOf", "@container": "@list", "@type": "@id", "@context": {{"@vocab": "urn:"}}}},
  "same": {{"@reverse": "owl:sameAs"}}, "data": {{"@id": "urn:data", "@type": "@json"}}}},
 "@graph": [{{"@id": "A", "@type": ["owl:Class"], "any": ["B", {{"@id": "C"}}]}},
  {{"@id": "i", "same": {{"@id": "j"}}, "urn:d": [1.5, true, {{"@value": "x", "@language": "fr"}}], "data": [1]}}]}}"""
CATALOG = b"""<?xml version="1.0"?><!DOCTYPE catalog [<!ENTITY lib "my lib/">]>
<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><nextCatalog catalog="catalog-v001.xml"/>
<group xml:base="file://localhost/"><uri name="duplicate:urn:a" uri="http://[::1]/a"/></group>
<uri name="urn:a" uri="&lib;a.ttl"/><rewriteURI uriStartString="urn:lib:" rewritePrefix="&lib;"/></catalog>"""
IMPORTER = f"<urn:main> a <{OWL}Ontology> ; <{OWL}imports> <urn:a>, <urn:lib:a.ttl>, <http://example.org/bakery> ."
BAKERY = (SYNTAXES / "bakery.owx").read_bytes()
LITERALS = [f'"{text}"^^<{XSD}{name}>' for text in ("", "-1", "1e999") for name in ("integer", "double", "dateTime")]


def graph(chance):
    turtle = HEADER + DECLARED + "\n".join(chance.sample(STATEMENTS, 4) + [RULE] * (chance.random() < 0.3))
    return list(pyoxigraph.parse(turtle, RdfFormat.TURTLE))


def triples_of(chance):
    """Blank nodes are numbered, since the parser names them at random."""
    blanks = {}
    return [
        [blanks.setdefault(t, f"_:b{len(blanks)}") if type(t) is pyoxigraph.BlankNode else str(t) for t in quad.triple]
        for quad in graph(chance)
    ]


def rewired(seed, count):
    chance = random.Random(seed)
    for _ in range(count):
        triples = triples_of(chance)
        for _ in range(chance.randint(1, 6)):
            triple, other = chance.choice(triples), chance.choice(triples)
            action, place = chance.randrange(6), chance.randrange(3)
            if action == 0:
                triples.remove(triple)
                continue
            if action == 1:
                triples.append(triple := list(triple))
            if action == 2:
                triple[2] = chance.choice([*LITERALS, other[0], other[1], triple[0]])
            elif action == 3 and not other[2].startswith('"'):
                triple[0] = other[2]
            else:
                triple[place] = other[place]
        yield "".join(" ".join(triple) + " .\n" for triple in triples).encode()


def written(format_, seed, count):
    chance = random.Random(seed)
    for _ in range(count):
        lines = "".join(" ".join(triple) + " .\n" for triple in triples_of(chance))
        data = pyoxigraph.serialize(pyoxigraph.parse(lines, RdfFormat.N_TRIPLES), format=format_)
        yield from mutations(data, chance.getrandbits(32), 1)


def rearranged(data, seed, count):
    """Well-formed XML, which gets past the parser: elements are dropped, moved, renamed and given other values."""
    chance = random.Random(seed)
    for _ in range(count):
        root = ElementTree.fromstring(data)
        root[:] = chance.sample(list(root), min(len(root), 6))
        for _ in range(chance.randint(1, 3)):
            element, other = chance.choices(list(root.iter()), k=2)
            action = chance.randrange(5)
            if action == 0:
                del element[chance.randrange(len(element) + 1) :]
            elif action == 1:
                element.insert(chance.randint(0, len(element)), copy.deepcopy(other))
            elif action == 2:
                element.tag = other.tag
            elif action == 3 or not element.attrib:
                element.attrib, element.text = dict(other.attrib), other.text
            else:
                key = chance.choice(list(element.attrib))
                value = next(mutations(element.get(key).encode(), chance.getrandbits(32), 1)).decode(errors="ignore")
                element.set(key, chance.choice((value, value, "", "//[", "%00", "_:x", "../" * 9, "x" * 5000)))
        yield ElementTree.tostring(root)


def saved(seed, count):
    chance = random.Random(seed)
    for _ in range(count):
        encoding = chance.choice(("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"))
        data = chance.choice(list(SAMPLES.values())).encode(encoding)
        yield from mutations(gzip.compress(data, mtime=0) if chance.random() < 0.2 else data, chance.getrandbits(32), 1)


INPUTS = {
    "triples": rewired,
    "turtle": lambda seed, count: written(RdfFormat.TURTLE, seed, count),
    "rdf/xml": lambda seed, count: written(RdfFormat.RDF_XML, seed, count),
    "json-ld": lambda seed, count: written(RdfFormat.JSON_LD, seed, count),
    "context": lambda seed, count: mutations(CONTEXT.encode(), seed, count),
    "prologue": lambda seed, count: mutations(PROLOGUE, seed, count),
    "owl/xml": lambda seed, count: mutations(BAKERY, seed, count),
    "owl/xml tree": lambda seed, count: rearranged(BAKERY, seed, count),
    "encodings": saved,
    "catalog": lambda seed, count: mutations(CATALOG, seed, count),
    "catalog tree": lambda seed, count: rearranged(CATALOG, seed, count),
    "sibling": lambda seed, count: mutations((BAKERY, PROLOGUE, CONTEXT.encode())[seed % 3], seed, count),
}


def is_read(folder, kind, data, annotations):
    """A catalog and a sibling are reached through the imports of a sound file."""
    main = path = folder / ("catalog-v001.xml" if "catalog" in kind else "bakery.owl")
    path.write_bytes(data)
    if "catalog" in kind or kind == "sibling":
        (folder / "my lib").mkdir(exist_ok=True)
        (folder / "my lib" / "a.ttl").write_text(SAMPLES["turtle"], encoding="utf-8")
        (main := folder / "main.ttl").write_text(IMPORTER)
    try:
        compile_document(load_dataset([main], annotations=annotations, missing_imports="warn").document, "fuzz")
    except ElcError as error:
        assert str(path) in str(error)
        return False
    return True


@pytest.mark.parametrize("kind", quick_first(INPUTS, 4))
def test_damaged_input_gives_a_result_or_names_the_file(tmp_path, kind):
    outcomes = {is_read(tmp_path, kind, data, number % 2 == 0) for number, data in enumerate(INPUTS[kind](0, 80))}
    assert outcomes == ({True} if kind == "triples" else {True, False})
