// Calls a second and their latency over time, for one root or several together.

/** @param {{rows: Row[]}} props the details of the roots */
function Traffic({ rows }) {
  const periods = withGaps(addedUp(rows.flatMap((row) => row.history ?? [])));
  if (periods.length === 0) {
    return null;
  }
  /** @type {(label: string, format: (value: number) => string, lines: TrafficLine[]) => preact.ComponentChild} */
  const chart = (label, format, lines) =>
    h(
      "section",
      { class: "card" },
      h("h3", null, label),
      h(Chart, {
        label,
        height: 120,
        data: /** @type {uPlot.AlignedData} */ ([
          periods.map((each) => each.seconds),
          ...lines.map(({ of }) => periods.map((each) => (each.calls ? of(each) : null))),
        ]),
        options: () => ({
          scales: { x: TIME_SCALE, y: FROM_ZERO },
          axes: [TIME_AXIS, { values: ticks(format) }],
          series: [
            TIME_SERIES,
            ...lines.map(({ name, tone }) => ({
              label: name,
              stroke: colour(tone),
              points: { show: true, size: 4, fill: colour(tone) },
              width: 1.75,
              value: reading(format),
            })),
          ],
        }),
      }),
    );
  return h(
    "div",
    { class: "charts" },
    chart("Traffic", decimal.format, [
      {
        name: "calls a second",
        tone: "series-0",
        of: (p) => p.calls / Math.max(1, p.spanNs / 1e9),
      },
    ]),
    chart("Latency", duration, [
      { name: "mean", tone: "series-0", of: (p) => p.totalNs / p.calls },
      {
        name: rows.length > 1 ? "highest p95 of a root" : "p95",
        tone: "accent",
        of: (p) => p.tailNs ?? null,
      },
    ]),
  );
}

/**
 * @typedef {object} TrafficLine
 * @property {string} name
 * @property {string} tone
 * @property {(period: Row) => number | null} of
 */

/**
 * Adds up the periods that overlap. They need not start together, because each root's older periods
 * are merged from its first call of a minute to its last. Percentiles cannot be added, so the
 * highest is kept.
 * @param {Row[]} history
 * @returns {Row[]} the oldest first
 */
function addedUp(history) {
  /** @type {Row[]} */
  const sums = [];
  const periods = history.filter((each) => each.duration);
  for (const each of periods.sort((a, b) => secondsOf(a) - secondsOf(b))) {
    const last = sums.at(-1);
    const offsetNs = last ? 1e9 * Math.round(secondsOf(each) - secondsOf(last)) : 0;
    const within = last && (offsetNs === 0 || offsetNs < last.spanNs);
    const sum = within ? last : { at: each.at, spanNs: 0, calls: 0, totalNs: 0 };
    const tailNs = each.duration.percentiles.p95;
    sum.spanNs = Math.max(sum.spanNs, (within ? offsetNs : 0) + each.spanNs);
    sum.calls += each.duration.count;
    sum.totalNs += each.duration.totalNs;
    sum.tailNs = tailNs && Math.max(sum.tailNs ?? 0, tailNs);
    if (!within) {
      sums.push(sum);
    }
  }
  return sums;
}
