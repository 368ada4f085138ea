// Two captures side by side.

const COMPARED_COLUMNS = [
  column("Event", "TEXT", "name"),
  column("Calls before", "COUNT", "before", "calls"),
  column("Calls after", "COUNT", "after", "calls"),
  column("Rows before", "COUNT", "before", "rows"),
  column("Rows after", "COUNT", "after", "rows"),
  column("Time before", "NANOS", "before", "durationNs"),
  column("Time after", "NANOS", "after", "durationNs"),
  column("Change", "NANOS", "changeNs"),
];

/** @param {{captures: Row[]}} props */
function CaptureComparison({ captures }) {
  const [before, after] = [...captures].sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
  const changeNs = after.durationNs - before.durationNs;
  /** @type {(title: string, capture: Row) => preact.ComponentChild} */
  const side = (title, capture) =>
    h(
      "section",
      { class: "card" },
      h("h3", null, `${title}: ${capture.root} at ${timeOfDay(capture.at)}`),
      h("p", { class: "muted" }, figuresOf(capture)),
      h(Activities, { activities: capture.activities }),
      capture.notes.map((/** @type {string} */ note) => h("p", { class: "muted" }, note)),
    );
  /** @type {(title: string, one: Row, other: Row) => preact.ComponentChild} */
  const onlyIn = (title, one, other) => {
    /** @param {Row} finding */
    const keyOfFinding = ({ kind, cause }) => `${kind} ${cause}`;
    const known = new Set(other.findings.map(keyOfFinding));
    const findings = one.findings.filter((/** @type {Row} */ f) => !known.has(keyOfFinding(f)));
    return findings.length > 0 && h(Block, { title }, h(Findings, { findings }));
  };
  const rows = comparedEvents(before, after);
  return h(
    Block,
    {
      title: "Comparison",
      about: `The later call took ${duration(Math.abs(changeNs))} ${changeNs < 0 ? "less" : "more"}. Single calls vary, so trust counts more than times.`,
    },
    h("div", { class: "charts" }, side("Before", before), side("After", after)),
    rows.length > 0 &&
      h(Table, { label: "Compared events", section: "", columns: COMPARED_COLUMNS, rows }),
    onlyIn("Findings only before", before, after),
    onlyIn("Findings only after", after, before),
  );
}

/**
 * The sums of each kind of event in both, the largest change first.
 * @param {Row} before
 * @param {Row} after
 */
function comparedEvents(before, after) {
  /** @type {Map<string, Row>} */
  const sums = new Map();
  for (const [side, capture] of Object.entries({ before, after })) {
    for (const { section, id, name, calls, rows, durationNs } of capture.waterfall) {
      const key = `${section} ${id}`;
      const sum = sums.get(key) ?? {
        name,
        before: { calls: 0, durationNs: 0 },
        after: { calls: 0, durationNs: 0 },
      };
      sum[side].calls += calls;
      sum[side].durationNs += durationNs;
      sum[side].rows = rows === undefined ? sum[side].rows : (sum[side].rows ?? 0) + rows;
      sums.set(key, { ...sum, changeNs: sum.after.durationNs - sum.before.durationNs });
    }
  }
  return [...sums.values()].sort((a, b) => Math.abs(b.changeNs) - Math.abs(a.changeNs));
}
