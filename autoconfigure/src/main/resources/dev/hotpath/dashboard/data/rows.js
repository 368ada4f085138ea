// Sorts, filters and flattens rows, by the endpoint's rules.

/**
 * One line of a table.
 * @typedef {object} Line
 * @property {Row} row
 * @property {string} key the same from one refresh to the next
 * @property {number} depth
 */

const collator = new Intl.Collator("en", { sensitivity: "accent" });

/**
 * @param {Row} row
 * @param {string[]} path
 * @returns {any}
 */
function valueAt(row, path) {
  return path.reduce((value, key) => value?.[key], row);
}

/**
 * @param {Row} row
 * @returns {Row[]}
 */
function childrenOf(row) {
  return row.children ?? [];
}

/**
 * @param {Row[]} rows
 * @returns {Row[]} these and all below them
 */
function withDescendants(rows) {
  return rows.flatMap((row) => [row, ...withDescendants(childrenOf(row))]);
}

/**
 * A hotspot is also found by its root, its line and its call.
 * @param {Row} row
 * @param {string} filter
 */
function isNamed(row, filter) {
  const names = [row.name, row.root, row.location, row.call];
  return names.join("\n").toLowerCase().includes(filter.trim().toLowerCase());
}

/**
 * @param {Row[]} rows
 * @param {(row: Row) => number | undefined} valueOf
 */
function largest(rows, valueOf) {
  return rows.reduce((most, row) => Math.max(most, valueOf(row) ?? 0), 0);
}

/**
 * Sorts numbers descending and text ascending, unless reversed. Absent values come last.
 * @param {string[]} path
 * @param {boolean} [reverse]
 * @returns {(left: Row, right: Row) => number}
 */
function by(path, reverse = false) {
  return (left, right) => {
    const [a, b] = [valueAt(left, path), valueAt(right, path)];
    if (a === undefined || b === undefined) {
      return Number(a === undefined) - Number(b === undefined);
    }
    const order = typeof a === "string" ? collator.compare(a, b) : Number(b) - Number(a) || 0;
    return reverse ? -order : order;
  };
}

/**
 * The lines of a table. In a tree, a match keeps its callers and its callees.
 * @param {Row[]} rows
 * @param {{order?: (left: Row, right: Row) => number, filter?: string, closed?: Set<string>}} view
 * @returns {Line[]}
 */
function linesOf(rows, { order = () => 0, filter = "", closed = new Set() }) {
  /** @type {Line[]} */
  const lines = [];
  /** @type {(siblings: Row[], above: string, depth: number, wanted: string) => void} */
  const add = (siblings, above, depth, wanted) => {
    /** @type {Map<string, number>} */
    const seen = new Map();
    for (const row of [...siblings].sort(order)) {
      if (wanted && !withDescendants([row]).some((below) => isNamed(below, wanted))) {
        continue;
      }
      const identity = [above, row.section, row.id ?? row.name, row.threadId].join("\n");
      const twins = seen.get(identity) ?? 0;
      seen.set(identity, twins + 1);
      const key = `${identity}\n${twins}`;
      lines.push({ row, key, depth });
      if (!closed.has(key)) {
        add(childrenOf(row), key, depth + 1, isNamed(row, wanted) ? "" : wanted);
      }
    }
  };
  add(rows, "", 0, filter);
  return lines;
}
