// A call that is still open: what it waits on, its checkpoints and its stack.

const MOST_NOTES = 50;

/**
 * @param {string} id
 * @param {number} [threadId] without it, every open call of this id is shown
 */
function linkToOpenCall(id, threadId) {
  return fragmentOf({ ...urlState.value, section: "inflight", id, thread: String(threadId ?? "") });
}

/** @param {{id: string}} props */
function OpenCallDetails({ id }) {
  const { thread } = urlState.use();
  const report = useReports([{ section: "inflight" }])?.[0];
  const named = withDescendants(report?.inflight ?? []).filter((call) => call.id === id);
  const calls = named.filter((call) => !thread || String(call.threadId) === thread);
  const [first] = calls;
  const figures =
    first && (first.section === "routes" ? linkToRoot(first.name) : linkToRow(first.section, id));
  return h(
    Panel,
    { title: first?.name ?? id, about: h(SectionTag, { section: "inflight" }) },
    !report
      ? h(Loading, null)
      : first
        ? [
            h(OpenCalls, { calls }),
            h("a", { class: "link", href: figures }, "The figures of its calls that have ended"),
          ]
        : h(Empty, { title: "This call is no longer open" }),
  );
}

/** @param {{calls: Row[]}} props the oldest is unfolded */
function OpenCalls({ calls }) {
  const oldest = [...calls].sort(by(["ageNs"])).slice(0, MOST_NOTES);
  return h(
    "div",
    { class: "card list" },
    oldest.map((call, i) =>
      h(
        "details",
        { key: `${call.threadId} ${i}`, open: i === 0 || undefined },
        summaryOf(call),
        stepsOf(call),
      ),
    ),
    calls.length > oldest.length &&
      h("p", { class: "foot" }, `These are the oldest ${oldest.length} of ${count(calls.length)}.`),
  );
}

/**
 * A thread's stack belongs to its innermost call, so the calls below this one are shown too.
 * @param {Row} call
 */
function stepsOf(call) {
  const all = withDescendants([call]);
  const noted = all.filter((each) => each === call || hasNotes(each));
  return [
    noted.map((each) => [
      each !== call && h("p", null, "Inside ", h("strong", null, each.name)),
      // The calls of one thread all wait on the same thing, which the innermost one names.
      notesOf(
        noted.findLast(({ threadId }) => threadId === each.threadId) === each
          ? each
          : { checkpoints: each.checkpoints },
      ),
    ]),
    !all.some((each) => each.frames?.length) &&
      h(
        "p",
        { class: "muted" },
        "It has no stack. Stacks are taken of the 50 oldest threads whose call has been open for a second.",
      ),
  ];
}

/** @param {{calls: Row[]}} props */
function Progress({ calls }) {
  const noted = threaded(calls)
    .filter(hasNotes)
    .sort(by(["ageNs"]));
  return (
    noted.length > 0 &&
    h(
      Fragment,
      null,
      h("h2", null, "Checkpoints and stacks"),
      h(
        "div",
        { class: "card list" },
        noted
          .slice(0, MOST_NOTES)
          .map((call) =>
            h(
              "details",
              { key: `${call.threadId} ${call.name} ${childrenOf(call).length > 0}` },
              summaryOf(call),
              notesOf(call),
            ),
          ),
        noted.length > MOST_NOTES &&
          h(
            "p",
            { class: "foot" },
            `These are the oldest ${MOST_NOTES} of ${count(noted.length)}.`,
          ),
      ),
    )
  );
}

/** @param {Row} call */
function hasNotes(call) {
  return (
    call.checkpoints?.length > 0 || call.frames?.length > 0 || call.timeoutNs > 0 || call.noTimeout
  );
}

/** @param {Row} call */
function summaryOf(call) {
  return h(
    "summary",
    null,
    h("strong", { class: call.stuck ? "bad" : undefined }, duration(call.ageNs)),
    h("span", { class: "name" }, call.name),
    h("span", { class: "name muted" }, call.thread),
  );
}

/** @param {Row} call */
function notesOf({ waitingOn, waitingFor, timeoutNs, noTimeout, checkpoints = [], frames = [] }) {
  return [
    waitingOn && h("p", null, `Waiting on: ${waitingOn}`, waitingFor && `, held by ${waitingFor}`),
    timeoutNs > 0 && h("p", null, `Timeout: ${duration(timeoutNs)}`),
    noTimeout && h("p", null, "Its client has no timeout, so it can wait for ever."),
    checkpoints.length > 0 &&
      h(
        "ol",
        { class: "checkpoints" },
        checkpoints.map((/** @type {Row} */ { name, atNs, value }) =>
          h(
            "li",
            null,
            h("span", { class: "muted" }, `+${duration(atNs)} `),
            name,
            value !== undefined && h("code", null, value),
          ),
        ),
      ),
    frames.length > 0 && h("pre", { tabIndex: 0 }, frames.join("\n")),
  ];
}
