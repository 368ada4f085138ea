// Holds the figures still. The whole report is read once, and then answers for every view.

/**
 * @typedef {object} Held
 * @property {string} html the saved page that holds the report
 * @property {ReportJson} report
 * @property {Source} source
 */

const held = new Store(/** @type {Held | undefined} */ (undefined));

/** True while the report to hold is being read. */
const holding = new Store(false);

/** @param {string} window */
async function hold(window) {
  holding.set(true);
  await act("hold the figures", async () => {
    const html = await savedPage(window);
    // The server escapes every angle bracket in this JSON.
    const json = /id="page">([^<]*)/.exec(html)?.[1];
    if (!json) {
      throw new Error(NO_REPORT);
    }
    const source = savedSource(JSON.parse(json));
    const report = /** @type {ReportJson} */ (await source.read({ section: "" }));
    held.set({ html, report, source });
  });
  holding.set(false);
}

function goLive() {
  held.set(undefined);
}
