"""Every method of deciding frames gives what `elc classify` gives."""

import random
from decimal import Decimal

import pytest
from repeats import quick_first

import elc
from elc.domains.driving.frame import assertions
from elc.domains.driving.schema import Schema
from elc.owl import render
from elc.owl.dataset import load_dataset

METHODS = ("resident", "typed", "typed-by-row", "naive")
CLASSES, ROLES, NAMED = ["A", "B", "C", "D", "E"], ["p", "q", "r"], ["m", "n"]
DECLARATIONS = " ".join(
    f"Declaration({kind}(:{name}))"
    for kind, names in {
        "Class": CLASSES,
        "ObjectProperty": ROLES,
        "DataProperty": "uv",
        "NamedIndividual": NAMED,
    }.items()
    for name in names
)
AXIOMS = [
    "SubClassOf(:{A} :{B})",
    "SubClassOf(:{A} :{B})",
    "SubClassOf(ObjectIntersectionOf(:{A} :{B}) :{C})",
    "SubClassOf(ObjectSomeValuesFrom(:{p} :{A}) :{B})",
    "SubClassOf(:{A} ObjectSomeValuesFrom(:{p} :{B}))",
    "SubClassOf(:{A} ObjectHasValue(:{p} :m))",
    'SubClassOf(DataSomeValuesFrom(:u DatatypeRestriction(xsd:decimal xsd:minExclusive "2"^^xsd:integer)) :{A})',
    "SubObjectPropertyOf(:{p} :{q})",
    "SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)",
    "TransitiveObjectProperty(:{p})",
    "InverseObjectProperties(:{p} :{q})",
    "ObjectPropertyDomain(:{p} :{A})",
    "ObjectPropertyRange(:{p} :{A})",
    "ClassAssertion(:{A} :m)",
    "ObjectPropertyAssertion(:{p} :m :n)",
    "SameIndividual(:m :n)",
    "SubClassOf(ObjectIntersectionOf(:{A} :{B} ObjectHasSelf(:{p})) owl:Nothing)",
]
FACTS = """
    SELECT individual, class, NULL FROM instance_of
    UNION ALL SELECT subject, property, object FROM object_fact
    UNION ALL SELECT subject, property, value FROM data_fact"""


def random_axiom(chance):
    names = zip("ABCpq", chance.sample(CLASSES, 3) + chance.sample(ROLES, 2), strict=True)
    return chance.choice(AXIOMS).format(**dict(names))


def random_rule(chance):
    pick, names = chance.choice, ["?x", "?y", "?z"][: chance.randint(1, 3)]
    # Few classes in bodies keep the typed method's assignments few.
    body = [f"{pick(['A', 'A', 'B', '(p some C)'])}({name})" for name in names if chance.random() < 0.85]
    body += [f"{pick(ROLES)}({pick([*names[:at], *names, 'm'])}, {name})" for at, name in enumerate(names) if at]
    body += [f"A({names[0]})"] if names[0] not in "".join(body) else []
    heads = [f"{pick(CLASSES)}({pick(names)})", f"{pick(ROLES)}({pick(names)}, {pick(names + NAMED)})"]
    if chance.random() < 0.4:
        body.append(f"{pick(['sameAs', 'differentFrom', 'differentFrom'])}({names[0]}, {pick(names[1:] + NAMED)})")
    if chance.random() < 0.5:
        body += [f"{pick('uv')}({pick(names)}, ?a)", f"swrlb:lessThan(?a, {chance.randint(2, 6)})"]
        body += pick([["swrlb:add(?b, ?a, 1.5)"], [f"u({pick(names)}, ?b)", "swrlb:notEqual(?a, ?b)"]])
        heads.append(f"v({pick(names)}, ?b)")
    return f"{' ^ '.join(body)} -> {' ^ '.join(chance.sample(heads, chance.randint(1, 2)))}"


def random_frame(chance):
    ids = ["a", "b", "c", "m"][: chance.randint(2, 4)]
    entities = [{"id": name, "types": chance.sample(CLASSES[:3], chance.randint(0, 2))} for name in ids]
    for _ in range(chance.randint(1, 5)):
        chance.choice(entities).setdefault(chance.choice(ROLES), []).append(chance.choice(ids + NAMED))
        chance.choice(entities).setdefault("u", []).append(Decimal(chance.randint(0, 8)) / 2)
    return {"entities": entities}


def outcome(decider, frame):
    try:
        decision = decider(frame)
    except elc.InputError as error:
        assert "contradicts" in str(error) or "inconsistent" in str(error)
        return "inconsistent"
    return decision.facts, decision.rules


def classified(*files):
    with elc.classify(*files) as warehouse:
        rows = warehouse.sql(FACTS).fetchall()
        facts = {(s, p) if o is None else (s, p, Decimal(o) if p in "uv" else o) for s, p, o in rows}
        return facts if warehouse.reports[0].consistent else "inconsistent"


@pytest.mark.parametrize("seed", quick_first(range(6), 2))
def test_every_method_gives_what_classify_gives(seed, ontology, tmp_path):
    chance = random.Random(seed)
    files = [ontology("\n".join([DECLARATIONS, *(random_axiom(chance) for _ in range(5))])), tmp_path / "rules.swrl"]
    files[1].write_text("\n".join(random_rule(chance) for _ in range(6)))
    deciders = [elc.Decider(*files, method=method) for method in METHODS]
    for _ in range(5):
        frame = random_frame(chance)
        first, *others = [outcome(decider, frame) for decider in deciders]
        assert others == [first] * len(others)

    read = Schema(load_dataset(files).document).frame(frame)
    axioms = assertions(read, [f"http://example.org/t#{name}" for name in NAMED])
    together = classified(*files, ontology("\n".join(map(render.functional, axioms)), "frame.ofn"))
    if "inconsistent" in (first, together):
        assert first == together
        return
    stated = {
        (entity["id"], value) if key == "types" else (entity["id"], key, value)
        for entity in frame["entities"]
        for key in entity.keys() - {"id"}
        for value in entity[key]
    }
    assert set(first[0]) == together - classified(*files) - stated


@pytest.fixture
def decider(ontology, tmp_path):
    def make(rules, method):
        (tmp_path / "rules.swrl").write_text(rules)
        return elc.Decider(ontology(DECLARATIONS), tmp_path / "rules.swrl", method=method)

    return make


TWO = {"entities": [{"id": "a", "types": "A", "p": "b"}, {"id": "b", "types": "A"}]}


@pytest.mark.parametrize("method", METHODS)
def test_what_the_published_method_would_miss(decider, method):
    """Two variables of one class, a placeholder that nothing fits, and a rule that needs the result of another."""
    rules = "second: C(?x) -> D(?x)\nfirst: A(?x) ^ A(?y) ^ p(?x, ?y) -> C(?y)\nunfit: B(?x) -> E(?x)\nground: -> E(m)"
    decision = decider(rules, method)(TWO)
    assert (decision.facts, decision.rules) == ((("b", "C"), ("b", "D")), ("first", "second"))


def test_the_table_has_a_row_for_each_rule_and_reports_untyped_variables(decider):
    typed = decider(
        "close: A(?x) ^ A(?y) ^ p(?x, ?y) ^ u(?x, ?n) ^ swrlb:lessThan(?n, 3) -> q(?y, m)\n"
        "loose: A(?x) ^ p(?x, ?any) -> C(?any)",
        "typed",
    )
    close, loose = typed.table()
    assert close == {
        "rule": "close",
        "well_typed": True,
        "untyped": [],
        "placeholders": ["{A}", "{A}2"],
        "conditions": ["p({A}, {A}2)"],
        "tests": ["u({A}, ?n)", "lessThan(?n, 3)"],
        "actions": ["q({A}2, m)"],
    }
    assert (loose["well_typed"], loose["untyped"], loose["actions"]) == (False, ["?any"], ["C({})"])
    (report,) = typed.diagnostics
    assert report.message == "the rule loose is not well typed: every individual is tried for ?any"
    assert typed(TWO).facts == (("b", "C"),)


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("naive", "make 5,489,031,744 propositional rules for 42 individuals"),
        ("typed", "try 4,096,000,000 assignments"),
    ],
)
def test_too_much_work_is_refused_with_the_count(decider, method, message):
    refusing = decider(" ^ ".join(f"A(?{name})" for name in "abcdef") + " -> C(?a)", method)
    with pytest.raises(elc.LimitError, match=message):
        refusing({"entities": [{"id": number, "types": "A"} for number in range(40)]})
    assert refusing(TWO).facts == (("a", "C"), ("b", "C"))
