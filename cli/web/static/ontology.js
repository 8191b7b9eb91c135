// The Ontology view: the search and the tree on one side, and four panels on the other.

import { api } from "./api.js";
import { busy, empty, field, h, notice, put, select } from "./dom.js";
import { count, whyButton } from "./ontology-lists.js";
import { detailsPanel, diagnosticsPanel, inferredPanel, overview, queryPanel } from "./ontology-panels.js";
import { searchBox } from "./ontology-search.js";
import { hierarchy } from "./ontology-tree.js";

export default async function render(root, context) {
  const { datasets, params, signal } = context;
  const heading = h("div", { class: "heading" }, h("h1", {}, "Ontology"));
  if (!datasets.length) {
    put(root, heading, empty("No dataset yet", "Run ", h("code", {}, "elc classify FILE"), " to reason over an ontology."));
    return;
  }
  const wanted = params.get("dataset");
  const dataset = datasets.find((one) => one.name === wanted) ?? datasets[0];
  const forgotten = { class: null, individual: null, expression: null };
  const hasGone = wanted && wanted !== dataset.name;
  context.keep({ dataset: dataset.name, ...(hasGone ? forgotten : {}) });
  const names = datasets.map((one) => one.name);
  heading.append(field("Dataset", select(names, dataset.name, (name) => context.go({ ...forgotten, dataset: name }))));
  const top = [heading, hasGone && notice("info", `The warehouse has no dataset ${wanted}. This is ${dataset.name}.`)];

  const view = {
    dataset: dataset.name,
    params,
    keep: context.keep,
    ask: (route, query) => api(`ontology/${route}`, { query: { dataset: dataset.name, ...query }, signal }),
  };
  try {
    const summary = await view.ask("summary");
    put(root, top, dataset.consistent ? await explorer(view, dataset, summary) : inconsistent(view, summary));
  } catch (error) {
    put(root, top, notice("error", error.message));
  }
}

function inconsistent(view, summary) {
  const text = `The dataset ${view.dataset} is inconsistent. Everything follows from it, so it has no hierarchy to show. `;
  return [
    notice("error", text, whyButton(view, "the dataset is inconsistent", "inconsistent")),
    h("section", { class: "card" }, h("h2", {}, "Diagnostics"), diagnosticsPanel(view, summary)),
  ];
}

async function explorer(view, dataset, summary) {
  const details = h("div", { class: "details" }, overview(summary));
  const problems = summary.diagnostics.reduce((sum, group) => sum + group.count, 0);
  const panels = tabs(view, [
    ["details", "Details", null, () => details],
    ["inferred", "Inferred", summary.inferred, () => inferredPanel(view)],
    ["query", "Query", null, () => queryPanel(view)],
    ["diagnostics", "Diagnostics", problems, () => diagnosticsPanel(view, summary)],
  ]);
  let turn = 0;

  async function show({ kind, iri }, reveal) {
    const mine = ++turn;
    const slow = setTimeout(() => mine === turn && put(details, busy("Loading…")), 150);
    try {
      const answer = await view.ask("entity", { kind, iri });
      clearTimeout(slow);
      if (mine !== turn) return;
      put(details, detailsPanel(view, answer));
      if (reveal) await tree.reveal(answer.path);
    } catch (error) {
      clearTimeout(slow);
      if (mine === turn) put(details, notice("warning", `This cannot be shown: ${error.message}`));
    }
  }

  function choose(entity, reveal) {
    // A step in the history without a new rendering, which would close the tree.
    if (view.params.get(entity.kind) !== entity.iri || view.params.has("tab")) history.pushState(null, "", location.href);
    view.keep({ class: null, individual: null, [entity.kind]: entity.iri });
    panels.open("details");
    return show(entity, reveal);
  }

  view.follow = async (entity) => {
    await choose(entity, true);
    details.querySelector("h2")?.focus();
  };
  const tree = await hierarchy(view, (entity) => choose(entity, false));
  const kind = ["class", "individual"].find((one) => view.params.has(one));
  if (kind) await show({ kind, iri: view.params.get(kind) }, true);
  panels.open(view.params.get("tab"));

  const toDiagnostics = h("button", { class: "link", onclick: () => panels.open("diagnostics").focus() }, "See the diagnostics");
  return [
    !dataset.complete &&
      notice(
        "warning",
        "Reasoning was not complete, so inferences may be missing. ",
        summary.undecided > 0 &&
          `The SQL view “undecided” lists the ${count(summary.undecided, "class or individual", "classes and individuals")} that may lack one. `,
        summary.diagnostics.some((group) => group.code === "budget-models") && "Classify again with a higher --effort to decide more. ",
        toDiagnostics,
      ),
    summary.unsatisfiable > 0 &&
      notice(
        "warning",
        `${count(summary.unsatisfiable, "class is", "classes are")} unsatisfiable, and can have no member. `,
        whyButton(view, "classes are unsatisfiable", "unsatisfiable"),
      ),
    h(
      "div",
      { class: "columns" },
      h("section", { class: "card stack", "aria-label": "Hierarchy" }, searchBox(view, (entity) => choose(entity, true)), tree.element),
      panels.element,
    ),
  ];
}

/** Each entry is a name, a title, a count and a function that makes the panel when it is first opened. */
function tabs(view, entries) {
  const all = entries.map(([name, title, number, make]) => ({
    name,
    make,
    tab: h(
      "button",
      { role: "tab", id: `tab-${name}`, "aria-controls": `panel-${name}`, onclick: () => open(name) },
      title,
      number != null && [" ", h("span", { class: "tag" }, number.toLocaleString("en"))],
    ),
    panel: h("div", { role: "tabpanel", id: `panel-${name}`, "aria-labelledby": `tab-${name}` }),
  }));

  function open(name) {
    const chosen = all.find((one) => one.name === name) ?? all[0];
    for (const one of all) {
      one.tab.setAttribute("aria-selected", one === chosen);
      one.tab.tabIndex = one === chosen ? 0 : -1;
      one.panel.hidden = one !== chosen;
    }
    if (!chosen.panel.firstChild) put(chosen.panel, chosen.make());
    view.keep({ tab: chosen !== all[0] && chosen.name });
    return chosen.tab;
  }

  function onkeydown(event) {
    const at = all.findIndex((one) => one.tab === event.target);
    const next = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (next === undefined || event.altKey) return;
    event.preventDefault();
    open(all.at(next % all.length).name).focus();
  }

  const list = h("div", { role: "tablist", "aria-label": "Panels", onkeydown }, all.map((one) => one.tab));
  return { open, element: h("section", { class: "card panels" }, list, all.map((one) => one.panel)) };
}
