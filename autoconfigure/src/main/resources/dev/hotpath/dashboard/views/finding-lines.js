// The application's lines that a finding rests on.

const FIRST_SITES = 5;

/** @param {{finding: Row}} props */
function CallPath({ finding: { callPath, location: chosen } }) {
  return h(
    "ol",
    { class: "path", "aria-label": "Call path" },
    callPath.map((/** @type {string} */ line, /** @type {number} */ i) =>
      h(
        "li",
        null,
        h("span", { class: "muted" }, i === 0 ? "At " : "called from "),
        h("code", { class: line === chosen ? "location" : "", title: line }, withoutPackage(line)),
      ),
    ),
  );
}

/** @param {{sites: Row[]}} props */
function Sites({ sites }) {
  const [all, setAll] = useState(false);
  const shown = all ? sites : sites.slice(0, FIRST_SITES);
  return h(
    "ul",
    { class: "sites", "aria-label": "Sites" },
    shown.map(siteOf),
    shown.length < sites.length &&
      h("li", null, h("button", { onClick: () => setAll(true) }, `Show all ${sites.length} sites`)),
  );
}

/** @param {Row} site */
function siteOf({ location: line, percent: share, root, callsPerRequest }) {
  return h(
    "li",
    null,
    share !== undefined && h("strong", null, `${percent(share)} `),
    line && h("code", { title: line }, withoutPackage(line)),
    callsPerRequest !== undefined && ` ${decimal.format(callsPerRequest)} times a call`,
    root && [" in ", h("a", { class: "link", href: linkToRoot(root) }, root)],
  );
}
