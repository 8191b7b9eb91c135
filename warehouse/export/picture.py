"""A class's place in the hierarchy, as Mermaid and DOT."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from elc.owl.vocabulary import NOTHING
from elc.warehouse.export.inferred import equivalents
from elc.warehouse.questions.answers import is_consistent, unsatisfiable_classes

# Mermaid refuses a picture of more than 500 arrows, and nobody can read one.
MOST_CHILDREN = 50

# The direct edges that lead up from the class and from its ancestors, and those that lead to it.
EDGES = """
    WITH pair AS (FROM subclass_of WHERE dataset = $dataset),
    above AS (SELECT superclass_iri FROM pair WHERE subclass_iri = $iri UNION SELECT $iri),
    same AS (
        SELECT subclass_iri FROM pair WHERE superclass_iri = $iri AND subclass_iri IN (FROM above) UNION SELECT $iri)
    SELECT subclass_iri, superclass_iri, asserted FROM pair
    WHERE direct AND (subclass_iri IN (FROM above) OR superclass_iri IN (FROM same))"""
TEXTS = "SELECT iri, coalesce(nullif(trim(label), ''), name) FROM entity WHERE dataset = ? AND kind = 'class'"


@dataclass(frozen=True, slots=True)
class Picture:
    """The first box is the class. An arrow is the numbers of a box and of its parent, and whether it is asserted."""

    boxes: list[str]
    arrows: list[tuple[int, int, bool]]


def picture(connection: DuckDBPyConnection, dataset: str, iri: str) -> Picture:
    texts: dict[str, str] = dict(connection.execute(TEXTS, [dataset]).fetchall()) | {NOTHING: "owl:Nothing"}
    if not is_consistent(connection, dataset) or iri in unsatisfiable_classes(connection, dataset):
        return Picture([f"{texts[iri]} ≡ {texts[NOTHING]}"], [])
    groups = equivalents(connection, dataset)
    first = {member: leader for leader, group in groups.items() for member in group}
    centre = first.get(iri, iri)
    arrows: dict[tuple[str, str], bool] = {}
    for lower, upper, asserted in connection.execute(EDGES, {"dataset": dataset, "iri": iri}).fetchall():
        pair = first.get(lower, lower), first.get(upper, upper)
        if pair[0] != pair[1]:
            arrows[pair] = asserted or arrows.get(pair, False)

    def order(node: str) -> tuple[bool, str, str]:
        return node != centre, texts[node], node

    hidden = set(sorted((lower for lower, upper in arrows if upper == centre), key=order)[MOST_CHILDREN:])
    nodes = sorted({centre, *(node for pair in arrows for node in pair)} - hidden, key=order)
    number = {node: at for at, node in enumerate(nodes)}
    boxes = [" ≡ ".join(texts[member] for member in groups.get(node, [node])) for node in nodes]
    drawn = sorted((number[a], number[b], asserted) for (a, b), asserted in arrows.items() if a not in hidden)
    if hidden:
        return Picture([*boxes, f"and {len(hidden):,} more"], [*drawn, (len(boxes), 0, False)])
    return Picture(boxes, drawn)


def write_mermaid(picture: Picture) -> Iterator[str]:
    yield "flowchart BT\n"
    for at, text in enumerate(picture.boxes):
        # Even within quotes Mermaid reads HTML, Markdown and directives, so all punctuation is a character code.
        coded = re.sub(r"[^\w ≡]|_", lambda found: f"#{ord(found[0])};", _one_line(text))
        # Its scanner takes this word and a compass point for a statement, wherever they stand.
        coded = coded.replace("direction ", "direction#32;")
        yield f'    n{at}["{coded}"]\n'
    yield from (f"    n{a} {'-->' if asserted else '-.->'} n{b}\n" for a, b, asserted in picture.arrows)
    yield "    style n0 stroke-width:3px\n"


def write_dot(picture: Picture) -> Iterator[str]:
    yield "digraph hierarchy {\n    rankdir=BT\n    node [shape=box]\n"
    for at, text in enumerate(picture.boxes):
        escaped = _one_line(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        yield f'    n{at} [label="{escaped}"{", penwidth=3" * (at == 0)}]\n'
    yield from (f"    n{a} -> n{b}{'' if asserted else ' [style=dashed]'}\n" for a, b, asserted in picture.arrows)
    yield "}\n"


def _one_line(text: str) -> str:
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text)
