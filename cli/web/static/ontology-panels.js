// The panels: details, inferred subsumptions, the class-expression box and the diagnostics.

import { busy, field, h, notice, put, select } from "./dom.js";
import { count, link, paged, title, whyButton } from "./ontology-lists.js";

// For each relation: its heading, the end of a fact to show, and the words between the two ends.
const RELATIONS = {
  equivalents: ["Equivalent classes", "object", "is equivalent to"],
  parents: ["Parents", "object", "is a subclass of"],
  ancestors: ["All ancestors", "object", "is a subclass of"],
  children: ["Children", "subject", "is a subclass of"],
  instances: ["Instances", "subject", "is an instance of"],
  types: ["Types", "object", "is an instance of"],
  links: ["Links", "object"],
  backlinks: ["Links to it", "subject"],
  values: ["Values", "object"],
};
const LISTINGS = ["subclasses", "superclasses", "equivalents", "instances"];

const text = (...content) => h("span", { class: "text" }, content);
const muted = (words) => h("span", { class: "muted" }, words);
const claim = (fact, verb) => `${title(fact.subject)} ${verb ?? title(fact.property)} ${fact.value ?? title(fact.object)}`;

export function overview(summary) {
  const figure = (number, name) => h("div", {}, h("dt", {}, name), h("dd", {}, number.toLocaleString("en")));
  return [
    h(
      "dl",
      { class: "figures" },
      figure(summary.classes, "Classes"),
      figure(summary.individuals, "Individuals"),
      figure(summary.inferred, "Inferred parents"),
      figure(summary.unsatisfiable, "Unsatisfiable"),
    ),
    h("p", { class: "muted" }, "Choose a class or an individual to see what is asserted about it, and what is inferred."),
  ];
}

export function detailsPanel(view, { entity, unsatisfiable, undecided, facts }) {
  const sections = Object.entries(facts).filter(([, page]) => page.total > 0);
  const hasOnlyParents = facts.ancestors?.total === facts.parents?.total;

  function section([relation, first]) {
    const [heading, end, verb] = RELATIONS[relation];
    const load = (offset) => view.ask("facts", { iri: entity.iri, relation, offset });
    const row = (fact) => [
      text(
        end === "object" && fact.property && [muted(title(fact.property)), " "],
        fact.value ?? link(view, fact[end]),
        end === "subject" && fact.property && [" ", muted(title(fact.property))],
        fact.direct && ["types", "instances"].includes(relation) && [" ", h("span", { class: "tag" }, "direct")],
      ),
      h("span", { class: fact.asserted ? "tag" : "tag inferred" }, fact.asserted ? "asserted" : "inferred"),
      fact.asserted ? h("span", { class: "why" }) : whyButton(view, claim(fact, verb), fact.statement),
    ];
    return h(
      "details",
      { class: relation, open: !(relation === "ancestors" && hasOnlyParents) },
      h("summary", {}, heading, " ", muted(first.total.toLocaleString("en"))),
      paged(load, row, first),
    );
  }

  const cause = whyButton(view, `${title(entity)} is unsatisfiable`, `<${entity.iri}> SubClassOf Nothing`);
  return [
    h("div", { class: "row" }, h("h2", { tabindex: -1 }, title(entity)), h("span", { class: "tag" }, entity.kind)),
    h("p", { class: "muted" }, h("code", {}, entity.iri)),
    unsatisfiable
      ? notice("warning", "This class is unsatisfiable: it can have no member, and so lies under every class. ", cause)
      : !sections.length && h("p", { class: "muted" }, "No fact relates it to a named class or individual."),
    !unsatisfiable && undecided.length > 0 && h("p", { class: "muted undecided" }, `This ${entity.kind} is undecided, so more may follow: ${undecided.join("; ")}.`),
    sections.map(section),
  ];
}

export function inferredPanel(view) {
  const row = (fact) => [
    text(link(view, fact.subject), muted(" is a subclass of "), link(view, fact.object)),
    whyButton(view, claim(fact, "is a subclass of"), fact.statement),
  ];
  return [
    h("p", { class: "muted" }, "Direct subsumptions that no axiom states between the two names."),
    paged((offset) => view.ask("inferred", { offset }), row, null, "There are none."),
  ];
}

export function queryPanel(view) {
  const { params } = view;
  let listing = LISTINGS.find((one) => one === params.get("listing")) ?? LISTINGS[0];
  let turn = 0;
  const onkeydown = (event) => event.key === "Enter" && !event.shiftKey && !event.isComposing && submit(event);
  const input = h(
    "textarea",
    { rows: 3, spellcheck: "false", autocapitalize: "off", placeholder: "A and 'has part' some B", onkeydown },
    params.get("expression"),
  );
  const direct = h("input", { type: "checkbox", checked: params.has("direct"), onchange: run });
  const result = h("div", { class: "result" });
  const status = h("p", { class: "muted", role: "status" });

  function submit(event) {
    event.preventDefault();
    run();
  }

  async function run() {
    const mine = ++turn;
    const asked = { expression: input.value.trim(), listing, direct: direct.checked };
    view.keep(asked);
    put(status);
    if (!asked.expression) return put(result);
    put(result, busy("Reasoning…"));
    const load = (offset) => view.ask("query", { ...asked, offset });
    const row = ({ entity, statement }) => [
      text(link(view, entity)),
      whyButton(view, `${title(entity)} is among the ${asked.listing}`, statement),
    ];
    try {
      const first = await load(0);
      if (mine !== turn) return;
      put(status, count(first.total, "answer", "answers"));
      const notes = first.notes.map((note) => notice(note.severity, note.message[0].toUpperCase(), note.message.slice(1), "."));
      put(result, notes, paged(load, row, first, "Nothing was found, which is not a denial."));
    } catch (error) {
      if (mine === turn) put(result, notice("error", error.message));
    }
  }

  if (input.value) run();
  return h(
    "div",
    {},
    h(
      "form",
      { class: "stack", onsubmit: submit },
      field("Class expression in Manchester syntax, with labels in single quotes", input),
      h(
        "div",
        { class: "row" },
        field("List", select(LISTINGS, listing, (chosen) => ((listing = chosen), run()))),
        h("label", { class: "check" }, direct, "Direct only"),
        h("button", { class: "primary" }, "Ask"),
      ),
    ),
    status,
    result,
  );
}

export function diagnosticsPanel(view, summary) {
  if (!summary.diagnostics.length) return h("p", { class: "muted" }, "There are no diagnostics.");
  const row = ({ message, axiom, file, statement }) =>
    text(message, file && !message.includes(file) && muted(` (${file})`), axiom && h("code", { class: "axiom", title: axiom }, statement || axiom));
  return summary.diagnostics.map(({ code, severity, count: number }) => {
    const load = (offset) => view.ask("diagnostics", { code, severity, offset });
    const group = h(
      "details",
      { ontoggle: () => group.children.length === 1 && group.append(paged(load, row)) },
      h("summary", {}, code, " ", muted(number.toLocaleString("en")), " ", h("span", { class: `tag ${severity}` }, severity)),
    );
    return group;
  });
}
