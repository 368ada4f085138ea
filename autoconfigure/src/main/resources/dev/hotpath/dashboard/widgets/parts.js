// Small pieces that many views are made of.

/** @param {{title: string, about?: string, children?: preact.ComponentChildren}} props */
function Heading({ title, about, children }) {
  return h(
    "div",
    { class: "heading" },
    h("div", null, h("h1", null, title), about && h("p", null, about)),
    h("div", { class: "tools" }, children),
  );
}

/**
 * A titled part of a view.
 * @param {{title: string, about?: string, tools?: preact.ComponentChildren,
 *   children?: preact.ComponentChildren}} props
 */
function Block({ title, about, tools, children }) {
  return h(
    "section",
    { class: "block", "aria-label": title },
    h(
      "div",
      { class: "heading" },
      h("div", null, h("h2", null, title), about && h("p", null, about)),
      tools && h("div", { class: "tools" }, tools),
    ),
    children,
  );
}

/**
 * Picks the value of one setting in the URL.
 * @param {{label: string, setting: keyof UrlState, none: string, values: string[],
 *   prefix?: string}} props
 */
function Select({ label, setting, none, values, prefix = "" }) {
  const value = urlState.use()[setting] ?? "";
  /** @param {Event} event */
  const onChange = (event) =>
    navigate({ [setting]: /** @type {HTMLSelectElement} */ (event.target).value, zoom: "" });
  return h(
    "select",
    { "aria-label": label, title: label, value, onChange },
    [...new Set(["", ...values, value])].map((each) =>
      h("option", { key: each, value: each }, each ? prefix + each : none),
    ),
  );
}

/** @param {{label: string}} props */
function Filter({ label }) {
  return h("input", {
    type: "search",
    id: "filter",
    placeholder: label,
    title: "Press / to come here",
    "aria-label": label,
    autocomplete: "off",
    spellcheck: false,
    value: urlState.use().filter ?? "",
    onInput: (/** @type {Event} */ event) =>
      replaceUrlState({ filter: /** @type {HTMLInputElement} */ (event.target).value }),
  });
}

/**
 * @param {{label: string, options: string[][], value: string, disabled?: boolean,
 *   onPick: (value: string) => void}} props
 */
function Choice({ label, options, value, disabled, onPick }) {
  return h(
    "div",
    { class: "choice", role: "group", "aria-label": label },
    options.map(([key, text]) =>
      h("button", { "aria-pressed": key === value, disabled, onClick: () => onPick(key) }, text),
    ),
  );
}

/** @param {{title: string, hint?: string}} props */
function Empty({ title, hint }) {
  return h("div", { class: "card empty" }, h("strong", null, title), h("p", null, hint));
}

/**
 * Says how to fill a section, or that a saved report was made without it.
 * @param {{section: string, rows?: Row[]}} props
 */
function NoRows({ section, rows }) {
  return rows
    ? h(Empty, { title: "Nothing here", hint: sectionNamed(section)?.whenEmpty })
    : h(Empty, {
        title: "Not in this report",
        hint: "It was saved without this section. The live page's Save button writes a whole report.",
      });
}

function Loading() {
  return failures.use().size > 0
    ? h(Empty, {
        title: "No figures have arrived",
        hint: "These had not been read when the application stopped answering. The views that you opened before still have their figures.",
      })
    : h(Empty, { title: "Loading…" });
}

/**
 * A row's name, which opens its root or its details.
 * @param {{row: Row, section: string, text?: string, href?: string}} props the section, unless the
 *   row names its own
 */
function RowName({ row, section, text = withoutColumns(String(row.name)), href }) {
  const home = row.section ?? section;
  // A name that must wrap does so before its method, or within its path.
  const parts = text
    .split(/(?<=^[a-z]\w*\.|\w\/)(?=[\w{])/i)
    .flatMap((part, i) => (i === 0 ? [part] : [h("wbr", null), part]));
  // A route and a hotspot lead to the root's own view.
  const root = home === "routes" ? row.name : home === "hotspots" ? row.root : undefined;
  const target =
    href ?? (root ? linkToRoot(root) : row.id !== undefined && linkToRow(home, row.id));
  return target
    ? h("a", { class: "name", href: target, title: row.id ?? row.location }, parts)
    : h("span", { class: "name", title: row.name }, parts);
}

/** @param {{section: string}} props */
function SectionTag({ section }) {
  return h("span", { class: "tag", style: { "--hue": hueOf(section) } }, labelOf(section));
}

/** The hues of the first timed sections, in their order. Others get a hue from their name. */
const HUES = [24, 262, 205, 160];

/**
 * A section's colour; with a name, one of the shades near it.
 * @param {string} section
 * @param {string} [name]
 */
function hueOf(section, name) {
  const index = page.sections.filter((s) => s.timed).findIndex((s) => s.name === section);
  const hue = HUES[index] ?? hash(section) % 360;
  return name === undefined ? hue : hue - 12 + (hash(name) % 30);
}

/** @param {string} text */
function hash(text) {
  let sum = 0;
  for (let i = 0; i < text.length; i++) {
    sum = (sum * 31 + text.charCodeAt(i)) >>> 0;
  }
  return sum;
}
