// The overview: the top findings, saturation, traffic, the slowest roots and the most self time.

const TOP = 15;
const TOP_FINDINGS = 3;
const TOP_ROOTS = 10;

/** More rows are read than shown, because those of the application's start are set apart. */
const SPARE_ROWS = 5;
const TAIL = page.percentiles.includes("p99") ? ["p99"] : page.percentiles.slice(-1);

const OVERVIEW_COLUMNS = [
  column("Name", "TEXT", "name"),
  column("Self", "NANOS", "selfNs"),
  column("Calls", "COUNT", "calls"),
  column("Errors", "COUNT", "errors"),
  column("Mean", "NANOS", "meanNs"),
  ...TAIL.map((key) => column(key, "NANOS", "percentiles", key)),
  column("Total", "NANOS", "totalNs"),
];

function Overview() {
  const reports = useReports([
    { section: "findings" },
    { section: "routes", parameters: { sort: "totalNs", limit: String(TOP_ROOTS + SPARE_ROWS) } },
    ...TIMED.map((section) => ({
      section,
      parameters: { sort: "selfNs", limit: String(TOP + SPARE_ROWS) },
    })),
  ]);
  const { warnings, to } = latest.use();
  if (!reports) {
    return h(Loading, null);
  }
  const [{ findings }, { routes = [], omitted }, ...timed] = reports;
  const all = timed.flatMap((report, i) =>
    (report[TIMED[i]] ?? []).map((/** @type {Row} */ row) => ({ ...row, section: TIMED[i] })),
  );
  /** @type {Row[]} */
  const ordered = [...routes].sort(by(["totalNs"]));
  const startUp = ordered.filter((root) => root.runsOnce);
  const roots = ordered.filter((root) => !root.runsOnce).slice(0, TOP_ROOTS);
  const hasMore = ordered.length - startUp.length > roots.length || omitted?.routes > 0;
  // The statements of the start-up share one row, which has their root's name.
  const once = [...startUp, ...all.filter((row) => row.runsOnce)].map((root) => root.name);
  const rows = all.filter((row) => !once.includes(row.name));
  const notices = warnings.length > 0 && h(Warnings, { key: "warnings", warnings });
  const stopped = warnings.some(({ kind }) => SEVERE.includes(kind));
  const idle = rows.length === 0 && !findings?.length;
  return h(
    Fragment,
    null,
    stopped && notices,
    idle
      ? h(FirstSteps, { started: startUp.length > 0 })
      : findings && h(TopFindings, { findings }),
    !idle && h(Saturation, null),
    roots.length > 0 &&
      (to
        ? h(HistoryCharts, { window: knownWindow(urlState.value.window) })
        : h(RootsTraffic, { roots, hasMore })),
    rootsBlock("Slowest roots", "Requests, jobs and messages, by their total time.", roots),
    !stopped && notices,
    rows.length > 0 &&
      h(
        Block,
        {
          title: "Where the time goes",
          about: "By self time, which leaves out what a call spent in measured callees.",
        },
        h(Table, {
          label: "Most self time",
          section: TIMED[0],
          columns: OVERVIEW_COLUMNS,
          rows,
          sort: { path: ["selfNs"] },
          limit: TOP,
          bar: "selfNs",
        }),
      ),
    rootsBlock(
      "Start-up",
      "This ran once, so the charts and the slowest roots leave it out.",
      startUp,
    ),
  );
}

/**
 * @param {string} title
 * @param {string} about
 * @param {Row[]} roots
 */
function rootsBlock(title, about, roots) {
  return (
    roots.length > 0 &&
    h(
      Block,
      { title, about },
      h("ol", { class: "card rows roots", onKeyDown: moveFocus }, roots.map(rootOf)),
    )
  );
}

/** @param {{findings: Row[]}} props */
function TopFindings({ findings }) {
  const more =
    findings.length > TOP_FINDINGS &&
    h("a", { class: "link", href: linkToView("findings") }, `All ${findings.length} findings`);
  return h(
    Block,
    { title: "What to change first", tools: more },
    findings.length > 0
      ? h(Findings, { findings: findings.slice(0, TOP_FINDINGS) })
      : h("p", { class: "card foot" }, sectionNamed("findings")?.whenEmpty),
  );
}

/** @param {{roots: Row[], hasMore: boolean}} props */
function RootsTraffic({ roots, hasMore }) {
  const ids = roots.map(({ id }) => id).sort();
  const queries = ids.map((id) => ({ section: "calls", parameters: { section: "routes", id } }));
  const rows = useReports(queries, SELDOM)?.flatMap((report) => report.calls) ?? [];
  return h(
    Fragment,
    null,
    h(Traffic, { rows }),
    rows.length > 0 &&
      hasMore &&
      h(
        "p",
        { class: "caption" },
        `The charts cover only the ${roots.length} roots below. `,
        h("a", { class: "link", href: linkToView("routes") }, "All roots"),
      ),
  );
}

/** @param {Row} root */
function rootOf({ id, name, calls, totalNs, percentiles, activities = [] }) {
  const tail = TAIL.filter((key) => percentiles?.[key] !== undefined).map(
    (key) => ` · ${key} ${duration(percentiles[key])}`,
  );
  return h(
    "li",
    { key: id },
    h(
      "a",
      { href: linkToRoot(name) },
      h(
        "div",
        null,
        h("strong", { class: "name", title: name }, name),
        h("span", { class: "muted" }, counted(calls, "call"), tail),
      ),
      h("strong", { class: "number" }, duration(totalNs)),
      h(Activities, { activities, most: 4 }),
    ),
  );
}

/** @param {{started: boolean}} props whether the report has the start-up */
function FirstSteps({ started }) {
  if (isSpan(urlState.value.window)) {
    return h(Empty, {
      title: "No call is in this span",
      hint: "History shows when the application ran.",
    });
  }
  if (!isLive || held.value) {
    return h(Empty, {
      title: started ? "Only the start-up is in this report" : "No call is in this report",
      hint: `Use the application, then ${isLive ? "go live" : "save the report"} again.`,
    });
  }
  const windowed = page.windows.includes(urlState.value.window ?? "");
  return h(
    "div",
    { class: "card empty" },
    h("h1", null, "Waiting for traffic"),
    h(
      "p",
      null,
      "Use the application: click through its slow pages, or send it some requests. A few seconds of traffic are enough, and this page fills by itself.",
    ),
    h(
      "p",
      null,
      "Requests, jobs, messages and SQL need no annotation. To time a method of your own, put @Measure on it.",
    ),
    h("p", null, "To see what one click does: ", h(CaptureButton, null)),
    windowed && h("p", null, "Choose All above to see the calls from before this window."),
  );
}
