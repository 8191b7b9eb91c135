"""Writes an ontology and its local imports as one file of functional syntax, for peers that would fetch the imports.

python benchmarks/merge.py FILE OUT.ofn

An import that is not found is only warned of. Annotations are left out, and so are rules, which neither ELK nor
Konclude uses and Konclude cannot parse.
"""

import argparse
import sys
from pathlib import Path

from elc.owl import render
from elc.owl.axioms import Declaration, Kind
from elc.owl.dataset import load_dataset
from elc.owl.swrl import Rule

# Konclude reports the declaration of a datatype as an error.
DECLARED = (Kind.CLASS, Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY, Kind.INDIVIDUAL)


def main() -> None:
    """Prints the number of imports, found or not."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("out", type=Path)
    options = parser.parse_args()
    document = load_dataset([options.file], missing_imports="warn").document
    for diagnostic in document.diagnostics:
        if "import" in diagnostic.code:
            print(f"warning: {diagnostic.message}", file=sys.stderr)
    declarations = [Declaration(kind, iri) for kind in DECLARED for iri in sorted(document.declared[kind])]
    axioms = [axiom for axiom in document.axioms if not isinstance(axiom, Rule)]
    lines = ["Ontology(<http://example.org/merged>", *map(render.functional, [*declarations, *axioms]), ")\n"]
    options.out.write_text("\n".join(lines), encoding="utf-8")
    print(len(document.imports))


if __name__ == "__main__":
    main()
