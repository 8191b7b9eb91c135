"""Puts a finding into words: numbered axioms and steps, in Manchester syntax with short names."""

from collections.abc import Callable, Mapping, Sequence

from elc.owl.expressions import ClassExpression
from elc.owl.names import local_name
from elc.owl.render import Node
from elc.owl.signature import signature
from elc.owl.swrl import Rule
from elc.owl.syntax.manchester.writer import manchester
from elc.reasoner.entailment.goals import FRESH, VALUE
from elc.reasoner.explain.abbreviate import abbreviated, abbreviations
from elc.reasoner.explain.proof import Step
from elc.reasoner.explain.prover import INCONSISTENT
from elc.reasoner.explain.results import Explanation, ProofStep
from elc.reasoner.explain.search import Finding

# How a proof writes the property `goals.VALUE`, and introduces it.
_VALUE = "?p"
_ABOUT_VALUE = f"where {_VALUE} is a new data property that picks out one value"


def explanation_of(finding: Finding, statement: str, dataset: str, name: Callable[[str], str]) -> Explanation:
    # The axioms are numbered as the proof meets them, so that both read from the top.
    cited = [axiom for step in finding.steps for axiom in step.axioms]
    axioms = {axiom: number for number, axiom in enumerate(dict.fromkeys([*cited, *finding.axioms]), 1)}
    steps = {step: number for number, step in enumerate(finding.steps, 1)}

    taken = {name(iri) for _, iri in signature((*axioms, *(step.statement for step in steps)))}
    letters = abbreviations([step.statement for step in steps], lambda long: len(manchester(long, name)), taken)

    def name_in_proof(iri: str) -> str:
        """To prove a rule, its variables are made individuals."""
        if iri == VALUE:
            return _VALUE
        return iri if iri in letters.values() else f"?{local_name(iri)}" if iri.startswith(FRESH) else name(iri)

    def brief(node: Node, known: Mapping[ClassExpression, str]) -> str:
        return manchester(abbreviated(node, known), name_in_proof).replace(f"_:{FRESH}", "_:")

    first_with_value = next((step for step in steps if VALUE in (iri for _, iri in signature(step.statement))), None)

    def worded(step: Step) -> ProofStep:
        support = step.support
        # The last step says what was asked, in full.
        known = {} if step is finding.steps[-1] else letters
        return ProofStep(
            statement="inconsistent" if step.statement == INCONSISTENT else brief(step.statement, known),
            premises=tuple(sorted(steps[premise] for premise in support.premises)),
            axioms=tuple(sorted(axioms[axiom] for axiom in step.axioms)),
            case=tuple(brief(assumed, letters) for assumed in step.case),
            remark=", ".join([*_remarks(step, name), *[_ABOUT_VALUE] * (step is first_with_value)]),
        )

    return Explanation(
        statement=statement,
        dataset=dataset,
        verdict="entailed" if finding.holds else "unknown" if finding.doubts else "not entailed",
        roots=tuple(map(name, finding.roots)),
        derived=tuple(map(name, finding.derived)),
        axioms=tuple(manchester(axiom, name) for axiom in axioms),
        minimal=finding.holds and not finding.doubts,
        abbreviations={
            letter: brief(long, dict(list(letters.items())[:index]))
            for index, (long, letter) in enumerate(letters.items())
        },
        steps=tuple(map(worded, finding.steps)),
        diagnostics=tuple(finding.doubts),
    )


def _remarks(step: Step, name: Callable[[str], str]) -> Sequence[str]:
    rules = [f"by the rule {rule.name}" for rule in step.axioms if isinstance(rule, Rule) and rule.name]
    return rules + [item if isinstance(item, str) else f"as {manchester(item, name)}" for item in step.support.remarks]
