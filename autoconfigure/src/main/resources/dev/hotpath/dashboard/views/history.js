// The history: its charts, and a flame graph of what changed between two parts of it.

const RANGES = ["1h", "6h", "24h", "7d", "all"];

/** A frame is coloured if its time moved by this share, and it has these samples on a side. */
const LEAST_CHANGE = 0.2;
const LEAST_CHANGED_SAMPLES = 5;

/**
 * One side of a comparison.
 * @typedef {{name: string, parameters: Record<string, string>}} Side
 */

function HistoryView() {
  const { range = "" } = urlState.use();
  const window = RANGES.includes(range) ? range : "24h";
  return h(
    Fragment,
    null,
    h(
      Heading,
      { title: "History", about: "All roots of all instances that share the folder." },
      isLive &&
        h(Choice, {
          label: "Range",
          options: RANGES.map((key) => [key, key === "all" ? "Everything" : key]),
          value: window,
          onPick: (key) => navigate({ range: key }),
        }),
    ),
    h(HistoryCharts, { window }),
    keepsHistory && h(WhatChanged, null),
  );
}

function WhatChanged() {
  const state = urlState.use();
  const releases = useHistory([{ section: "releases" }]).answers?.[0].releases;
  if (!releases) {
    return null;
  }
  const sides = [...oldestFirst(releases).map(sideOfRelease), ...sidesOfSpan(state.window)];
  /** @type {(setting: "before" | "after", fromEnd: number) => Side | undefined} */
  const sideOf = (setting, fromEnd) =>
    sides.find(({ name }) => name === state[setting]) ?? sides.at(fromEnd);
  const [before, after] = [sideOf("before", -2), sideOf("after", -1)];
  const values = sides.map(({ name }) => name);
  return h(
    Block,
    {
      title: "What changed",
      about: "Sampled stacks for one call of each root. Red takes longer now, and blue less long.",
      tools:
        before &&
        after &&
        h(
          Fragment,
          null,
          h(Select, { label: "Before", setting: "before", none: `Before: ${before.name}`, values }),
          h(Select, { label: "After", setting: "after", none: `After: ${after.name}`, values }),
        ),
    },
    before && after
      ? h(DifferentialFlame, { before, after })
      : h(Empty, {
          title: "Nothing to compare yet",
          hint: "It takes two releases. Or drag over a chart and come back, to compare that span with the time before it.",
        }),
  );
}

/**
 * @param {Row} release
 * @returns {Side}
 */
function sideOfRelease({ name, from, to, number }) {
  // The current interval of a running release still grows.
  const window = spanBetween(Date.parse(from), Date.parse(to) + 60_000);
  return { name: `${name} (#${number})`, parameters: { window, release: name, steady: "true" } };
}

/**
 * @param {string} [window]
 * @returns {Side[]}
 */
function sidesOfSpan(window = "") {
  const [from, to] = window.split("/").map(Date.parse);
  if (!(from < to)) {
    return [];
  }
  const earlier = spanBetween(from - Math.max(to - from, 3_600_000), from);
  return [
    { name: "the time before the span", parameters: { window: earlier } },
    { name: "the chosen span", parameters: { window } },
  ];
}

/** @param {{before: Side, after: Side}} props */
function DifferentialFlame({ before, after }) {
  const { answers, failure } = useHistory(
    [before, after].flatMap(({ parameters }) => [
      { section: "stacks", parameters },
      { section: "routes", parameters },
    ]),
  );
  if (!answers) {
    return failure ? h(Empty, { title: "No history", hint: failure }) : h(Loading, null);
  }
  const [was, is] = [0, 2].map((i) => sampledRoots(answers[i].stacks, answers[i + 1].routes));
  const roots = [...is]
    .flatMap(([id, now]) => {
      const earlier = was.get(id);
      return earlier
        ? [compared(now.name, earlier.frames, now.frames, earlier.calls, now.calls)]
        : [];
    })
    .filter((root) => root.samples > 0);
  return roots.length > 0
    ? h(Flame, { roots: roots.sort(by(["totalNs"])), whole: "The roots that both sides have" })
    : h(Empty, { title: "Nothing to compare", hint: "No root of both sides has samples." });
}

/**
 * @param {Row[]} [stacks]
 * @param {Row[]} [routes]
 * @returns {Map<string, {name: string, calls: number, frames: Row[]}>}
 */
function sampledRoots(stacks = [], routes = []) {
  return new Map(
    routes
      .filter((route) => !route.runsOnce)
      .map(({ id, name, calls, totalNs }) => {
        const tree = stacks.find((root) => root.id === id);
        return [id, { name, calls, frames: [{ samples: 0, ...tree, totalNs }] }];
      }),
  );
}

/**
 * Joins the frames of one method, whose lines may have moved. The result is as wide as the longer
 * side at today's traffic, so that what is gone shows too.
 * @param {string} name
 * @param {Row[]} was
 * @param {Row[]} is
 * @param {number} callsBefore of the root
 * @param {number} callsAfter
 * @returns {Row}
 */
function compared(name, was, is, callsBefore, callsAfter) {
  const [beforeNs, afterNs] = [
    sumOf(was, "totalNs") / callsBefore,
    sumOf(is, "totalNs") / callsAfter,
  ];
  const [calledBefore, calledAfter] = [was, is].map((rows) => rows.flatMap(childrenOf));
  const names = new Set([...calledAfter, ...calledBefore].map((row) => row.name));
  const children = [...names].map((child) => {
    /** @param {Row} row */
    const isChild = (row) => row.name === child;
    return compared(
      child,
      calledBefore.filter(isChild),
      calledAfter.filter(isChild),
      callsBefore,
      callsAfter,
    );
  });
  const samples = Math.max(sumOf(was, "samples"), sumOf(is, "samples"));
  const moved =
    samples >= LEAST_CHANGED_SAMPLES &&
    Math.abs(afterNs - beforeNs) > LEAST_CHANGE * Math.min(beforeNs, afterNs);
  return {
    name,
    samples,
    totalNs: Math.max(Math.max(beforeNs, afterNs) * callsAfter, sumOf(children, "totalNs")),
    children: children.sort(by(["totalNs"])),
    change: moved ? (afterNs > beforeNs ? "slower" : "faster") : "same",
    comparison: `${duration(Math.round(beforeNs))} before, ${duration(Math.round(afterNs))} after, for one call of the root`,
  };
}
