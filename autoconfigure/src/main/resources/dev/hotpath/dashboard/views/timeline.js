// Single calls by thread, over a range of time that the reader zooms and moves.

const LATEST_NS = 2e9;
const SHORTEST_NS = 1000;

const TIMELINE_COLUMNS = [
  column("Name", "TEXT", "name"),
  column("Duration", "NANOS", "wallNs"),
  column("Thread", "TEXT", "thread"),
  column("Exception", "TEXT", "exception"),
];

function TimelineView() {
  // A page that was saved during or after a recording was probably saved for its sake.
  const { calls = isLive ? "recent" : "recording" } = urlState.use();
  const section = calls === "recording" ? "timeline" : "recent";
  return h(TimelineOf, { key: section, section });
}

/** @param {{section: string}} props */
function TimelineOf({ section }) {
  const { zoom, calls: asked, filter = "" } = urlState.use();
  /** @param {Answer[]} answers */
  const every = ([{ recording: known }, { [section]: calls }]) => {
    if (section === "timeline" && known?.length) {
      return known[0].running ? 1 : SELDOM;
    }
    // The calls that the reader has zoomed in on would soon be pushed out by newer ones.
    return zoom && calls?.length ? Infinity : 1;
  };
  const [about, report] = useReports([{ section: "recording" }, { section }], every) ?? [];
  useZoomUntilReset(report?.startedAt);
  const recording = about?.recording?.[0];
  const recorded = Boolean(recording) && section === "timeline";
  const rows = report?.[section] ?? report?.recent;
  const cutOff = report?.warnings?.find(
    ({ kind, subject }) => kind === "timeline-full" && (!recording || subject === section),
  );
  const description = recorded
    ? describeRecording(recording, report)
    : about && !about.recording
      ? "The calls that this report was saved with."
      : "The latest and the slowest calls of each row. Only a recording has every call.";
  const gone = "The recording is gone. One is kept for 15 minutes, or until a reset.";
  return h(
    Fragment,
    null,
    h(
      Heading,
      { title: "Timeline", about: report && description },
      recording && h(TimelineChoice, { recording, recorded }),
      isLive && h(RecordButton, { recording }),
      h(Filter, { label: "Search calls" }),
    ),
    report && asked === "recording" && !recording && h("p", { class: "card notice" }, gone),
    cutOff && h("p", { class: "card notice" }, cutOff.message),
    !report
      ? h(Loading, null)
      : rows?.length
        ? h(Timeline, { report, rows, recorded, zoom, filter: filter.trim() })
        : recorded
          ? h(Empty, {
              title:
                recording.calls > 0
                  ? "The recording lies before this window"
                  : "No call was recorded",
              hint:
                recording.calls > 0
                  ? "Choose a longer window."
                  : "A recording holds the calls that end while it runs, unless measuring is paused.",
            })
          : h(NoRows, { section: "timeline", rows }),
  );
}

/**
 * A range counts from the last reset, so it means nothing after the next one.
 * @param {string} [startedAt]
 */
function useZoomUntilReset(startedAt) {
  const before = useRef(startedAt);
  useLayoutEffect(() => {
    if (before.current && startedAt && before.current !== startedAt) {
      replaceUrlState({ zoom: "" });
    }
    before.current = startedAt ?? before.current;
  }, [startedAt]);
}

/** @param {{report: Row, rows: Row[], recorded: boolean, zoom?: string, filter: string}} props */
function Timeline({ report, rows, recorded, zoom, filter }) {
  const { range, calls } = useMemo(() => select(rows, recorded, zoom), [rows, recorded, zoom]);
  const frozen = zoom && !recorded && isLive && !held.value;
  const matches = filter ? rows.filter((call) => isNamed(call, filter)) : [];
  const length = range.to - range.from;
  /** @type {(text: string, label: string, from: number, to: number) => preact.ComponentChild} */
  const step = (text, label, from, to) =>
    h(
      "button",
      {
        "aria-label": label,
        title: label,
        onClick: () => onZoom({ from: range.from + from * length, to: range.to + to * length }),
      },
      text,
    );
  return h(
    Fragment,
    null,
    h(
      "div",
      { class: "tools" },
      h(
        "div",
        { class: "choice" },
        step("←", "Earlier", -0.5, -0.5),
        step("−", "Zoom out", -0.5, 0.5),
        step("+", "Zoom in", 0.25, -0.25),
        step("→", "Later", 0.5, 0.5),
      ),
      h(
        "div",
        { class: "choice" },
        !recorded && h("button", { onClick: () => onZoom(extentOf(rows)) }, "All"),
        h(
          "button",
          { "aria-pressed": !zoom, onClick: () => navigate({ zoom: "" }) },
          recorded ? "All" : "Latest",
        ),
      ),
      h(
        "span",
        { class: "muted" },
        frozen
          ? `These calls were read at ${timeOfDay(readAt(/** @type {ReportJson} */ (report)))}, and stay until you choose Latest.`
          : "Drag across the calls to zoom in.",
      ),
    ),
    filter && h(Matches, { matches, range, filter }),
    h(Lanes, { calls, range, filter, onZoom, startedAt: report.startedAt }),
    calls.length > 0 && h("h2", null, "Longest calls in this range"),
    calls.length > 0 &&
      h(Table, {
        label: "Longest calls in this range",
        section: "functions",
        columns: TIMELINE_COLUMNS,
        rows: calls,
        sort: { path: ["wallNs"] },
        filter,
        noMatch: `No call in this range has “${filter}” in its name.`,
        limit: 10,
        bar: "wallNs",
        action: (call) => h("button", { onClick: () => zoomTo(call) }, "Zoom to"),
      }),
  );
}

/** @param {{matches: Row[], range: TimeRange, filter: string}} props */
function Matches({ matches, range, filter }) {
  const outside = matches.filter((call) => !overlaps(call, range)).length;
  const found = `“${filter}” is in the name of ${counted(matches.length, "call")}`;
  return h(
    "p",
    { class: "tools", role: "status" },
    outside > 0 ? `${found}, with ${count(outside)} outside this range.` : `${found}.`,
    outside > 0 && h("button", { onClick: () => onZoom(extentOf(matches)) }, "Show all matches"),
  );
}

/** @param {Row} call */
function zoomTo({ startNs, wallNs }) {
  onZoom({ from: startNs - wallNs / 20, to: startNs + wallNs + wallNs / 20 });
  document.querySelector("main")?.scrollTo({ top: 0 });
}

/** @param {TimeRange} range */
function onZoom({ from, to }) {
  navigate({ zoom: `${Math.floor(from)}_${Math.ceil(Math.max(to, from + SHORTEST_NS))}` });
}

/**
 * Without a zoom, the range is the whole of a recording, or the last moments of the recent calls.
 * @param {Row[]} all
 * @param {boolean} recorded
 * @param {string} [zoom] from the URL, so anything
 */
function select(all, recorded, zoom = "") {
  const whole = extentOf(all);
  const [from, to] = zoom.split("_").map(Number);
  const range =
    Number.isFinite(to - from) && from < to
      ? { from, to }
      : { from: recorded ? whole.from : Math.max(whole.from, whole.to - LATEST_NS), to: whole.to };
  return { range, calls: all.filter((call) => overlaps(call, range)) };
}

/** @param {Row[]} calls */
function extentOf(calls) {
  const from = calls.reduce((least, call) => Math.min(least, call.startNs), Infinity);
  const to = calls.reduce((most, call) => Math.max(most, call.startNs + call.wallNs), from + 1);
  return { from, to };
}

/**
 * @param {Row} call
 * @param {TimeRange} range
 */
function overlaps({ startNs, wallNs }, { from, to }) {
  return startNs <= to && startNs + wallNs >= from;
}
