"""Writes a menu as an ontology in functional syntax, with the vocabulary inside."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from urllib.parse import quote

from elc.domains.menus.claims import claims
from elc.domains.menus.foods import Food, Listing, identity
from elc.domains.menus.recipes import Menu
from elc.domains.menus.terms import SYNONYM, Terms
from elc.ontologies import MENU
from elc.owl import axioms as a
from elc.owl import expressions as e
from elc.owl.render import Node, full_iri, functional
from elc.owl.vocabulary import LABEL, RDFS, XSD

FIRST_LINE = "# Written by `elc menu import`. Change the spreadsheet and import it again, which replaces this file.\n"
HAS_INGREDIENT = MENU + "hasIngredient"


def write_ontology(menu: Menu, name: str, terms: Terms) -> str:
    """The same text for the same foods, in whatever order their rows came."""
    iri = f"https://example.org/elc/menus/{quote(name)}"
    prefixes = {"": iri + "#", "menu": MENU, "rdfs": RDFS, "xsd": XSD}
    taken: set[str] = set()

    def fresh(text: str) -> str:
        base = _local_name(text)
        names = (base if count == 1 else f"{base}_{count}" for count in range(1, len(taken) + 2))
        taken.add(local := next(name for name in names if name not in taken))
        return prefixes[""] + local

    def short(iri: str) -> str:
        for prefix, namespace in prefixes.items():
            if iri.startswith(namespace) and re.fullmatch(r"[A-Za-z]\w*", iri[len(namespace) :], re.ASCII):
                return f"{prefix}:{iri[len(namespace) :]}"
        return full_iri(iri)

    foods = sorted(menu.recipes, key=lambda food: (not food.is_dish, identity(food.name)))
    iris = {food: fresh(food.name) for food in foods}
    blocks = [_food(food, iris[food], [iris[part] for part in menu.recipes[food]], fresh, terms) for food in foods]
    texts = ["".join(functional(node, short) + "\n" for node in block) for block in (*blocks, _vocabulary(terms))]
    header = "".join(f"Prefix({prefix}:=<{namespace}>)\n" for prefix, namespace in prefixes.items())
    return "\n".join([FIRST_LINE + header, f"Ontology(<{iri}>\n", *texts[:-1], "# The vocabulary", texts[-1] + ")\n"])


def _local_name(text: str) -> str:
    """
    >>> _local_name("crème brûlée (small)")
    'CrèmeBrûléeSmall'
    """
    kept = "".join(char if unicodedata.category(char)[0] in "LMN" else " " for char in re.sub("['’]", "", text))
    return "".join(word[0].upper() + word[1:] for word in kept.split()) or "Food"


def _named(iri: str, label: str) -> Iterator[Node]:
    yield a.Declaration(a.Kind.CLASS, iri)
    yield a.AnnotationAssertion(LABEL, iri, e.Literal(label))


def _food(food: Food, iri: str, parts: list[str], fresh: Callable[[str], str], terms: Terms) -> Iterator[Node]:
    yield from _named(iri, food.name)
    yield from (a.SubClassOf(iri, MENU + name) for name in claims(food, terms))
    if food.spiciness is not None:
        yield a.SubClassOf(iri, e.DataHasValue(MENU + "spiciness", e.Literal(str(food.spiciness), XSD + "integer")))
    if food.price is not None:
        price = e.Literal(f"{food.price.normalize():f}", XSD + "decimal")
        yield a.SubClassOf(iri, e.DataHasValue(MENU + "price", price))
        # The views hold the values of individuals, so a serving of the dish shares its name.
        yield a.Declaration(a.Kind.INDIVIDUAL, iri)
        yield a.ClassAssertion(iri, iri)
    parts = sorted(parts)
    if parts and food.traces.adds:
        # A closed recipe holds only what its ingredients do, so what the kitchen adds is one of them.
        none, name = Listing(excluded=frozenset(terms.allergens)), f"{food.name} traces"
        added = Food(name, food.place, kind="VeganIngredient", allergens=none, traces=food.traces)
        parts.append(fresh(name))
        yield from _food(added, parts[-1], [], fresh, terms)
    yield from (a.SubClassOf(iri, e.ObjectSomeValuesFrom(HAS_INGREDIENT, part)) for part in parts)
    if parts and not food.is_open:
        filler = parts[0]
        if len(parts) > 1:
            # Under a name the union is split into cases once, and not again for each ingredient.
            filler = fresh(f"{food.name} ingredient")
            yield from _named(filler, f"{food.name} ingredient")
            yield a.EquivalentClasses((filler, e.ObjectUnionOf(tuple(parts))))
        yield a.SubClassOf(iri, e.ObjectAllValuesFrom(HAS_INGREDIENT, filler))
        yield a.SubClassOf(iri, _halves(parts if len(parts) > 1 else parts * 2))


def _halves(parts: list[str]) -> e.ClassExpression:
    if len(parts) == 1:
        return parts[0]
    middle = len(parts) // 2
    halves = {"oneHalf": parts[:middle], "otherHalf": parts[middle:]}
    return e.ObjectIntersectionOf(
        tuple(e.ObjectSomeValuesFrom(MENU + key, _halves(half)) for key, half in halves.items())
    )


def _vocabulary(terms: Terms) -> Iterator[Node]:
    document = terms.document
    assert document.annotations is not None
    for kind in (a.Kind.CLASS, a.Kind.OBJECT_PROPERTY, a.Kind.DATA_PROPERTY):
        yield from (a.Declaration(kind, iri) for iri in sorted(document.declared[kind]))
    labels = [a.AnnotationAssertion(LABEL, iri, labels[0]) for iri, labels in document.labels.items()]
    notes = dict.fromkeys([*labels, *document.annotations.axioms])
    yield from (note for note in notes if isinstance(note, a.AnnotationAssertion) and note.property != SYNONYM)
    yield from document.axioms
