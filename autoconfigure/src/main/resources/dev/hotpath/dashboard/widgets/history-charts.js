// The calls of all roots over the history, with its releases and gaps. Dragging opens a span.

/** A shorter time between two runs is not marked. */
const LEAST_GAP_MS = 1000;

/** @param {{window: string}} props */
function HistoryCharts({ window }) {
  const parameters = { window };
  const { answers, failure } = useHistory([
    { section: "traffic", parameters },
    { section: "releases", parameters },
  ]);
  if (!answers) {
    return failure ? h(Empty, { title: "No history", hint: failure }) : h(Loading, null);
  }
  const periods = [...(answers[0].traffic ?? [])].sort((a, b) => secondsOf(a) - secondsOf(b));
  if (periods.length === 0) {
    return h(Empty, { title: "Nothing in this span", hint: "Choose a longer one." });
  }
  const releases = oldestFirst(answers[1].releases ?? []);
  const gaps = gapsBetween(releases.flatMap((release) => release.runs));
  /** @type {(label: string, format: (value: number) => string, lines: TrafficLine[]) => preact.ComponentChild} */
  const chart = (label, format, lines) =>
    h(
      "section",
      { class: "card", key: `${label} ${window}` },
      h("h3", null, label),
      h(HistoryChart, { label, format, lines, periods, releases, gaps }),
    );
  const tail = page.percentiles.includes("p95") ? "p95" : (page.percentiles.at(-1) ?? "");
  return h(
    Fragment,
    null,
    h(
      "div",
      { class: "charts history" },
      chart("Latency", duration, [
        { name: "mean", tone: "series-0", of: (p) => p.duration?.meanNs ?? null },
        { name: tail, tone: "accent", of: (p) => p.duration?.percentiles[tail] ?? null },
      ]),
      chart("Traffic", decimal.format, [
        { name: "calls a second", tone: "series-0", of: (p) => p.callsPerSecond ?? null },
      ]),
    ),
    h(
      "p",
      { class: "caption" },
      isLive && "Drag over a chart to see the findings of that time. ",
      `Dashed lines mark the releases: ${releases.map(({ name }) => name).join(", ")}.`,
      gaps.length > 0 && ` Grey marks ${counted(gaps.length, "gap")} in which nothing ran.`,
    ),
  );
}

/**
 * @param {{label: string, format: (value: number) => string, lines: TrafficLine[], periods: Row[],
 *   releases: Row[], gaps: number[][]}} props
 */
function HistoryChart({ label, format, lines, periods, releases, gaps }) {
  const data = useMemo(() => {
    const points = withGaps(periods);
    return /** @type {uPlot.AlignedData} */ ([
      points.map((point) => (point.at ? middleOf(point) : point.seconds)),
      ...lines.map(({ of }) => points.map((point) => (point.at ? of(point) : null))),
    ]);
  }, [periods.length]);
  const [start, end] = [secondsOf(periods[0]), endOf(periods[periods.length - 1])];
  return h(Chart, {
    label,
    data,
    options: () => ({
      scales: { x: { time: false, range: [start, end] }, y: FROM_ZERO },
      axes: [TIME_AXIS, { values: ticks(format) }],
      cursor: { drag: { x: isLive, y: false, setScale: false } },
      hooks: {
        drawAxes: [(chart) => drawMarks(chart, releases, gaps)],
        setSelect: [(chart) => openSelection(chart, periods)],
      },
      series: [
        TIME_SERIES,
        ...lines.map(({ name, tone }) => ({
          label: name,
          stroke: colour(tone),
          points: { show: true, size: 3, fill: colour(tone) },
          width: 1.5,
          value: reading(format),
        })),
      ],
    }),
  });
}

/**
 * Opens the findings of the periods whose points are selected, or else of those that are touched.
 * @param {uPlot} chart
 * @param {Row[]} periods
 */
function openSelection(chart, periods) {
  const { left, width } = chart.select;
  const [from, to] = [left, left + width].map((x) => chart.posToVal(x, "x"));
  const touched = periods.filter((each) => endOf(each) > from && secondsOf(each) < to);
  const inside = touched.filter((each) => middleOf(each) >= from && middleOf(each) <= to);
  const chosen = inside.length > 0 ? inside : touched;
  if (width > 0 && chosen.length > 0) {
    const window = spanBetween(
      1000 * secondsOf(chosen[0]),
      1000 * endOf(chosen[chosen.length - 1]),
    );
    goLive();
    location.hash = fragmentOf({ view: "findings", window });
  }
}

/**
 * @param {uPlot} chart
 * @param {Row[]} releases
 * @param {number[][]} gaps
 */
function drawMarks(chart, releases, gaps) {
  const { ctx, bbox } = chart;
  /** @param {number} millis */
  const xOf = (millis) => Math.max(bbox.left, chart.valToPos(millis / 1000, "x", true));
  ctx.save();
  ctx.fillStyle = colour("line");
  for (const [from, to] of gaps) {
    ctx.fillRect(xOf(from), bbox.top, Math.max(devicePixelRatio, xOf(to) - xOf(from)), bbox.height);
  }
  ctx.fillStyle = ctx.strokeStyle = colour("muted");
  ctx.font = `${11 * devicePixelRatio}px ${getComputedStyle(document.body).fontFamily}`;
  ctx.textAlign = "left";
  ctx.textBaseline = "top";
  ctx.lineWidth = devicePixelRatio;
  ctx.setLineDash([4, 4]);
  let labelled = 0;
  for (const { name, from } of releases) {
    const x = xOf(Date.parse(from));
    ctx.beginPath();
    ctx.moveTo(x, bbox.top);
    ctx.lineTo(x, bbox.top + bbox.height);
    ctx.stroke();
    if (x >= labelled) {
      ctx.fillText(name, x + 4, bbox.top);
      labelled = x + 8 + ctx.measureText(name).width;
    }
  }
  ctx.restore();
}

/**
 * The times in which no instance ran, each as its two ends in milliseconds.
 * @param {Row[]} runs
 */
function gapsBetween(runs) {
  const gaps = [];
  let reached = NaN;
  for (const { from, to } of oldestFirst(runs)) {
    if (Date.parse(from) - reached >= LEAST_GAP_MS) {
      gaps.push([reached, Date.parse(from)]);
    }
    reached = Math.max(reached || 0, Date.parse(to));
  }
  return gaps;
}

/** @param {Row[]} rows releases or runs */
function oldestFirst(rows) {
  return [...rows].sort((a, b) => Date.parse(a.from) - Date.parse(b.from));
}

/** @param {Row} row a period */
function endOf(row) {
  return secondsOf(row) + row.spanNs / 1e9;
}

/** @param {Row} row a period */
function middleOf(row) {
  return (secondsOf(row) + endOf(row)) / 2;
}
