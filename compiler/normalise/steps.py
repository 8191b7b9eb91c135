"""The steps that follow the last axiom, in their order."""

from collections.abc import Sequence

from elc.compiler.normalise import relations, universals
from elc.compiler.normalise.concepts import Concepts
from elc.compiler.normalise.coverage import ChainAxiom, Noted, partly_used
from elc.compiler.normalise.partial_features import NARROWED, Gap
from elc.compiler.normalise.properties import Properties

# What the reserved names and the inverse expressions mean.
MEANINGS = (relations.inverses, relations.reserved_properties)
# Each may add concepts that a later one must see.
RELATIONS = (
    relations.selves,
    relations.right_existentials,
    relations.left_existentials,
    relations.conjunctions,
    relations.entities,
    relations.hierarchy,
)


def run_steps(
    concepts: Concepts,
    properties: Properties,
    noted: Sequence[Noted],
    chains: Sequence[ChainAxiom],
    extended: bool,
    cases: bool,
) -> tuple[list[Noted], bool]:
    """Returns the axioms that are used in part, and whether the rules for cases are to be used on them."""
    for step in MEANINGS:
        step(concepts, properties)
    family = properties.families(concepts.facts["inverse"])
    gaps = partly_used(concepts, properties, noted, chains, family)
    is_beyond_el = extended and any(gap in NARROWED for _, gap, _ in gaps)
    has_cases = cases and is_beyond_el
    if has_cases:
        concepts.add_trials()
        universals.recognise_values(concepts)
        universals.state_ranges(
            concepts, properties, [role for _, gap, role in gaps if gap is Gap.CHAIN_RANGE and role]
        )
    if is_beyond_el and (roles := universals.with_inverses(concepts, properties, family)):
        inverse = universals.mirror_properties(concepts, properties, roles)
        if has_cases:
            universals.mirror_restrictions(concepts, properties, roles, inverse)
    if has_cases:
        universals.unfold_chains(concepts.facts["told_only"], concepts, properties)
        universals.unfold_chains(concepts.facts["told_bar"], concepts, properties)
    for step in RELATIONS:
        step(concepts, properties)
    return gaps, has_cases
