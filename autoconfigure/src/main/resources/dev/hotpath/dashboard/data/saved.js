// Answers from the report that is in the page.

import { page } from "./page.js";

/** @import { Source, Row } from "./model.js" */

/** @type {Source} */
export const savedReport = {
  async read({ section, hints = {} }) {
    if (section !== "calls") {
      return page.report;
    }
    /** @type {Row[]} */
    const all = page.report.calls ?? [];
    const own = all.filter((row) => !hints.section || row.section === hints.section);
    const row = own.find(({ id }) => id === hints.id) ?? own.find(({ name }) => name === hints.id);
    return { calls: row ? [row] : [] };
  },
};
