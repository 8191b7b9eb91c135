// The SQL console.

import { api, request } from "./api.js";
import { busy, h, notice, put, toast } from "./dom.js";

// Browsers lay a large table out slowly, so it is shown a part at a time.
const CELLS_AT_ONCE = 1000;
// A longer query is not noted in the address, which browsers limit.
const LONGEST_KEPT = 20000;
const NUMERIC = /^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(.*\))$/;

const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const identifier = (name) => (/^[a-z_][a-z0-9_]*$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`);

function table({ columns, types, rows }) {
  const classes = types.map((type) => (NUMERIC.test(type) ? "number" : null));
  const step = Math.max(1, Math.min(100, Math.floor(CELLS_AT_ONCE / columns.length)));
  const cell = (text, at) => h("td", { class: classes[at] }, text ?? h("i", { class: "muted" }, "NULL"));
  const body = h("tbody");
  const label = h("span", { class: "muted" });
  const more = h("div", { class: "row more" }, h("button", { onclick: extend }, "Show more"), label);
  const names = columns.map((name, at) => h("th", { scope: "col", class: classes[at], title: types[at] }, name));
  const region = h(
    "div",
    { class: "scroll", tabindex: 0, role: "region", "aria-label": "Rows" },
    h("table", {}, h("thead", {}, h("tr", {}, names)), body),
  );

  function extend(event) {
    const from = body.rows.length;
    body.append(...rows.slice(from, from + step).map((row) => h("tr", {}, row.map(cell))));
    label.textContent = `${body.rows.length.toLocaleString("en")} of ${rows.length.toLocaleString("en")} shown`;
    more.hidden = body.rows.length === rows.length;
    if (!event) return;
    region.scrollTop = body.rows[from].offsetTop - body.offsetTop;
    if (more.hidden) region.focus();
  }

  extend();
  return [region, more];
}

function doubts(datasets) {
  const say = (kind, chosen, text) =>
    chosen.length > 0 && notice(kind, `${text}: ${chosen.map((one) => one.name).join(", ")}.`);
  const inconsistent = datasets.filter((one) => !one.consistent);
  const incomplete = datasets.filter((one) => one.consistent && !one.complete);
  return [
    say("error", inconsistent, "Inconsistent, so their rows are no answers"),
    say("info", incomplete, "Answers may be missing, as the views “undecided” and “diagnostic” explain"),
    datasets.length === 0 && notice("info", "The warehouse has no dataset. Add one with elc classify FILE."),
  ];
}

export default async function render(root, context) {
  const catalog = await api("sql/catalog", { signal: context.signal });
  const editor = h("textarea", {
    id: "sql-query",
    rows: 6,
    spellcheck: "false",
    autocapitalize: "off",
    autocomplete: "off",
    autocorrect: "off",
    "aria-describedby": "sql-hint",
    oninput: edited,
    onkeydown(event) {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      run(editor.value);
    },
  });
  const status = h("div", { class: "summary", role: "status" });
  const save = h("button", { hidden: true, onclick: download }, "Download CSV");
  const trouble = h("div", { class: "trouble" });
  const output = h("div", { class: "output" });
  const remarks = h("div", { class: "remarks" });
  const views = h("div");
  const examples = catalog.examples.map(({ title, query }) => h("button", { onclick: () => choose(query) }, title));
  let asked = null;
  let running = null;
  let keeping;

  function edited() {
    examples.forEach((one, at) => one.setAttribute("aria-current", catalog.examples[at].query === editor.value));
    // Browsers refuse to change the address at the pace of typing.
    clearTimeout(keeping);
    keeping = setTimeout(keep, 400);
  }

  function keep() {
    const isKept = editor.value.length <= LONGEST_KEPT;
    context.keep({ query: isKept && editor.value, draft: isKept && editor.value !== asked && "1" });
  }

  function choose(query) {
    editor.value = query;
    edited();
    editor.scrollIntoView({ block: "nearest" });
    run(query);
  }

  async function run(query) {
    if (running && query === asked) return;
    running?.abort();
    const mine = (running = new AbortController());
    asked = query;
    keep();
    put(status, busy("Running…"));
    put(trouble);
    save.disabled = true;
    output.setAttribute("aria-busy", "true");
    try {
      show(await api("sql/query", { body: { query }, signal: mine.signal }));
    } catch (error) {
      if (mine.signal.aborted) return;
      put(status, "No result");
      put(trouble, notice("error", error.message));
      put(output);
      save.hidden = true;
    }
    running = null;
    output.setAttribute("aria-busy", "false");
  }

  function show(result) {
    const rows = count(result.rows.length, "row");
    const time = h("span", { class: "muted" }, ` in ${Math.round(result.seconds * 1000).toLocaleString("en")} ms`);
    put(status, result.cut ? `Only the first ${rows}` : rows, time);
    const cause = result.cut === "rows" ? "has more rows" : "has more text";
    const cut = `This is not the whole result, which ${cause} than the page takes. Narrow the query, or download it.`;
    put(output, result.cut && notice("warning", cut), table(result));
    save.hidden = save.disabled = false;
  }

  async function download() {
    if (save.ariaBusy === "true") return;
    save.ariaBusy = "true";
    put(trouble, busy("Preparing the download…"));
    try {
      const response = await request("sql/csv", { body: { query: asked }, signal: context.signal });
      const href = URL.createObjectURL(await response.blob());
      h("a", { href, download: "query.csv" }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
      put(trouble);
    } catch (error) {
      put(trouble, notice("error", error.message));
    }
    save.ariaBusy = "false";
  }

  function describe(datasets, list) {
    const column = ({ name, type }) => h("li", {}, h("code", {}, name), h("span", { class: "muted" }, type.toLowerCase()));
    const view = ({ name, columns }) =>
      h(
        "details",
        {},
        h("summary", {}, h("code", {}, name)),
        h("ul", {}, columns.map(column)),
        h("button", { class: "link", onclick: () => choose(`SELECT * FROM ${identifier(name)}`) }, `Query ${name}`),
      );
    put(views, list.map(view));
    put(remarks, doubts(datasets));
  }

  put(
    root,
    h("div", { class: "heading" }, h("h1", {}, "SQL")),
    h(
      "div",
      { class: "columns" },
      h(
        "div",
        { class: "stack" },
        h(
          "section",
          { class: "card" },
          h("div", { class: "field" }, h("span", {}, h("label", { for: editor.id }, "Query")), editor),
          h(
            "div",
            { class: "row" },
            h("button", { class: "primary", onclick: () => run(editor.value) }, "Run"),
            h("span", { id: "sql-hint", class: "muted" }, "Ctrl+Enter runs. One SELECT, in DuckDB's SQL."),
          ),
        ),
        remarks,
        h(
          "section",
          { class: "card", "aria-label": "Result" },
          h("div", { class: "row" }, status, save),
          trouble,
          output,
        ),
      ),
      h(
        "aside",
        { class: "stack" },
        h("section", { class: "card examples" }, h("h2", {}, "Examples"), examples),
        h("section", { class: "card views" }, h("h2", {}, "Views"), views),
      ),
    ),
  );
  describe(context.datasets, catalog.views);
  editor.value = context.params.get("query") ?? catalog.examples[0].query;
  const isDraft = context.params.has("draft");
  edited();
  if (isDraft) put(status, "Not run yet");
  else run(editor.value);
  context.signal.addEventListener("abort", () => running?.abort());

  // What is being typed stays as it is.
  return async (datasets) => {
    describe(datasets, (await api("sql/catalog")).views);
    if (asked === null) return;
    running?.abort();
    running = null;
    run(asked);
    toast("The warehouse has changed, so the query runs again.");
  };
}
