// What the reader can do to the profiler.

import { change } from "./endpoint.js";
import { refresh } from "./feed.js";
import { Store } from "./store.js";

/** Why the latest action failed; empty if it did not. */
export const refusal = new Store("");

/** @param {boolean} paused */
export function setPaused(paused) {
  return act(paused ? "pause" : "resume", "POST", { paused });
}

export function reset() {
  return act("reset", "DELETE");
}

/** @param {number} seconds */
export function recordTimeline(seconds) {
  return act("record a timeline", "POST", { timeline: `${seconds}s` });
}

/**
 * @param {string} what
 * @param {"POST" | "DELETE"} method
 * @param {object} [body]
 * @returns {Promise<boolean>} whether it was done
 */
async function act(what, method, body) {
  try {
    await change(method, body);
    refusal.set("");
    refresh();
    return true;
  } catch (failure) {
    refusal.set(`Could not ${what}. ${/** @type {Error} */ (failure).message}`);
    return false;
  }
}
