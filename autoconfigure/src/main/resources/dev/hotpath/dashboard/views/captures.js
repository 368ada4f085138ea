// The captured calls as they come, and what one of them did.

function CapturesView() {
  const { root = "", capture: chosen, against } = urlState.use();
  const reports = useReports([{ section: "capture-list" }]);
  /** @type {Row[] | undefined} */
  const all = reports?.[0]["capture-list"];
  const listed = (all ?? []).filter((capture) => !root || capture.root === root);
  const roots = [...new Set(all?.map((capture) => capture.root))].sort();
  // Until one is chosen, the view follows the newest.
  const shown = chosen || listed[0]?.id;
  const ids = against && against !== shown ? [shown, against] : [shown];
  return h(
    Fragment,
    null,
    h(
      Heading,
      { title: "Captures", about: "What a single request, job or message did, in order." },
      h(Select, { label: "Root", setting: "root", none: "All roots", values: roots }),
      h(CaptureButton, { root }),
    ),
    !reports
      ? h(Loading, null)
      : !all
        ? h(NoRows, { section: "captures" })
        : listed.length === 0
          ? h(Empty, {
              title: "No call has been captured",
              hint: "Capture the next call, and then use the application. With profiling.captures.every-request=true, every call appears here.",
            })
          : h(CaptureList, { captures: listed, shown }),
    shown && h(ChosenCaptures, { key: ids.join(), ids }),
  );
}

/** @param {{captures: Row[], shown?: string}} props */
function CaptureList({ captures, shown }) {
  const { against, window, root } = urlState.use();
  /** @param {Row} capture */
  const item = (capture) =>
    h(
      "li",
      { key: capture.id },
      h(
        "a",
        {
          href: fragmentOf({ view: "captures", window, root, capture: capture.id }),
          "aria-current": capture.id === shown || capture.id === against,
        },
        h("strong", null, capture.root),
        h("span", { class: "muted" }, timeOfDay(capture.at)),
        h(
          "span",
          { class: "muted" },
          figuresOf(capture),
          capture.usualNs && h("span", { class: "tag" }, "slow"),
        ),
      ),
      shown &&
        h(
          "button",
          {
            disabled: capture.id === shown,
            "aria-pressed": capture.id === against,
            onClick: () =>
              navigate({ capture: shown, against: capture.id === against ? "" : capture.id }),
          },
          "Compare",
        ),
    );
  return h("ol", { class: "card rows captures", onKeyDown: moveFocus }, captures.map(item));
}

/** @param {{root: string}} props */
function CapturesOfRoot({ root }) {
  /** @type {Row[]} */
  const all = useReports([{ section: "capture-list" }])?.[0]["capture-list"] ?? [];
  const captures = all.filter((capture) => capture.root === root);
  return captures.length > 0 && h(Block, { title: "Captures" }, h(CaptureList, { captures }));
}

/** @param {{ids: string[]}} props */
function ChosenCaptures({ ids }) {
  // A capture never changes, so it is read once.
  const reports = useReports(
    ids.map((id) => ({ section: "captures", parameters: { id } })),
    Infinity,
  );
  if (!reports) {
    return h(Loading, null);
  }
  const captures = ids.map((id, i) =>
    reports[i].captures?.find((/** @type {Row} */ capture) => capture.id === id),
  );
  if (!captures.every(Boolean)) {
    return h(Empty, {
      title: "This capture is no longer kept",
      hint: "A reset removes the captures, a window hides older ones, and only the last 100 are kept.",
    });
  }
  return captures.length > 1
    ? h(CaptureComparison, { captures })
    : h(CaptureDetails, { capture: captures[0] });
}

/** @param {{capture: Row}} props */
function CaptureDetails({ capture }) {
  const { root, at, notes, activities, findings, stacks } = capture;
  const { hotspot: chosen, libraries } = urlState.use();
  /** @type {Row[]} */
  const hotspots = capture.hotspots.slice(0, MOST_HOTSPOTS);
  const hotspot = hotspots.find((each) => hotspotKey(each) === chosen);
  const roots = useMemo(
    () =>
      /** @type {Row[]} */ (stacks)
        .map((row) => (hotspot ? withHotspotMarked(row, hotspot) : row))
        .map((row) => (libraries === "true" ? row : withLibrariesFolded(row, ""))),
    [stacks, hotspot, libraries],
  );
  useEffect(revealHotspot, [hotspot]);
  return h(
    Block,
    { title: `${root} at ${timeOfDay(at)}`, about: figuresOf(capture) },
    h(
      "div",
      { class: "card summary" },
      h(Activities, { activities }),
      notes.map((/** @type {string} */ note) => h("p", { class: "muted" }, note)),
    ),
    findings.length > 0 &&
      h(Findings, { findings, root: { name: root, totalNs: capture.durationNs } }),
    h(
      "div",
      { class: "capture" },
      h(Block, { title: "Waterfall" }, h(Waterfall, { capture })),
      roots.length > 0 &&
        h(
          Block,
          { title: "Flame graph", tools: h(LibraryChoice, null) },
          h(Flame, { roots, whole: "All sampled time" }),
        ),
    ),
    hotspots.length > 0 &&
      h(
        Block,
        { title: "Hotspots", about: "Choose one to find it in the flame graph." },
        h("ol", { class: "card rows hotspots", onKeyDown: moveFocus }, hotspots.map(hotspotOf)),
      ),
  );
}

/** @param {Row} capture */
function figuresOf({ durationNs, sqlCalls, samples, exception }) {
  return [
    duration(durationNs),
    sqlCalls !== undefined && counted(sqlCalls, "statement"),
    samples !== undefined && counted(samples, "sample"),
    exception && `failed with ${exception}`,
  ]
    .filter(Boolean)
    .join(" · ");
}
