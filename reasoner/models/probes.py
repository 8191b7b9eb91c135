"""Ways to say of a root that it lacks a link or a value, with atoms that are made on demand."""

from elc.owl.values.literals import Value
from elc.owl.values.sets import ValueSet
from elc.reasoner.models.graph import Causes, Graph, Node


def no_link(graph: Graph, role: int, target: Node) -> tuple[int, int]:
    """The atoms for ∀role.¬{target} and for the target itself."""
    theory = graph.theory
    # This may run out of budget, which must not leave an atom without its meaning.
    theory.automata.of(role)
    source, is_new = theory.atom("no link", role, target.number)
    other, _ = theory.atom("other than", role, target.number)
    if is_new:
        theory.universal(source, role, other)
    return source, theory.negation(other)


def deny_link(graph: Graph, subject: Node, role: int, target: Node, causes: Causes) -> None:
    for node, atom in zip((subject, target), no_link(graph, role, target), strict=True):
        deny(graph, node, atom, causes)


def deny_value(graph: Graph, subject: Node, property: int, value: Value, causes: Causes) -> None:
    deny(graph, subject, graph.bounds.none(property, ValueSet.of(value)), causes)


def deny(graph: Graph, node: Node, negative: int, causes: Causes) -> None:
    node, merges = graph.find(node)
    graph.add(node, 1 << negative, causes | merges)
