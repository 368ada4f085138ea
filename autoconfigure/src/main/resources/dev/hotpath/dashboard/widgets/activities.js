// Where a root's time goes, as one bar.

/**
 * Running code is warm, outgoing calls are blue and green, and waits are purple. Others are grey.
 * @type {Map<string, number>}
 */
const ACTIVITY_HUES = new Map(
  Object.entries({
    application: 24,
    serialization: 46,
    template: 62,
    validation: 78,
    logging: 94,
    security: 110,
    file: 128,
    network: 146,
    http: 166,
    messaging: 178,
    orm: 190,
    redis: 200,
    sql: 212,
    mongodb: 224,
    "connection-wait": 238,
    "http-pool-wait": 248,
    sleep: 258,
    "cpu-wait": 273,
    "future-wait": 288,
    "class-loading": 312,
    "lock-wait": 338,
    gc: 0,
  }),
);

/** These have a grey of their own. */
const GREYS = ["instrumentation", "unknown"];

/** Smaller activities are drawn, but named only in their tooltip. */
const LEAST_NAMED_PERCENT = 3;

/** @param {{activities: Row[], most?: number}} props `most` limits how many are named */
function Activities({ activities, most }) {
  /** @param {Row} part */
  const about = ({ activity, ns, percent: share, sampled }) =>
    `${activity}: ${percent(share)}, ${duration(ns)}, ${sampled ? "from samples" : "timed"}`;
  return h(
    "div",
    { class: "activities" },
    h(
      "div",
      { class: "bar", role: "img", "aria-label": activities.map(about).join("; ") },
      activities.map((part) =>
        h("i", { title: about(part), ...painted(part.activity, { width: `${part.percent}%` }) }),
      ),
    ),
    h(
      "div",
      { class: "legend" },
      activities
        .filter((part) => part.percent >= LEAST_NAMED_PERCENT)
        .slice(0, most)
        .map((part) => activityLabel(part.activity, ` ${Math.round(part.percent)}%`)),
    ),
  );
}

/**
 * @param {string} activity
 * @param {string} [after]
 */
function activityLabel(activity, after) {
  return h("span", { class: "activity" }, h("i", painted(activity)), activity, after);
}

/**
 * @param {string} activity
 * @param {Record<string, string>} [style]
 */
function painted(activity, style) {
  const hue = ACTIVITY_HUES.get(activity);
  const tone = hue === undefined ? (GREYS.includes(activity) ? activity : "other") : "known";
  return { class: tone, style: { ...style, "--hue": hue } };
}
