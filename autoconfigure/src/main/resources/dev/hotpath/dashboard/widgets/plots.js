// The three charts: a histogram, percentiles over time and a queue's depth.

const SERIES_COLOURS = 4;
const WHOLE_STEPS = Array.from(
  { length: 36 },
  (_, i) => [1, 2, 5][i % 3] * 10 ** Math.floor(i / 3),
);

/** @type {uPlot.Scale} */
const FROM_ZERO = { range: (_, __, max) => [0, Math.max(1, max * 1.08)] };

/** @param {(value: number) => string} format */
const ticks = (format) => (/** @type {uPlot} */ _, /** @type {number[]} */ values) =>
  values.map(format);

/** @param {(value: number) => string} format */
const reading = (format) => (/** @type {uPlot} */ _, /** @type {number | null} */ value) =>
  value === null || value === undefined ? "–" : format(value);

/** @param {number} seconds */
const clock = (seconds) => timeOfDay(seconds * 1000);

const DAY_AND_TIME = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
});

/**
 * Names the day too, in a chart that is long.
 * @param {uPlot} chart
 * @param {number} seconds
 */
function timeIn(chart, seconds) {
  const { min = seconds, max = seconds } = chart.scales.x;
  return max - min > 7200 ? DAY_AND_TIME.format(seconds * 1000) : clock(seconds);
}

/** @type {uPlot.Series} */
const TIME_SERIES = {
  label: "At",
  value: (chart, at) => reading((seconds) => timeIn(chart, seconds))(chart, at),
};

/** @type {uPlot.Axis} */
const TIME_AXIS = {
  values: (chart, values) => values.map((seconds) => timeIn(chart, seconds)),
  space: 90,
  incrs: [1, 5, 10, 15, 30, 60, 120, 300, 600, 1800].concat(
    [1, 3, 6, 12, 24, 48, 168, 720, 8760].map((hours) => 3600 * hours),
  ),
};
const COUNT_AXIS = { values: ticks(count), incrs: WHOLE_STEPS };

/** @type {uPlot.Scale} */
const TIME_SCALE = { time: false, range: (_, min, max) => [Math.min(min, max - 10), max] };

/**
 * Durations on a logarithmic axis, in bins of equal width on it.
 * @param {{buckets: Row[]}} props rising
 */
function Histogram({ buckets }) {
  /** @param {number} exponent */
  const at = (exponent) => duration(10 ** exponent);
  return h(Chart, {
    label: "Count by duration",
    data: binned(buckets),
    options: () => ({
      scales: { x: { time: false }, y: FROM_ZERO },
      axes: [{ splits: roundDurations, values: ticks(at) }, COUNT_AXIS],
      series: [
        { label: "Around", value: reading(at) },
        {
          label: "Count",
          value: reading(count),
          fill: colour("accent"),
          width: 0,
          points: { show: false },
          paths: uPlot.paths.bars?.({ size: [0.85, 40] }),
        },
      ],
    }),
  });
}

/**
 * A bucket that straddles bins is shared between them; else their edges would show as spikes.
 * @param {Row[]} buckets
 * @returns {uPlot.AlignedData}
 */
function binned(buckets) {
  /** @param {number} nanos */
  const exponent = (nanos) => Math.log10(Math.max(1, nanos));
  const [low, high] = [exponent(buckets[0].fromNs), exponent(buckets[buckets.length - 1].toNs + 1)];
  const step = Math.max(0.025, (high - low) / 48);
  const length = Math.max(16, Math.ceil((high - low) / step) + 2);
  const start = (low + high - length * step) / 2;
  const calls = new Array(length).fill(0);
  for (const bucket of buckets) {
    const [from, to] = [bucket.fromNs, bucket.toNs + 1].map((ns) => (exponent(ns) - start) / step);
    let placed = 0;
    for (let bin = Math.floor(from); placed < bucket.count; bin++) {
      const upTo = bin + 1 >= to ? 1 : (bin + 1 - from) / (to - from);
      const share = Math.round(bucket.count * upTo) - placed;
      calls[bin] += share;
      placed += share;
    }
  }
  return [calls.map((_, bin) => start + (bin + 0.5) * step), calls];
}

/**
 * Returns the exponents of round durations, as many as there is room to label.
 * @param {uPlot} chart
 * @param {number} _
 * @param {number} min
 * @param {number} max
 */
function roundDurations(chart, _, min, max) {
  const decades = Array.from({ length: 16 }, (__, exponent) => exponent);
  const sets = [[1, 1.5, 2, 3, 4, 5, 7], [1, 2, 5], [1, 3], [1]]
    .map((steps) => decades.flatMap((decade) => steps.map((step) => decade + Math.log10(step))))
    .concat([decades.filter((decade) => decade % 3 === 0)])
    .map((exponents) => exponents.filter((exponent) => exponent >= min && exponent <= max));
  return sets.find((set) => set.length <= chart.width / 80) ?? sets[sets.length - 1];
}

/** @param {{history: Row[]}} props the oldest first */
function PercentilesOverTime({ history }) {
  const periods = withGaps(history);
  return h(Chart, {
    label: "Percentiles over time",
    data: /** @type {uPlot.AlignedData} */ ([
      periods.map((period) => period.seconds),
      ...page.percentiles.map((key) => periods.map((p) => p.duration?.percentiles[key] ?? null)),
    ]),
    options: () => ({
      scales: { x: TIME_SCALE, y: FROM_ZERO },
      axes: [TIME_AXIS, { values: ticks(duration) }],
      series: [
        TIME_SERIES,
        ...page.percentiles.map((label, i) => {
          const stroke = colour(`series-${i % SERIES_COLOURS}`);
          const points = { show: true, size: 4, fill: stroke };
          return { label, stroke, points, width: 1.75, value: reading(duration) };
        }),
      ],
    }),
  });
}

/**
 * Marks the stretches without calls, so that no line is drawn across them.
 * @param {Row[]} history
 * @returns {Row[]}
 */
function withGaps(history) {
  return history.flatMap((period, i) => {
    const end = secondsOf(period) + period.spanNs / 1e9;
    const idle = i + 1 < history.length && secondsOf(history[i + 1]) - end > 1;
    return [{ ...period, seconds: secondsOf(period) }, ...(idle ? [{ seconds: end }] : [])];
  });
}

/** @param {{history: Row[]}} props the oldest first */
function DepthOverTime({ history }) {
  return h(Chart, {
    label: "Queue depth over time",
    data: /** @type {uPlot.AlignedData} */ ([
      history.map(secondsOf),
      history.map((period) => period.depth),
    ]),
    options: () => ({
      scales: { x: TIME_SCALE, y: FROM_ZERO },
      axes: [TIME_AXIS, COUNT_AXIS],
      series: [
        TIME_SERIES,
        {
          label: "Queued",
          value: reading(count),
          stroke: colour("accent"),
          fill: colour("accent-soft"),
          width: 1.75,
        },
      ],
    }),
  });
}

/** @param {Row} period */
function secondsOf(period) {
  return Date.parse(period.at) / 1000;
}
