// Everything about one row, beside the view that it was opened from.

/** A value longer than this spans two columns. */
const NARROW_FACT = 9;

function closeDetails() {
  navigate({ section: "", id: "", thread: "" });
}

/** @param {{section: string, id: string}} props an empty section leaves it to the endpoint */
function Details({ section: opened, id }) {
  // A plan is a part of its statement's details.
  const section = opened === "plans" ? "sql" : opened;
  // The details of a timed row repeat its figures; those of other rows do not.
  const own = sectionNamed(section)?.timed === false ? [{ section }] : [];
  const plans = section === "sql" ? [{ section: "plans" }] : [];
  const reports = useReports([{ section: "calls", parameters: { section, id } }, ...own, ...plans]);
  const plan = reports?.[1]?.plans?.find((/** @type {Row} */ each) => each.id === id);
  const listed = reports?.[1]?.[section]?.find((/** @type {Row} */ each) => each.id === id);
  const row = { ...reports?.[0].calls[0], ...listed };
  const described = sectionNamed(row.section ?? section);
  const about = [
    described && h(SectionTag, { section: described.name }),
    row.category && h("span", { class: "tag" }, row.category),
    row.name !== undefined && row.name !== row.id && h("code", null, row.id),
  ];
  return h(
    Panel,
    { title: row.name ?? id, about },
    !reports
      ? h(Loading, null)
      : row.id === undefined
        ? h(Empty, {
            title: "No details for this row",
            hint: "None of its calls has ended in the time that these figures cover.",
          })
        : h(Parts, { row, plan, columns: described?.tables[0].columns ?? [] }),
  );
}

/** @param {{title: string, about: preact.ComponentChildren, children?: preact.ComponentChildren}} props */
function Panel({ title, about, children }) {
  return h(
    "aside",
    { class: "details", "aria-label": "Details", ref: useFocusWhileOpen(), tabIndex: -1 },
    h(
      "header",
      null,
      h("div", null, h("h2", null, title), h("p", { class: "muted" }, about)),
      h("button", { onClick: closeDetails, "aria-label": "Close details", title: "Esc" }, "✕"),
    ),
    children,
  );
}

/** Moves the focus to the details while they are open, and restores it afterwards. */
function useFocusWhileOpen() {
  const panel = useRef(/** @type {HTMLElement | null} */ (null));
  useLayoutEffect(() => {
    const opener = /** @type {HTMLElement | null} */ (document.activeElement);
    panel.current?.focus({ preventScroll: true });
    return () => {
      if (panel.current?.contains(document.activeElement)) {
        opener?.focus({ preventScroll: true });
      }
    };
  }, []);
  return panel;
}

/** @param {{row: Row, plan?: Row, columns: Column[]}} props */
function Parts({ row, plan, columns }) {
  /** @type {Row[]} */
  const history = row.history ?? [];
  const durations = history.filter((period) => period.duration);
  const depths = history.filter((period) => period.depth !== undefined);
  return h(
    Fragment,
    null,
    h(Facts, { row, columns }),
    part("Plan", plan && [plan], ([own]) => h(Plan, { plan: own })),
    part("Missing indexes", plan?.indexes, (indexes) => indexes.map(missingIndex)),
    part(row.section === "queues" ? "Time in the queue" : "Latency", row.histogram, (buckets) =>
      h(Histogram, { buckets }),
    ),
    part("Percentiles over time", durations, () => h(PercentilesOverTime, { history: durations })),
    part("Depth over time", depths, () => h(DepthOverTime, { history: depths })),
    part("Callers", row.callers, (rows) => links("Caller", rows)),
    part("Callees", row.callees, (rows) => links("Callee", rows)),
    part("Slowest calls", row.slowest?.slice(0, page.mostSlowest), (calls) =>
      h(CallList, { calls }),
    ),
    part("The slowest call of each other period", row.slowest?.slice(page.mostSlowest), (calls) =>
      h(CallList, { calls }),
    ),
    part("Logged values", row.values, (values) => h(ValueList, { values })),
    part("Recent calls", row.recent, (calls) => h(CallList, { calls })),
  );
}

/**
 * @param {string} title
 * @param {Row[] | undefined} rows without any, the part is left out
 * @param {(rows: Row[]) => preact.ComponentChildren} draw
 */
function part(title, rows, draw) {
  return rows?.length
    ? h("section", { "aria-label": title }, h("h3", null, title), draw(rows))
    : null;
}

/** @param {{plan: Row}} props */
function Plan({ plan: { plan: lines, note } }) {
  return lines
    ? h("pre", { class: "plan", tabIndex: 0 }, lines.join("\n"))
    : h("p", { class: "muted" }, note);
}

/** @param {Row} index */
function missingIndex({ createIndex, table, readRows }) {
  return h(
    Fragment,
    { key: createIndex },
    h("pre", { class: "plan", tabIndex: 0 }, `${createIndex};`),
    h(
      "p",
      { class: "muted" },
      `Without it, about ${counted(readRows, "row")} of ${table} are read.`,
    ),
  );
}

/** @param {{row: Row, columns: Column[]}} props */
function Facts({ row, columns }) {
  const known = columns.filter(
    ({ path }) => path[0] !== "name" && valueAt(row, path) !== undefined,
  );
  return h(
    "dl",
    { class: "facts" },
    known.map(({ heading, kind, path }) => {
      const text = show(kind, valueAt(row, path));
      const wide = text.length > NARROW_FACT ? "wide" : undefined;
      return h("div", { class: wide }, h("dt", null, heading), h("dd", null, text));
    }),
  );
}

/**
 * @param {string} heading
 * @param {Row[]} rows
 */
function links(heading, rows) {
  return h(Table, {
    label: `${heading}s`,
    section: "functions",
    columns: [
      column(heading, "TEXT", "name"),
      column("Calls", "COUNT", "calls"),
      column("Total", "NANOS", "totalNs"),
    ],
    rows,
    sort: { path: ["totalNs"] },
    bar: "totalNs",
  });
}
