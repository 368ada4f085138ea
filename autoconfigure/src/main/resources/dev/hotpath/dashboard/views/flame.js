// A tree as a flame graph: callers above callees, each as wide as its total time.

/**
 * @typedef {object} Frame
 * @property {Row} row
 * @property {string[]} path the ids or names from below the root down to it
 * @property {number} left as a share of the graph's width
 * @property {number} width
 */

/** Narrower frames would be a pixel or so; zooming brings them back. */
const NARROWEST = 0.001;

function FlameView() {
  // Sorting by name keeps each frame in its place from one refresh to the next.
  const report = useReports([{ section: "tree", parameters: { sort: "name" } }])?.[0];
  return h(
    Fragment,
    null,
    h(
      Heading,
      { title: "Flame graph", about: "Width is total time. Choose a frame to zoom in on it." },
      h(Filter, { label: "Search frames" }),
    ),
    !report
      ? h(Loading, null)
      : report.tree?.length
        ? h(Flame, { roots: report.tree, whole: "All measured time" })
        : h(NoRows, { section: "tree", rows: report.tree }),
  );
}

/**
 * @param {{roots: Row[], whole: string, leastNs?: number, kind?: string, children?: preact.ComponentChildren}} props
 *   `whole` names the top frame, and `kind` is that of the widths
 */
function Flame({ roots, whole: name, leastNs = 0, kind = "NANOS", children }) {
  const { zoom, filter = "" } = urlState.use();
  const [pointed, setPointed] = useState("");
  const totalNs = sumOf(roots, "totalNs");
  const above = descend({ name, totalNs, children: roots }, pathOf(zoom));
  const top = above[above.length - 1];
  const frames = [...above, ...framesBelow(top, top.row.totalNs, leastNs)];
  const depth = frames.reduce((most, frame) => Math.max(most, frame.path.length), 0);
  const { row: told } = frames.find((frame) => keyOf(frame) === pointed) ?? top;
  /** @param {number} nanos */
  const ofAll = (nanos) => `${show(kind, nanos)} (${percent(totalNs && (100 * nanos) / totalNs)})`;

  /** @param {Frame} frame */
  const draw = (frame) => {
    const { row, path, left, width } = frame;
    const key = keyOf(frame);
    const found = filter && (path.length > 0 && isNamed(row, filter) ? "match" : "faded");
    const tone =
      (row.marked && "marked") ||
      found ||
      row.change ||
      (path.length === 0 || path.length < top.path.length ? "faded" : "");
    const style = {
      left: `${left * 100}%`,
      width: `${width * 100}%`,
      "--depth": path.length,
      "--hue": isSampled(row) ? packageHue(row.name) : hueOf(row.section ?? "functions", row.name),
    };
    return h(
      "button",
      {
        key,
        style,
        class: `frame ${tone}`,
        // Tab passes the graph in one step, and the arrow keys move within it.
        tabIndex: frame === top ? 0 : -1,
        onKeyDown: (/** @type {KeyboardEvent} */ event) => moveInFlame(event, frame, frames),
        title: `${row.location ?? row.name}\n${row.comparison ?? ofAll(row.totalNs)}`,
        onClick: () => navigate({ zoom: path.length > 0 ? key : "" }),
        onFocus: () => setPointed(key),
        onMouseEnter: () => setPointed(key),
      },
      h("span", null, isSampled(row) ? frameLabel(row) : row.name),
    );
  };

  return h(
    "div",
    { class: `card flame ${isSampled(roots[0]) ? "sampled" : ""}` },
    h(
      "div",
      { class: "readout" },
      h(RowName, {
        row: isSampled(told) ? { name: told.location ?? told.name } : told,
        section: "functions",
      }),
      roots[0].comparison
        ? h("span", null, told.comparison)
        : h(
            "span",
            null,
            `total ${ofAll(told.totalNs)}`,
            told.selfNs !== undefined && ` · self ${show(kind, told.selfNs)}`,
            isSampled(told)
              ? ` · ${counted(told.samples, "sample")}`
              : told.calls !== undefined && ` · ${counted(told.calls, "call")}`,
          ),
      zoom && h("button", { onClick: () => navigate({ zoom: "" }) }, "Zoom out"),
    ),
    h(
      "div",
      { class: "frames", style: { "--depth": depth + 1 }, onMouseLeave: () => setPointed("") },
      frames.map(draw),
    ),
    filter &&
      h("p", { class: "foot", role: "status" }, `Matching: ${ofAll(matchingNs(roots, filter))}`),
    children,
  );
}

/**
 * The frames from the root down the path, as far as the tree still has it.
 * @param {Row} root
 * @param {string[]} path
 * @returns {Frame[]}
 */
function descend(root, path) {
  const rows = [root];
  for (const id of path) {
    const next = childrenOf(rows[rows.length - 1]).find((row) => stepTo(row) === id);
    if (!next) {
      break;
    }
    rows.push(next);
  }
  return rows.map((row, depth) => ({ row, path: path.slice(0, depth), left: 0, width: 1 }));
}

/**
 * Lays out the frames below one. Siblings follow each other from their parent's left edge.
 * @param {Frame} parent
 * @param {number} fullNs the time that fills the graph's width
 * @param {number} leastNs
 * @returns {Frame[]}
 */
function framesBelow(parent, fullNs, leastNs) {
  let left = parent.left;
  return childrenOf(parent.row).flatMap((row) => {
    const width = row.totalNs / (fullNs || 1);
    const frame = { row, path: [...parent.path, stepTo(row)], left, width };
    left += width;
    const drawn = width >= NARROWEST && row.totalNs >= leastNs;
    return drawn ? [frame, ...framesBelow(frame, fullNs, leastNs)] : [];
  });
}

/**
 * @param {KeyboardEvent} event
 * @param {Frame} frame
 * @param {Frame[]} frames in the order of their elements, each before those below it
 */
function moveInFlame(event, frame, frames) {
  const [at, depth] = [frames.indexOf(frame), frame.path.length];
  /** @type {Record<string, () => number>} */
  const targets = {
    ArrowUp: () => frames.findLastIndex(({ path }, i) => i < at && path.length < depth),
    ArrowDown: () => (frames[at + 1]?.path.length > depth ? at + 1 : at),
    ArrowLeft: () => frames.findLastIndex(({ path }, i) => i < at && path.length === depth),
    ArrowRight: () => frames.findIndex(({ path }, i) => i > at && path.length === depth),
  };
  if (event.key in targets && !event.altKey) {
    event.preventDefault();
    const graph = /** @type {HTMLElement} */ (event.currentTarget).parentElement;
    graph?.querySelectorAll("button")[targets[event.key]()]?.focus();
  }
}

/** @param {Row} row */
function isSampled(row) {
  return row.samples !== undefined;
}

/**
 * Gives the frames of one library one colour.
 * @param {string} name
 */
function packageHue(name) {
  return /^(?:java|jdk|sun)\./.test(name) ? 210 : hash(name.split(".", 2).join()) % 360;
}

/** @param {Row} row */
function frameLabel({ name, line }) {
  return withoutColumns(withoutPackage(name)) + (line === undefined ? "" : `:${line}`);
}

/**
 * Adds up the time of matching frames. A match inside another match is not counted again.
 * @param {Row[]} rows
 * @param {string} filter
 * @returns {number}
 */
function matchingNs(rows, filter) {
  return rows.reduce(
    (sum, row) => sum + (isNamed(row, filter) ? row.totalNs : matchingNs(childrenOf(row), filter)),
    0,
  );
}

/** @param {Frame} frame */
function keyOf(frame) {
  return JSON.stringify(frame.path);
}

/**
 * @param {string} [zoom] from the URL, so anything
 * @returns {string[]}
 */
function pathOf(zoom = "") {
  try {
    const path = JSON.parse(zoom);
    return Array.isArray(path) ? path : [];
  } catch {
    return [];
  }
}
