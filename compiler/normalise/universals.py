"""Spells out what inverses, transitivity and chains mean for `only`, so that successors.dl needs no rule for them."""

from collections import defaultdict
from collections.abc import Callable

from elc.base.graphs import reachable
from elc.compiler.normalise.concepts import Concepts
from elc.compiler.normalise.properties import Properties
from elc.compiler.symbols import THING
from elc.datalog.tree import Row

# How many chains may be unfolded inside each other. Only a hierarchy that is not regular, which OWL 2 forbids, has no
# end; and the count of states keeps a vast regular one in bounds. Either cut loses answers of an incomplete dataset.
DEEPEST_CHAIN = 6
MOST_STATES = 20_000
# So that a small ontology stays a small program.
STATES_FOR_EACH = 10


def recognise_values(concepts: Concepts) -> None:
    """Cases share only concepts, so each link to an individual needs one on the left."""
    individuals = set(concepts.symbols.individuals.values())
    for _, role, filler in concepts.somes:
        if filler in individuals:
            concepts.left_some(role, filler)


def state_ranges(concepts: Concepts, properties: Properties, roles: list[int]) -> None:
    """States the ranges of these results of chains as `only`."""
    for role in dict.fromkeys(roles):
        concepts.facts["told_only"] += [(THING, role, concept) for concept in sorted(properties.all_ranges(role))]


def with_inverses(concepts: Concepts, properties: Properties, family: Callable[[int], int]) -> list[int]:
    """The roles in whose family there is an inverse."""
    inverted = {family(role) for role, _ in concepts.facts["inverse"]}
    return [
        role
        for role in (*concepts.symbols.object_properties.values(), *properties.invented)
        if family(role) in inverted
    ]


def mirror_properties(concepts: Concepts, properties: Properties, roles: list[int]) -> dict[int, int]:
    """Gives each of the roles an inverse, and states each inclusion, chain and loop of the inverses as well."""
    facts, inverse = concepts.facts, dict[int, int]()
    for role, other in facts["inverse"]:
        if inverse.setdefault(role, other) != other:
            properties.include([other], inverse[role])
            properties.include([inverse[role]], other)
    for role in roles:
        if role not in inverse:
            inverse[role] = other = properties.unnamed()
            inverse[other] = role
            facts["inverse"] += [(role, other), (other, role)]
    mirrored = set(roles)
    for lower, upper in [(role, parent) for role in roles for parent in properties.parents.get(role, ())]:
        properties.include([inverse[lower]], inverse[upper])
    for first, second, result in [chain for chain in properties.chains if chain[2] in mirrored]:
        properties.include([inverse[second], inverse[first]], inverse[result])
    for role in [role for role in roles if role in concepts.selves or inverse[role] in concepts.selves]:
        loops = concepts.selves[role], concepts.selves[inverse[role]]
        concepts.told += [loops, loops[::-1]]
    return inverse


def mirror_restrictions(concepts: Concepts, properties: Properties, roles: list[int], inverse: dict[int, int]) -> None:
    """States each restriction on one of the roles as one on its inverse."""
    facts = concepts.facts
    # Each form is of use only if a link can point its way.
    linked = _linked(concepts, properties)
    turned = {role: inverse[role] for role in roles if inverse[role] in linked}
    somes = [(*key, concept) for key, concept in concepts.left_somes.items() if key[0] in turned]
    onlys = [row for row in facts["told_only"] if row[1] in turned]
    onlys += [(THING, role, concept) for role in turned for concept in properties.ranges.get(role, ())]
    for concept, role, filler in onlys:
        concepts.told.append((concepts.left_some(turned[role], concept), filler))
    for role, filler, concept in somes:
        if filler == THING:
            properties.ranges[turned[role]].append(concept)
        else:
            facts["told_only"].append((filler, turned[role], concept))


def _linked(concepts: Concepts, properties: Properties) -> set[int]:
    results = defaultdict(list)
    for first, second, result in properties.chains:
        results[first].append(result)
        results[second].append(result)
    starts = [role for _, role, _ in concepts.somes]
    return set(reachable(starts, lambda role: [*properties.above(role), *results[role]]))


def unfold_chains(onlys: list[Row], concepts: Concepts, properties: Properties) -> None:
    """A ⊑ ∀t.X and r ∘ s ⊑ t give A ⊑ ∀r.∀s.X. A chain t ∘ s ⊑ t becomes a loop, Y ⊑ X ⊓ ∀s.Y, so that this ends."""
    fresh = concepts.symbols.fresh
    chains, results_below = defaultdict(list), defaultdict(list)
    for first, second, result in properties.chains:
        chains[result].append((first, second))
    for result in chains:
        for parent in properties.above(result):
            results_below[parent].append(result)
    states: dict[tuple[int, int], int] = {}
    most = min(MOST_STATES, STATES_FOR_EACH * (len(onlys) + len(properties.chains)))

    def unfold(concept: int, role: int, filler: int, depth: int) -> None:
        for result in results_below.get(role, ()):
            if (result, filler) in states or (depth < DEEPEST_CHAIN and len(states) < most):
                concepts.told.append((concept, state(result, filler, depth + 1)))

    def only(concept: int, role: int, filler: int, depth: int) -> int:
        onlys.append((concept, role, filler))
        unfold(concept, role, filler, depth)
        return concept

    def state(role: int, filler: int, depth: int) -> int:
        """A concept for ∀role.filler."""
        if (role, filler) not in states:
            start = states[role, filler] = fresh()
            end = filler
            if loops := [second for first, second in chains[role] if first == role]:
                end = fresh()
                states[role, end] = start
                concepts.told.append((end, filler))
                for second in loops:
                    only(end, second, end, depth)
            only(start, role, end, depth)
            for first, second in chains[role]:
                if first != role:
                    only(start, first, states.get((second, end)) or only(fresh(), second, end, depth), depth)
        return states[role, filler]

    for concept, role, filler in list(dict.fromkeys(onlys)):
        unfold(concept, role, filler, 0)
