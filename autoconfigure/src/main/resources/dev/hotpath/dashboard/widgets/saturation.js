// Whether the processor, the server's threads, the pools or the collector hold work up.

/** @type {[string, string][]} */
const RESOURCES = [
  ["processor", "Processor"],
  ["server-threads", "Server threads"],
  ["database-pool", "Database pool"],
  ["http-pool", "HTTP pool"],
  ["collector", "Garbage collector"],
];

/** A resource is saturated if it holds work up for this share of the time. */
const SATURATED_PERCENT = 10;

/** The last period may have only just begun, so the one before it counts as the present too. */
const LATEST_PERIODS = 2;

/** A higher level is worse. */
const SATURATION_LEVELS = [
  { tone: "unknown", text: "Not known" },
  { tone: "good", text: "Not saturated" },
  { tone: "earlier", text: "Saturated earlier" },
  { tone: "bad", text: "Saturated" },
];

function Saturation() {
  const query = { section: "saturation", parameters: { limit: "0" } };
  /** @type {Row[]} */
  const rows = useReports([query], SELDOM)?.[0].saturation ?? [];
  const tiles = RESOURCES.flatMap(([resource, label]) => {
    const own = rows.filter((row) => row.resource === resource).sort(worstFirst);
    return own.length === 0 ? [] : [resourceTile(label, own)];
  });
  return (
    tiles.length > 0 &&
    h(
      Block,
      {
        title: "Saturation",
        about: "Each bar is ten seconds. It shows the use, and is red if work was held up.",
        tools: h("a", { class: "link", href: linkToView("saturation") }, "All figures"),
      },
      h("ul", { class: "resources" }, tiles),
    )
  );
}

/** @param {Row} figures of a whole row, or of one period */
function isSaturated(figures) {
  return figures.percentSaturated >= SATURATED_PERCENT;
}

/** @param {Row} row */
function saturationLevel(row) {
  /** @type {Row[]} */
  const periods = row.history ?? [];
  if (row.percentSaturated === undefined) {
    return 0;
  }
  if (periods.slice(-LATEST_PERIODS).some(isSaturated)) {
    return 3;
  }
  return [row, ...periods].some(isSaturated) ? 2 : 1;
}

/**
 * @param {Row} one
 * @param {Row} other
 */
function worstFirst(one, other) {
  return (
    saturationLevel(other) - saturationLevel(one) ||
    (other.percentBusy ?? 0) - (one.percentBusy ?? 0)
  );
}

/**
 * @param {string} label
 * @param {Row[]} rows the worst first, which is the one that is shown
 */
function resourceTile(label, [row, ...others]) {
  const { tone, text } = SATURATION_LEVELS[saturationLevel(row)];
  const named = !["processor", "collector"].includes(row.resource);
  const name = row.name + (others.length > 0 ? ` and ${others.length} more` : "");
  /** @param {Row} part */
  const bar = (part) =>
    h("i", {
      class: isSaturated(part) ? "bad" : undefined,
      title: `${timeOfDay(part.at)}: ${describeUse({ ...part, resource: row.resource })}`,
      style: { height: `${Math.max(part.percentBusy ?? 0, part.percentSaturated ?? 0)}%` },
    });
  return h(
    "li",
    { key: label, class: `card ${tone}`, "aria-label": label },
    h("h3", null, label, h("span", { class: "tag" }, text)),
    h("p", null, describeUse(row)),
    named && h("p", { class: "name muted", title: name }, name),
    h("div", { class: "periods", "aria-hidden": true }, (row.history ?? []).map(bar)),
  );
}

/** @param {Row} figures */
function describeUse({ resource, limit, percentBusy, percentSaturated }) {
  const held = resource === "collector" ? "paused" : "work waited";
  return [
    percentBusy !== undefined &&
      `${Math.round(percentBusy)}%${limit ? ` of ${count(limit)}` : ""} in use`,
    percentSaturated !== undefined && `${held} ${percent(percentSaturated)} of the time`,
  ]
    .filter(Boolean)
    .join(", ");
}
