"""Writes a document in functional syntax."""

from collections.abc import Iterator
from dataclasses import replace

from elc.base.errors import InputError
from elc.owl.files.faults import excerpt
from elc.owl.render import full_iri, functional
from elc.owl.swrl import Rule
from elc.owl.syntax.outline import Outline
from elc.owl.syntax.prefixes import namer


def write_functional(outline: Outline) -> Iterator[str]:
    for line in _lines(outline):
        # There is no escape for it, and a file that holds one is taken for binary data.
        if "\0" in line:
            near = line[max(line.index("\0") - 30, 0) :].strip()
            raise InputError(f"functional syntax cannot hold the character U+0000 in {excerpt(near)}; export to .ttl")
        yield line


def _lines(outline: Outline) -> Iterator[str]:
    name = namer(outline.prefixes, full_iri)
    yield from (f"Prefix({prefix}:={full_iri(namespace)})\n" for prefix, namespace in outline.prefixes.items())
    yield f"\nOntology({' '.join(full_iri(iri) for iri in (outline.iri, outline.version_iri) if iri)}\n"
    yield from (f"Import({full_iri(iri)})\n" for iri in outline.imports)
    yield from (functional(annotation, name) + "\n" for annotation in outline.annotations)
    for _, stanza in outline.stanzas:
        yield "\n"
        for statement, annotations in stanza:
            if isinstance(statement, Rule):
                # Its switch is among the annotations already.
                statement = replace(statement, enabled=True)
            constructor, _, arguments = functional(statement, name).partition("(")
            yield f"{constructor}({''.join(functional(each, name) + ' ' for each in annotations)}{arguments}\n"
    yield ")\n"
