// The sampled stacks as a flame graph, of all roots or of one.

const MINIMUMS = ["1ms", "10ms", "100ms", "1s"];
const NANOS_IN = { ns: 1, us: 1e3, ms: 1e6, s: 1e9, m: 60e9 };

function StacksView() {
  const { root = "" } = urlState.use();
  /** @type {Row[]} */
  const routes = useReports([{ section: "routes" }], SELDOM)?.[0].routes ?? [];
  const names = routes.filter((route) => route.samples > 0).map((route) => route.name);
  return h(
    Fragment,
    null,
    h(
      Heading,
      { title: labelOf("stacks"), about: "Width is time, estimated from samples." },
      h(Select, { label: "Root", setting: "root", none: "All roots", values: names.sort() }),
      h(StackFilters, null),
      h(SampleButton, null),
    ),
    h(Stacks, { root }),
  );
}

function StackFilters() {
  return h(
    Fragment,
    null,
    h(Choice, {
      label: "Calls",
      options: [
        ["", "All calls"],
        ["true", "Slow calls"],
      ],
      value: urlState.use().slow === "true" ? "true" : "",
      onPick: (slow) => navigate({ slow, zoom: "" }),
    }),
    h(LibraryChoice, null),
    h(Select, {
      label: "Smallest frame",
      setting: "min",
      none: "Any size",
      values: MINIMUMS,
      prefix: "From ",
    }),
    h(Filter, { label: "Search frames" }),
  );
}

function LibraryChoice() {
  return h(Choice, {
    label: "Library frames",
    options: [
      ["", "Fold libraries"],
      ["true", "All frames"],
    ],
    value: urlState.use().libraries === "true" ? "true" : "",
    onPick: (libraries) => navigate({ libraries, zoom: "" }),
  });
}

/** @param {{root: string, hotspot?: Row}} props the root is empty for all roots */
function Stacks({ root, hotspot }) {
  const slow = urlState.use().slow === "true" ? "true" : "";
  return h(StacksOf, { key: `${slow} ${root}`, root, slow, hotspot });
}

/** @param {{root: string, slow: string, hotspot?: Row}} props */
function StacksOf({ root, slow, hotspot }) {
  const { min = "", filter = "", libraries } = urlState.use();
  // The root is picked here, because one with no samples yet is no error.
  const report = useReports([
    { section: "stacks", parameters: { filter: root, slow, sort: "name" } },
  ])?.[0];
  /** @type {Row[] | undefined} */
  const stacks = report?.stacks;
  const chosen = hotspot && hotspotKey(hotspot);
  const roots = useMemo(
    () =>
      stacks
        ?.filter((row) => !root || row.name === root)
        .map((row) => (hotspot ? withHotspotMarked(row, hotspot) : row))
        .map((row) => (libraries === "true" ? row : withLibrariesFolded(row, filter.trim()))),
    [stacks, chosen, libraries, filter],
  );
  const foundNs = hotspot ? markedNs(roots ?? []) : 0;
  const found = foundNs > 0;
  useEffect(revealHotspot, [chosen, found, libraries]);
  if (!report) {
    return h(Loading, null);
  }
  if (!roots?.length) {
    return roots && slow
      ? h(Empty, {
          title: "No slow call has been sampled",
          hint: "A call is slow if it takes longer than its root's p95.",
        })
      : h(NoRows, { section: "stacks", rows: roots });
  }
  return h(
    Flame,
    { roots, whole: "All sampled time", leastNs: nanosOf(min) },
    hotspot &&
      h(
        "p",
        { class: "foot", role: "status" },
        found
          ? `Marked: ${hotspot.name}, ${percent(hotspot.percent)} of all this root's time. `
          : `None of these stacks shows ${hotspot.name}. `,
        foundNs > 1.1 * hotspot.estimatedNs &&
          "Its frames are wider, because they also hold other work. ",
        h("button", { onClick: () => navigate({ hotspot: "" }) }, "Clear"),
      ),
  );
}

/** Scrolls to the widest frame of the chosen hotspot, or else to the text that says it has none. */
function revealHotspot() {
  if (urlState.value.hotspot) {
    const [widest] = [...document.querySelectorAll(".frame.marked")].sort(
      (a, b) => b.clientWidth - a.clientWidth,
    );
    (widest ?? document.querySelector(".flame .foot"))?.scrollIntoView({ block: "center" });
  }
}

/** @param {string} text from the URL, so anything */
function nanosOf(text) {
  const [, amount, unit] = /^([\d.]+)(ns|us|ms|s|m)$/.exec(text) ?? [];
  return Number(amount) * NANOS_IN[/** @type {keyof NANOS_IN} */ (unit)] || 0;
}
