// A capture's events in time. The server has folded the repeats of a call into one bar.

/** Deeper bars are indented no further. */
const DEEPEST_BAR = 12;

/** @param {{capture: Row}} props */
function Waterfall({ capture }) {
  /** @type {Row[]} */
  const bars = capture.waterfall;
  if (bars.length === 0) {
    return h("p", { class: "card foot" }, "It made no measured call, statement or remote call.");
  }
  return h(
    "ol",
    { class: "card waterfall" },
    h(
      "li",
      { class: "muted", "aria-hidden": true },
      h("span", null, "Event"),
      h("span", { class: "number" }, "Time"),
      h(
        "span",
        { class: "scale" },
        h("span", null, "0"),
        h("span", null, duration(capture.durationNs)),
      ),
    ),
    bars.map((bar) => barOf(bar, capture)),
  );
}

/**
 * @param {Row} bar
 * @param {Row} capture
 */
function barOf(bar, capture) {
  const { name, section, calls, rows, samples, thread, location: line, exception } = bar;
  const facts = [
    section,
    rows !== undefined && counted(rows, "row"),
    samples !== undefined && counted(samples, "sample"),
    thread !== capture.thread && `on ${thread ?? "several threads"}`,
    bar.open && "had not ended",
  ];
  /** @param {number} nanos */
  const share = (nanos) => `${(100 * nanos) / (capture.durationNs || 1)}%`;
  const place = {
    left: share(bar.startNs),
    width: share(bar.spanNs),
    // A bar whose calls fill only a part of its span is paler.
    opacity: String(0.35 + 0.65 * Math.min(1, bar.durationNs / (bar.spanNs || 1))),
  };
  const title = `From ${duration(bar.startNs)} to ${duration(bar.startNs + bar.spanNs)}`;
  const activity = bar.activity ?? (section === "waits" ? name : undefined);
  const paint = painted(activity ?? (section === "transactions" ? "orm" : "application"), place);
  return h(
    "li",
    null,
    h(
      "div",
      { class: "event", style: { "--depth": Math.min(DEEPEST_BAR, bar.depth) } },
      h(
        "strong",
        { title: name },
        calls > 1 && h("span", { class: "repeats" }, `${count(calls)} × `),
        withoutColumns(name),
      ),
      h(
        "span",
        { class: "muted" },
        facts.filter(Boolean).join(" · "),
        exception && h("span", { class: "bad" }, ` ${count(bar.errors)} failed with ${exception}`),
      ),
      line && h("code", { class: "location", title: line }, line.replace(/.*\((.+)\)$/, "$1")),
    ),
    h("span", { class: "number" }, duration(bar.durationNs)),
    h("span", { class: "track", role: "img", "aria-label": title, title }, h("i", paint)),
  );
}
