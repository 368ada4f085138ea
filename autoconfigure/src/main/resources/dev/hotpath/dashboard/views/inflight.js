// What is open right now: who waits on whom, and how far each call has come.

/** @param {{section: Section}} props */
function InflightView({ section }) {
  const deadlocks = useReports([{ section: "deadlocks" }])?.[0].deadlocks ?? [];
  const { paused } = latest.use();
  const unlisted = "Calls that began while measuring was paused are not listed.";
  return h(SectionView, {
    section,
    above: (calls) =>
      h(Fragment, null, graphOf(deadlocks, calls), paused && h("p", { class: "muted" }, unlisted)),
    linkOf: (call) => linkToOpenCall(call.id, call.threadId),
    below: (calls) => h(Progress, { calls }),
  });
}

/** @param {{section: Section}} props */
function DeadlocksView({ section }) {
  return h(SectionView, { section, above: (deadlocks) => graphOf(deadlocks, []) });
}

/**
 * @param {Row[]} deadlocks
 * @param {Row[]} calls
 */
function graphOf(deadlocks, calls) {
  /** @type {Map<string, Wait>} */
  const waits = new Map();
  for (const { thread, waitingOn: on, waitingFor: holder } of threaded(calls)) {
    if (holder !== undefined) {
      waits.set(thread, { thread, on, holder, deadlocked: false });
    }
  }
  for (const { thread, lock: on, holder } of deadlocks.flatMap((deadlock) => deadlock.cycle)) {
    waits.set(thread, { thread, on, holder, deadlocked: true });
  }
  return waits.size > 0 && h(WaitGraph, { waits: [...waits.values()] });
}

/**
 * Lists every call. A call without a thread gets the thread of its caller.
 * @param {Row[]} calls
 * @returns {Row[]}
 */
function threaded(calls) {
  return calls.flatMap((root) =>
    withDescendants([root]).map((call) => ({ thread: root.thread, ...call })),
  );
}
