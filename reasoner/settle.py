"""Hands what Datalog leaves open to the procedure of `models`, and words its results as facts and diagnostics."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from elc.base.diagnostics import Diagnostic, with_axioms
from elc.compiler.compilation import Compilation
from elc.compiler.requests import Requests
from elc.compiler.symbols import LOGICAL_KINDS, NOTHING, THING
from elc.datalog.tree import Row
from elc.owl.dataset.archive import unpack
from elc.owl.vocabulary import NOTHING as NOTHING_IRI
from elc.owl.vocabulary import THING as THING_IRI
from elc.reasoner.contexts import INVENTED
from elc.reasoner.models.decide import Assertions, Subjects, decide
from elc.reasoner.models.edges import Filler


@dataclass(frozen=True, slots=True)
class Settled:
    """With the `facts`, Datalog derives every answer about the entities that are not `undecided`."""

    facts: dict[str, list[Row]]
    undecided: dict[int, str]
    diagnostics: list[Diagnostic]


def settle(
    compilation: Compilation,
    rows: Callable[[str], list[Row]],
    requests: Requests,
    trusts_el: bool,
    progress: Callable[[str], None],
) -> Settled:
    """`rows` gives those of the saturated program. `trusts_el` tells that saturation has met no doubt of its own."""
    ids: dict[str, dict[str, int]] = {kind: {} for kind in LOGICAL_KINDS}
    for entity in compilation.entities:
        ids[entity.kind][entity.iri] = entity.id
    classes, roles, properties, individuals = (ids[kind] for kind in LOGICAL_KINDS)
    focus, known = compilation.focus, Assertions([], [], [])
    if focus is None:
        subjects = Subjects(*map(list, (individuals, classes, classes, individuals, roles, properties)))
        if individuals:
            iris = {entity.id: entity.iri for entity in compilation.entities}
            known = Assertions(
                [(iris[subject], iris[concept]) for subject, concept in rows("instance_of")],
                [(iris[subject], iris[role], iris[target]) for subject, role, target in rows("object_fact")],
                [(iris[subject], iris[name], requests.values[value]) for subject, name, value in rows("data_fact")],
            )
    else:
        asked = [iri for iri in classes if iri in focus]
        subjects = Subjects(list(individuals), asked, asked, [iri for iri in individuals if iri in focus])
    axioms = unpack(compilation.archive)[0].axioms if compilation.axioms is None else compilation.axioms
    beyond = {id(axioms[place]) for place in compilation.open_at}
    decision = decide(
        axioms,
        subjects,
        compilation.effort,
        known,
        lambda stage: progress(f"{compilation.name}: deciding, {stage}"),
        lambda axiom: trusts_el and id(axiom) not in beyond,
    )
    if decision.is_inconsistent:
        return Settled({"told": [(THING, NOTHING)]}, {}, [])

    concepts = classes | {THING_IRI: THING, NOTHING_IRI: NOTHING}
    types, links, values = decision.assertions
    told = [(concepts[lower], concepts[upper]) for lower, upper in decision.subsumptions]
    facts: dict[str, list[Row]] = defaultdict(list)
    facts["told"] += set(told).difference(compilation.facts.get("told", ()))
    facts["told"] += [(individuals[subject], classes[concept]) for subject, concept in types]
    facts["stated"] += [(individuals[subject], roles[role], individuals[target]) for subject, role, target in links]
    facts["told_data"] += [(individuals[one], properties[name], requests.intern(value)) for one, name, value in values]
    contexts: dict[Filler, int] = {}

    def context(filler: Filler) -> int:
        if len(filler.classes) == 1 and not filler.edges:
            return classes[filler.classes[0]]
        if filler not in contexts:
            contexts[filler] = number = INVENTED + len(contexts)
            facts["told"] += [(number, classes[name]) for name in filler.classes]
            facts["told_some"].extend([(number, roles[role], context(inner)) for role, inner in filler.edges])
        return contexts[filler]

    edges = {(classes[name], roles[role], context(filler)) for name, (role, filler) in decision.edges}
    facts["told_some"] += edges.difference(compilation.facts.get("told_some", ()))

    reasons = {classes[iri]: reason for iri, reason in decision.classes.items()}
    reasons |= {individuals[iri]: reason for iri, reason in decision.individuals.items()}
    if decision.doubts:
        # Whatever may make the ontology inconsistent may add any answer.
        reasons = dict.fromkeys([*classes.values(), *individuals.values()], decision.doubts[0])
    undecided = {number: reason.message for number, reason in reasons.items()}
    distinct = dict.fromkeys([*decision.doubts, *decision.classes.values(), *decision.individuals.values()])
    warnings = with_axioms(distinct, compilation.gaps)
    return Settled({name: new for name, new in facts.items() if new}, undecided, warnings)
