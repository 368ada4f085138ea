// The groups of views, and the views of the open group. Views with no rows are left out.

const LABELS = new Map([
  ["overview", "Overview"],
  ["history", "History"],
  ["flame", "Flame graph"],
  ["timeline", "Timeline"],
  ["captures", "Captures"],
  ...page.sections.map(({ name }) => /** @type {const} */ ([name, labelOf(name)])),
]);
// These are shown in the view of the start-up.
LABELS.delete("startupFindings");

/** The views that have rows whenever another section has. */
const DRAWN_FROM = new Map([
  ["flame", "tree"],
  ["history", "traffic"],
  ["allocationStacks", "allocations"],
]);

/** @type {Record<string, string[]>} */
const GROUPS = {
  Overview: ["overview"],
  Findings: ["findings", "budgets"],
  Requests: ["routes", "hotspots", "stacks", "captures"],
  Code: ["functions", "flame", "tree", "timeline", "categories", "startup"],
  Memory: ["allocations", "allocationStacks"],
  Dependencies: ["sql", "plans", "transactions", "connections", "http", "outgoing"],
  Concurrency: [
    "executors",
    "queues",
    "locks",
    "futures",
    "streams",
    "inflight",
    "deadlocks",
    "threads",
  ],
  History: ["history", "releases", "traffic"],
  More: [],
};

// A section that is not named above joins the outgoing calls if it is timed like them.
for (const { name, timed } of page.sections) {
  if (!Object.values(GROUPS).flat().includes(name)) {
    GROUPS[timed ? "Dependencies" : "More"].push(name);
  }
}

/** @param {{view: string}} props */
function Navigation({ view }) {
  const { application, warnings } = latest.use();
  const { root } = urlState.use();
  const filled = useFilledViews();
  const current = view === "root" ? "routes" : view;
  const groups = Object.entries(GROUPS)
    .map(([label, all]) => ({ label, views: all.filter((v) => v === current || filled.has(v)) }))
    .filter(({ views }) => views.length > 0);
  const open = groups.find(({ views }) => views.includes(current));
  const title = view === "root" ? root : LABELS.get(view);
  useLayoutEffect(() => {
    document.title = `${title} · ${application} · Hotpath`;
    for (const link of document.querySelectorAll("nav [aria-current]")) {
      link.parentElement?.scrollTo({
        left: /** @type {HTMLElement} */ (link).offsetLeft - innerWidth / 3,
      });
    }
  }, [title, application, filled.size]);
  return h(
    Fragment,
    null,
    h(
      "nav",
      { class: "groups", "aria-label": "Groups of views" },
      groups.map(({ label, views }) =>
        h(
          "a",
          {
            key: label,
            href: linkToView(views[0]),
            "aria-current": label === open?.label || undefined,
          },
          label,
          label === "Overview" &&
            warnings.length > 0 &&
            h("span", { class: "count", title: "Warnings" }, warnings.length),
        ),
      ),
    ),
    open &&
      open.views.length > 1 &&
      h(
        "nav",
        { class: "views", "aria-label": "Views" },
        open.views.map((name) =>
          h(
            "a",
            {
              key: name,
              href: linkToView(name),
              "aria-current": name === current ? "page" : undefined,
            },
            LABELS.get(name),
          ),
        ),
      ),
  );
}

/** A hook that returns the views that have had rows. They stay, so that no link moves away. */
function useFilledViews() {
  const filled = useRef(new Set(["overview"])).current;
  const report = useReports([{ section: "", parameters: { limit: "1" } }], SELDOM)?.[0];
  const measured = TIMED.some((name) => report?.[name]?.length > 0);
  for (const name of LABELS.keys()) {
    const rows = report?.[DRAWN_FROM.get(name) ?? name];
    // The live report leaves out the sections that are costly to read.
    const likely = GROUPS.History.includes(name)
      ? keepsHistory
      : isLive && (name === "inflight" || (measured && !rows));
    if (likely || rows?.length > 0) {
      filled.add(name);
    }
  }
  return filled;
}
