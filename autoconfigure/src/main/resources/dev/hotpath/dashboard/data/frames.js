// Prepares a root's sampled stacks for drawing. Only the application's frames have a location.

/** Tells a method from the other nodes, such as a statement at the end of a timed call's path. */
const METHOD = /^[\w$/]+(?:\.[\w$/<>-]+)+$/;

/** @param {Row} hotspot */
function hotspotKey({ activity, location: line, target, call }) {
  return [activity, line, target ?? call].filter(Boolean).join(" ");
}

/**
 * Sets `marked` on the frames in which a hotspot's time is spent: what its line calls, or else the
 * line's own code.
 * @param {Row} root
 * @param {Row} hotspot
 * @returns {Row}
 */
function withHotspotMarked(root, { location: line, target, call }) {
  const callee = target ?? call;
  // Snapshots of earlier releases know only the method.
  const method = line?.replace(/\(.*/, "");
  /** @param {Row} row */
  const isLine = (row) => (row.location ? row.location === line : row.name === method);

  /** @type {(row: Row, calledByLine: boolean) => Row} */
  const mark = (row, calledByLine) => {
    if (calledByLine && row.name === callee) {
      return { ...row, marked: true };
    }
    const within = isLine(row) || (calledByLine && !row.location);
    const children = childrenOf(row).map((child) => mark(child, within));
    if (!callee && isLine(row) && row.selfNs > 0 && children.length > 0) {
      const samples = row.samples - sumOf(children, "samples");
      children.push({ name: "<own code>", totalNs: row.selfNs, samples, marked: true });
    }
    return { ...row, children };
  };

  /** @type {(row: Row) => Row} */
  const markLine = (row) =>
    (line ? isLine(row) : call && row.name === call)
      ? { ...row, marked: true }
      : { ...row, children: childrenOf(row).map(markLine) };

  const exact = { ...root, children: childrenOf(root).map((child) => mark(child, !line)) };
  return markedNs([exact]) > 0 ? exact : markLine(root);
}

/** @param {Row[]} rows */
function markedNs(rows) {
  return sumOf(
    withDescendants(rows).filter((row) => row.marked),
    "totalNs",
  );
}

/**
 * Leaves out the libraries' frames, except the first of each branch that does not lead back to the
 * application. A root with no frame of the application stays whole.
 * @param {Row} root
 * @param {string} filter frames that match it stay, like the marked ones
 * @returns {Row}
 */
function withLibrariesFolded(root, filter) {
  /** @param {Row} row */
  const stays = (row) =>
    row.location || row.marked || !METHOD.test(row.name) || (filter && isNamed(row, filter));

  /** @type {(row: Row) => Row[]} */
  const fold = (row) => {
    const below = childrenOf(row).flatMap(fold);
    const leadsToApplication = below.some((each) => each.location || each.leadsToApplication);
    if (row.location || leadsToApplication) {
      return stays(row) ? [{ ...withChildren(row, below), leadsToApplication }] : below;
    }
    const kept = below.flatMap((each) => (stays(each) ? [each] : childrenOf(each)));
    return [withChildren(row, kept)];
  };

  return withDescendants([root]).some((row) => row.location)
    ? withChildren(root, childrenOf(root).flatMap(fold))
    : root;
}

/**
 * Gives a node new children, and joins those that are the same frame.
 * @param {Row} row
 * @param {Row[]} below
 * @returns {Row}
 */
function withChildren(row, below) {
  /** @type {Map<string, Row[]>} */
  const twins = new Map();
  for (const child of below) {
    twins.set(stepTo(child), [...(twins.get(stepTo(child)) ?? []), child]);
  }
  const children = [...twins.values()].map((same) =>
    same.length > 1 ? joinFrames(same) : same[0],
  );
  return { ...row, children, selfNs: row.totalNs - sumOf(children, "totalNs") };
}

/** @param {Row[]} same */
function joinFrames(same) {
  const sums = { totalNs: sumOf(same, "totalNs"), samples: sumOf(same, "samples") };
  return withChildren(Object.assign({}, ...same, sums), same.flatMap(childrenOf));
}

/**
 * @param {Row[]} rows
 * @param {string} field
 */
function sumOf(rows, field) {
  return rows.reduce((sum, row) => sum + row[field], 0);
}

/**
 * What tells a node from its siblings.
 * @param {Row} row
 * @returns {string}
 */
function stepTo(row) {
  return row.id ?? row.location ?? row.name;
}
