"""Which dishes suit a diner, and which allergens each dish has."""

from collections.abc import Callable, Sequence
from decimal import Decimal, InvalidOperation
from functools import partial

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from elc.base.arguments import check_choice, checked_effort
from elc.base.diagnostics import Diagnostic, Severity
from elc.base.errors import InputError
from elc.base.progress import Progress
from elc.datalog.engines import Engine
from elc.domains.menus import queries
from elc.domains.menus.foreign import Schema, inconsistency, judge_foreign
from elc.domains.menus.importing import vocabulary
from elc.domains.menus.queries import Reason, Reasoned
from elc.domains.menus.terms import DIETS, stem
from elc.domains.menus.verdicts import Verdict, Wishes, at_most
from elc.ontologies import MENU
from elc.owl.render import full_iri
from elc.warehouse.lookup import datasets, matches
from elc.warehouse.questions import answers
from elc.warehouse.questions.asking import Asking

_DIETS = {name: name for name in DIETS} | {"veggie": "vegetarian", "pescetarian": "pescatarian"}


def wishes_of(
    diet: str | Sequence[str], without: str | Sequence[str], traces: bool, price: object, spiciness: object
) -> Wishes:
    try:
        most = None if price is None else Decimal(str(price))
    except InvalidOperation:
        most = Decimal("NaN")
    if most is not None and not (most.is_finite() and most >= 0):
        raise InputError(f"the highest price must be a number that is not negative, and {price} is none")
    return Wishes(several(diet), several(without), traces, most, None if spiciness is None else str(spiciness))


def several(names: str | Sequence[str]) -> list[str]:
    """Each text may be a list with commas."""
    found = [name.strip() for text in ([names] if isinstance(names, str) else names) for name in text.split(",")]
    if not all(found):
        raise InputError("a name is empty")
    return found


def find_dishes(
    connection: DuckDBPyConnection,
    wishes: Wishes,
    schema: Schema,
    dataset: str | None,
    engine: Engine,
    progress: Progress,
    with_reasons: bool,
    effort: float | None,
) -> tuple[DuckDBPyRelation, list[Diagnostic]]:
    """The rows, and what to know before relying on them."""
    check_choice("engine", engine, Engine)
    options = None if effort is None else {"effort": checked_effort(effort)}
    names = [*wishes.diets, *wishes.without, *filter(None, [schema.dishes])]
    dataset, remarks = _menu(connection, dataset, names)
    if not answers.is_consistent(connection, dataset):
        judged = []
    elif dataset in queries.imported_menus(connection):
        if schema != Schema(None, [], None):
            raise InputError(f"{dataset} is an imported menu, whose dishes and properties need not be named")
        judged = _judge_imported(connection, dataset, wishes, remarks)
    else:
        judged = judge_foreign(Asking(connection, dataset, engine, progress, options), wishes, schema, remarks)
    return queries.listed(connection, dataset, judged, with_reasons), remarks


def allergen_chart(connection: DuckDBPyConnection, dataset: str | None) -> tuple[DuckDBPyRelation, list[Diagnostic]]:
    dataset, remarks = _menu(connection, dataset, [])
    if dataset not in queries.imported_menus(connection):
        raise InputError(f"{dataset} was not written by `elc menu import`; ask it with `elc menu find --without CLASS`")
    terms = vocabulary()
    return queries.chart(connection, dataset, [terms.allergen_label(name) for name in terms.allergens]), remarks


def _menu(connection: DuckDBPyConnection, only: str | None, names: list[str]) -> tuple[str, list[Diagnostic]]:
    """The one dataset that there is, or that has classes of exactly these names, or that was imported."""
    known = datasets(connection, only)
    having = [
        {match.dataset for match in matches(connection, name.removeprefix("not "), "class", only) if match.exact}
        for name in names
        if len(known) > 1
    ]
    by_name = sorted(set(known).intersection(*filter(None, having)))
    choices = known, by_name, [name for name in queries.imported_menus(connection) if name in by_name]
    dataset = next((choice[0] for choice in choices if len(choice) == 1), None)
    if dataset is None:
        raise InputError(f"name the menu with --dataset; the warehouse has {', '.join(known)}")
    remarks = [_definition(f"the menu is {dataset}")] if len(known) > 1 else []
    if not answers.is_consistent(connection, dataset):
        remarks.append(inconsistency(dataset))
    if empty := answers.unsatisfiable_classes(connection, dataset):
        message = f"these classes contradict themselves, and are not listed: {', '.join(empty.values())}"
        remarks.append(Diagnostic("menu-left-out", message))
    return dataset, remarks


def _judge_imported(
    connection: DuckDBPyConnection, dataset: str, wishes: Wishes, remarks: list[Diagnostic]
) -> list[Reasoned]:
    terms, diets = vocabulary(), []
    for name in wishes.diets:
        diet = _DIETS.get(stem(name).removesuffix("food"))
        if diet is None:
            raise InputError(f"'{name}' is no diet of an imported menu; it has {', '.join(DIETS)}, and --without")
        diets.append(diet)
    allergens = list(dict.fromkeys(allergen for name in wishes.without for allergen in terms.allergens_of(name)))
    lacking = "MadeWithout" if wishes.allow_traces else "FreeOf"
    if allergens:
        traces = "traces are allowed" if wishes.allow_traces else "not even as traces"
        remarks.append(_definition(f"without {', '.join(map(terms.allergen_label, allergens))}; {traces}"))
    hottest = None if wishes.max_spiciness is None else terms.level(wishes.max_spiciness)
    opposites, judged = dict(terms.opposites), []

    def statement(dish: str, question: str, verdict: Verdict) -> str:
        proven = question if verdict.answer == "yes" else opposites[question]
        return f"{full_iri(dish)} SubClassOf {full_iri(MENU + proven)}"

    def ask(item: queries.Item, question: str) -> tuple[Verdict, Callable[[], str]]:
        unasked = Verdict("unknown", (f"{item.label}: the ontology lacks part of the vocabulary",))
        verdict = item.answers.get(question, unasked)
        return verdict, partial(statement, item.iri, question, verdict)

    for item in queries.items(connection, dataset):
        reasons = [Reason("diet", diet, *ask(item, f"{diet.capitalize()}Food")) for diet in diets]
        reasons += [Reason("without", terms.allergen_label(name), *ask(item, lacking + name)) for name in allergens]
        if wishes.max_price is not None:
            verdict = at_most([item.price], float(wishes.max_price), f"{item.label}: fill in its price")
            reasons.append(Reason("max_price", None, verdict))
        if hottest is not None:
            verdict = at_most([item.spiciness], hottest, f"{item.label}: fill in its spiciness")
            reasons.append(Reason("max_spiciness", None, verdict))
        judged.append(queries.reasoned(item.iri, item.price, reasons))
    return judged


def _definition(message: str) -> Diagnostic:
    return Diagnostic("menu-definition", message, severity=Severity.INFO)
