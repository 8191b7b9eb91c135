"""Explains a statement about a stored dataset, by reasoning again over the documents that it keeps."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from duckdb import DuckDBPyConnection

from elc.base.arguments import checked_effort
from elc.base.collector import collector_paused
from elc.base.diagnostics import Severity, from_rows
from elc.base.errors import InputError
from elc.base.progress import Progress
from elc.domains.driving.frame import assertions
from elc.domains.driving.stored_frames import Wanted, find_frame, stored_frame
from elc.owl import axioms as a
from elc.owl.expressions import ClassExpression
from elc.owl.names import local_name
from elc.owl.render import Node
from elc.owl.signature import signature
from elc.owl.swrl import Rule
from elc.owl.syntax.manchester.statements import read_statement
from elc.owl.syntax.manchester.writer import manchester, short_names
from elc.reasoner.entailment.goals import FRESH, VALUE
from elc.reasoner.explain.abbreviate import abbreviated, abbreviations
from elc.reasoner.explain.proof import Step
from elc.reasoner.explain.prover import INCONSISTENT, Prover
from elc.reasoner.explain.results import Explanation, ProofStep
from elc.reasoner.explain.search import Finding, Search
from elc.warehouse import lookup
from elc.warehouse.questions import answers as queries
from elc.warehouse.questions.expressions import read_stored
from elc.warehouse.sources import stored_document

# The statements that are one word, each with the datasets of which it is true.
_WORDS = {
    "inconsistent": "SELECT name FROM dataset WHERE NOT consistent",
    "unsatisfiable": "SELECT dataset FROM unsatisfiable UNION SELECT name FROM dataset WHERE NOT consistent",
}
_WARNINGS = """
    SELECT code, message, coalesce(axiom, ''), severity, coalesce(file, ''), coalesce(statement, '') FROM diagnostic
    WHERE dataset = ? AND severity = 'warning'"""
# How a proof writes the property `goals.VALUE`, and introduces it.
_VALUE = "?p"
_ABOUT_VALUE = f"where {_VALUE} is a new data property that picks out one value"


def explain(
    connection: DuckDBPyConnection,
    text: str,
    dataset: str | None,
    wanted: Wanted,
    progress: Progress,
    effort: float | None,
) -> Explanation:
    effort = None if effort is None else checked_effort(effort)
    word, statement = text.strip().lower(), None
    key = find_frame(connection, dataset, wanted) if wanted != Wanted(None, None, None, None) else None
    if key:
        dataset = key[0]
    elif word in _WORDS:
        dataset = _dataset_for(connection, word, dataset)
    else:
        dataset, statement = read_stored(connection, text, dataset, read_statement, "statement", {})
    with collector_paused():
        progress(f"{dataset}: reading")
        document, options = stored_document(connection, dataset)
        entities = connection.execute(
            "SELECT iri, name, label, kind FROM entity WHERE dataset = ?", [dataset]
        ).fetchall()
        individuals = sorted(iri for iri, _, _, kind in entities if kind == a.Kind.INDIVIDUAL)
        names, axioms = [row[:3] for row in entities], document.axioms
        if key:
            frame = stored_frame(connection, key, document)
            axioms = [*axioms, *assertions(frame, individuals)]
            names += [(iri, name, None) for iri, name in frame.new.items()]
            if word not in _WORDS:
                new = {name: iri for iri, name in frame.new.items()}
                statement = read_stored(connection, text, dataset, read_statement, "statement", new)[1]
        progress(f"{dataset}: explaining")
        effort = options.get("effort", 1) if effort is None else effort
        prover = Prover(
            options.get("logic", "extended"),
            options.get("depth"),
            effort,
            axioms,
            lambda tests: progress(f"{dataset}: explaining, {tests:,} sets of axioms tested"),
        )
        search = Search(axioms, individuals, prover)
        if statement is not None:
            finding = search.explain(statement)
        elif word == "unsatisfiable" and queries.is_consistent(connection, dataset):
            finding = _unsatisfiable(connection, dataset, search)
        else:
            word, finding = "inconsistent", search.explain(INCONSISTENT)
    if not finding.holds:
        # What the readers left out could be just what is missing.
        unread = [item for item in document.diagnostics if item.severity == Severity.WARNING]
        # A proof compiles axioms without their files, so only the stored diagnostics tell where each one is.
        stored = from_rows(connection.execute(_WARNINGS, [dataset]).fetchall())
        placed = {(item.code, item.message, item.axiom): item for item in stored}
        doubts = (
            item if item.file else placed.get((item.code, item.message, item.axiom), item) for item in finding.doubts
        )
        unread = [placed.get((item.code, item.message, item.axiom), item) for item in unread]
        finding = replace(finding, doubts=list(dict.fromkeys([*doubts, *unread])))
    defined = (axiom.datatype for axiom in finding.axioms if isinstance(axiom, a.DatatypeDefinition))
    name = short_names([*names, *((iri, local_name(iri), None) for iri in defined)])
    return _worded(finding, word if statement is None else manchester(statement, name), dataset, name)


def _dataset_for(connection: DuckDBPyConnection, word: str, dataset: str | None) -> str:
    names = lookup.datasets(connection, dataset)
    meant = [name for name in names if (name,) in connection.execute(_WORDS[word]).fetchall()] or names
    if len(meant) != 1:
        raise InputError(
            f"choose one of the datasets {', '.join(meant)} with --dataset" if meant else "the warehouse has no dataset"
        )
    return meant[0]


def _unsatisfiable(connection: DuckDBPyConnection, dataset: str, search: Search) -> Finding:
    if classes := queries.unsatisfiable_classes(connection, dataset):
        return search.explain_unsatisfiable(list(classes))
    return Finding(False, from_rows(connection.execute(_WARNINGS, [dataset]).fetchall()))


def _worded(finding: Finding, statement: str, dataset: str, name: Callable[[str], str]) -> Explanation:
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
