// Answers from the report that is in a saved page.

/**
 * @param {Page} saved
 * @returns {Source}
 */
function savedSource(saved) {
  /** @type {Promise<ReportJson> | undefined} */
  let unpacked;
  return {
    async read(query) {
      unpacked ??= saved.packed ? unpack(saved.packed) : Promise.resolve(saved.report);
      return answerFrom(await unpacked, query);
    },
  };
}

/**
 * @param {ReportJson} report
 * @param {Query} query
 * @returns {Answer}
 */
function answerFrom(report, { section, parameters = {} }) {
  if (section === "stacks" && parameters.slow) {
    return { ...report, stacks: report.slowStacks };
  }
  if (section === "recent" && report.timeline && !report.recording?.length) {
    return { ...report, recent: report.timeline };
  }
  if (section !== "calls") {
    return report;
  }
  /** @type {Row[]} */
  const all = report.calls ?? [];
  const own = all.filter((row) => !parameters.section || row.section === parameters.section);
  const row =
    own.find(({ id }) => id === parameters.id) ?? own.find(({ name }) => name === parameters.id);
  return { calls: row ? [row] : [] };
}

/**
 * @param {string} packed
 * @returns {Promise<ReportJson>}
 */
async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return valuesOf(await new Response(json).json())[0];
}

/**
 * Turns one column back into its values, which may be rows or lists.
 * @param {Row} packed
 * @returns {any[]}
 */
function valuesOf({ values, parts, lengths, items, count: length, fields }) {
  if (parts) {
    return parts.flatMap(valuesOf);
  }
  if (lengths) {
    const all = valuesOf(items);
    let end = 0;
    return lengths.map((/** @type {number} */ size) => all.slice(end, (end += size)));
  }
  if (fields) {
    const rows = Array.from({ length }, () => /** @type {Row} */ ({}));
    for (const [key, field] of Object.entries(fields)) {
      const holders = rows.filter((_, i) => field.present[i] === "1");
      valuesOf(fields[field.sameAs] ?? field).forEach((value, i) => (holders[i][key] = value));
    }
    return treesOf(rows);
  }
  return values;
}

/** @param {Row[]} rows each before those below it, and with the number of its children */
function treesOf(rows) {
  let taken = 0;
  const take = () => {
    const row = rows[taken++];
    if (row.children !== undefined) {
      row.children = Array.from({ length: row.children }, take);
    }
    return row;
  };
  const trees = [];
  while (taken < rows.length) {
    trees.push(take());
  }
  return trees;
}
