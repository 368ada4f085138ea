// One root: its findings, activities, hotspots, flame graph, statements and slow calls.

const MOST_HOTSPOTS = 6;

const OUTGOING_COLUMNS = [
  column("Name", "TEXT", "name"),
  column("Each call", "DECIMAL", "perCall"),
  column("Calls", "COUNT", "calls"),
  column("Total", "NANOS", "totalNs"),
];

function RootView() {
  const { root = "" } = urlState.use();
  const reports = useReports([
    { section: "routes", parameters: { filter: root } },
    { section: "functions", parameters: { filter: root } },
    // No filter, because a root that drains a pool need not be among those that lose time.
    { section: "findings" },
  ]);
  if (!reports) {
    return h(Loading, null);
  }
  const [{ routes = [], omitted }, { functions = [] }, { findings = [] }] = reports;
  // A measured call that runs outside any request has samples of its own.
  const row = [...routes, ...functions].find(({ name }) => name === root);
  if (!row) {
    return isLive && omitted?.routes ? h(Loading, null) : h(RootWithoutFigures, { root });
  }
  return h(Root, {
    row,
    section: routes.includes(row) ? "routes" : "functions",
    findings: findingsOf(root, findings),
  });
}

/** @param {{root: string}} props */
function RootWithoutFigures({ root }) {
  const report = useReports([{ section: "inflight" }])?.[0];
  const calls = withDescendants(report?.inflight ?? []).filter(({ name }) => name === root);
  const hint = `No call of “${root}” has ended in the time that these figures cover.`;
  if (calls.length === 0) {
    return report ? h(Empty, { title: "No such root", hint }) : h(Loading, null);
  }
  return h(
    Fragment,
    null,
    h(Heading, { title: root, about: hint }),
    h(Block, { title: "Open calls" }, h(OpenCalls, { calls })),
  );
}

/** @param {{row: Row, section: string, findings: Row[]}} props */
function Root({ row, section, findings }) {
  const reports = useReports(
    ["hotspots", "tree"].map((name) => ({ section: name, parameters: { filter: row.name } })),
  );
  /** @type {Row[]} */
  const hotspots = (reports?.[0].hotspots ?? []).filter(
    (/** @type {Row} */ each) => each.root === row.name,
  );
  const { hotspot: chosen } = urlState.use();
  const hotspot = hotspots.find((each) => hotspotKey(each) === chosen);
  const outgoing = outgoingOf(row, reports?.[1].tree ?? []);
  /** @type {Row[]} */
  const details =
    useReports([{ section: "calls", parameters: { section, id: row.id } }])?.[0].calls ?? [];
  const slowest = details[0]?.slowest?.slice(0, page.mostSlowest) ?? [];
  const figures = [
    counted(row.calls, "call"),
    row.errors > 0 && counted(row.errors, "error"),
    ...Object.entries(row.percentiles ?? {}).map(([key, ns]) => `${key} ${duration(ns)}`),
    `${duration(row.totalNs)} in all`,
  ];
  const all = fragmentOf({ view: "hotspots", filter: row.name, window: urlState.value.window });
  const more =
    hotspots.length > MOST_HOTSPOTS &&
    h("a", { class: "link", href: all }, `All ${hotspots.length} hotspots`);
  /** @type {(title: string, activities?: Row[]) => preact.ComponentChild} */
  const split = (title, activities) =>
    activities &&
    h("section", { class: "card" }, h("h3", null, title), h(Activities, { activities }));
  return h(
    Fragment,
    null,
    h(
      Heading,
      { title: row.name, about: figures.filter(Boolean).join(" · ") },
      h("a", { class: "link", href: linkToRow(section, row.id) }, "Histogram and recent calls"),
      section === "routes" && !row.runsOnce && h(CaptureButton, { root: row.name }),
    ),
    row.limitedByBudget && h(LimitedByBudget, null),
    findings.length > 0 && h(Findings, { findings, root: row }),
    row.activities &&
      h(
        "div",
        { class: "charts" },
        split("All calls", row.activities),
        split("Slow calls, above the p95", row.slowActivities),
      ),
    h(
      Block,
      {
        title: "Hotspots",
        about: "Choose one to find it in the flame graph.",
        tools: [more, !row.limitedByBudget && h(SampleButton, null)],
      },
      hotspots.length > 0
        ? h(
            "ol",
            { class: "card rows hotspots", onKeyDown: moveFocus },
            hotspots.slice(0, MOST_HOTSPOTS).map(hotspotOf),
          )
        : reports
          ? h("p", { class: "card foot" }, sectionNamed("hotspots")?.whenEmpty)
          : h(Loading, null),
    ),
    h(
      Block,
      { title: "Flame graph", tools: h(StackFilters, null) },
      h(Stacks, { root: row.name, hotspot }),
    ),
    outgoing.length > 0 &&
      h(
        Block,
        { title: "Statements and outgoing calls" },
        h(Table, {
          label: "Statements and outgoing calls",
          section: "sql",
          columns: OUTGOING_COLUMNS,
          rows: outgoing,
          sort: { path: ["totalNs"] },
          bar: "totalNs",
        }),
      ),
    h(CapturesOfRoot, { root: row.name }),
    slowest.length > 0 && h(Block, { title: "Slowest calls" }, h(CallList, { calls: slowest })),
    !row.runsOnce && h(Traffic, { rows: details }),
  );
}

/** @param {Row} hotspot */
function hotspotOf(hotspot) {
  const { name, activity, location: line, call, estimatedNs, percent: share, samples } = hotspot;
  const frame = line?.replace(/\(.*/, "") ?? call ?? "";
  const key = hotspotKey(hotspot);
  // Any of the graph's other settings could hide the hotspot.
  const href = fragmentOf({
    ...urlState.value,
    hotspot: key,
    filter: "",
    zoom: "",
    slow: "",
    min: "",
  });
  // The graph scrolls by itself when another hotspot is chosen, but not for the same one.
  const onClick = () => setTimeout(revealHotspot);
  return h(
    "li",
    null,
    h(
      "a",
      { href, onClick, "aria-current": key === urlState.value.hotspot },
      h(
        "div",
        null,
        h(
          "strong",
          { title: call },
          line ? withoutColumns(hotspot.target ?? withoutPackage(call ?? frame)) : name,
        ),
        line && h("code", { class: "location" }, line),
      ),
      activityLabel(activity),
      h("span", { class: "number share", style: { "--share": share / 100 } }, percent(share)),
      h(
        "span",
        { class: "number muted" },
        `${duration(estimatedNs)} · ${samples > 0 ? counted(samples, "sample") : "timed"}`,
      ),
    ),
  );
}

/**
 * Adds up the outgoing calls below the root, wherever in its tree they were made.
 * @param {Row} root
 * @param {Row[]} tree
 */
function outgoingOf(root, tree) {
  /** @type {Map<string, Row>} */
  const sums = new Map();
  const below = withDescendants(tree.filter(({ id }) => id === root.id).flatMap(childrenOf));
  for (const { section, id, name, calls, totalNs } of below) {
    if (section && section !== "functions") {
      const key = `${section} ${id}`;
      const sum = sums.get(key) ?? { section, id, name, calls: 0, totalNs: 0 };
      sum.calls += calls;
      sum.totalNs += totalNs;
      sums.set(key, { ...sum, perCall: sum.calls / root.calls });
    }
  }
  return [...sums.values()];
}
