// Keeps the figures on screen fresh. Each view asks for what it shows, and is asked again on every beat.

import { useEffect, useRef, useState } from "preact/hooks";
import { endpoint } from "./endpoint.js";
import { isLive, page } from "./page.js";
import { place } from "./place.js";
import { savedReport } from "./saved.js";
import { Store } from "./store.js";

/** @import { Answer, Need, Report } from "./model.js" */

const BEAT_MS = 2000;
const source = isLive ? endpoint : savedReport;
const beat = new Store(0);
let reading = 0;

/** The envelope of the latest answer. */
export const latest = new Store(page.report);

/** Why the latest reading failed; empty if it did not. */
export const outage = new Store("");

/** False while the reader holds the figures still. */
export const following = new Store(isLive);

export function refresh() {
  beat.set(beat.value + 1);
}

/** A slow application is never asked again before it has answered, and a hidden tab asks nothing. */
export function startBeat() {
  setInterval(() => {
    if (following.value && reading === 0 && !document.hidden) {
      refresh();
    }
  }, BEAT_MS);
}

/**
 * A hook: the answers to these needs, undefined until they first arrive. They stay while newer
 * ones are on their way, so a view that changes its subject must change its key too.
 * @param {Need[]} needs
 * @param {boolean} [still] keeps the answers that it has
 * @returns {Answer[] | undefined}
 */
export function useReports(needs, still = false) {
  const [reports, setReports] = useState(/** @type {Answer[] | undefined} */ (undefined));
  const { window = "" } = place.use();
  const now = beat.use();
  const asked = useRef(now);
  if (!still || !reports) {
    asked.current = now;
  }
  useEffect(() => {
    const reader = new AbortController();
    read(needs, window, reader.signal).then((answers) => answers && setReports(answers));
    return () => reader.abort();
  }, [JSON.stringify(needs), window, asked.current]);
  return reports;
}

/**
 * @param {Need[]} needs
 * @param {string} window
 * @param {AbortSignal} signal
 */
async function read(needs, window, signal) {
  const known = page.windows.includes(window) ? window : "";
  reading++;
  try {
    const reports = await Promise.all(
      needs.map(({ section, hints }) =>
        source.read({ section, hints: { ...hints, window: known } }, signal),
      ),
    );
    if (!signal.aborted) {
      const envelope = reports.find((report) => report.startedAt);
      latest.set(/** @type {Report} */ (envelope ?? latest.value));
      outage.set("");
      return reports;
    }
  } catch (failure) {
    if (!signal.aborted) {
      outage.set(/** @type {Error} */ (failure).message);
    }
  } finally {
    reading--;
  }
  return undefined;
}
