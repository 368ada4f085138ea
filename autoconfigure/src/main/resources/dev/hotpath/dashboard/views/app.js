// The page's frame, and which view goes into it.

/**
 * The views that are more than tables. Any other section needs no entry.
 * @type {Map<string, preact.FunctionComponent<any>>}
 */
const SPECIAL = new Map(
  Object.entries({
    overview: Overview,
    root: RootView,
    history: HistoryView,
    findings: FindingsView,
    flame: FlameView,
    stacks: StacksView,
    allocationStacks: AllocationStacksView,
    captures: CapturesView,
    timeline: TimelineView,
    queues: QueuesView,
    startup: StartupView,
    inflight: InflightView,
    deadlocks: DeadlocksView,
  }),
);

function App() {
  const { view: named = "", root = "", section = "", id } = urlState.use();
  const asked = ["recent", "recording"].includes(named) ? "timeline" : named;
  const view = LABELS.has(asked) || (asked === "root" && root) ? asked : "overview";
  return h(
    Fragment,
    null,
    h(Header, null),
    h(Notices, null),
    h(Navigation, { view }),
    h(
      "div",
      { class: "body" },
      h(
        "main",
        { key: view === "root" ? `root ${root}` : view, class: `view-${view}` },
        h(SPECIAL.get(view) ?? SectionView, { section: sectionNamed(view) }),
      ),
      id &&
        h(section === "inflight" ? OpenCallDetails : Details, {
          key: `${section} ${id}`,
          section,
          id,
        }),
    ),
  );
}
