// What the reader can do to the profiler.

/** Why the latest action failed; empty if it did not. */
const actionError = new Store("");

/** @param {boolean} paused */
function setPaused(paused) {
  return act(paused ? "pause" : "resume", () => change("POST", { paused }));
}

function reset() {
  return act("reset", () => change("DELETE"));
}

/** @param {number} seconds */
function recordTimeline(seconds) {
  return act("record a timeline", () => change("POST", { timeline: `${seconds}s` }));
}

/** @param {number} seconds */
function sampleDensely(seconds) {
  return act("sample densely", () => change("POST", { sample: `${seconds}s` }));
}

/** @param {string} root its name, or * for any */
function captureNext(root) {
  return act("capture", () => change("POST", { capture: root }));
}

/**
 * @param {string} what
 * @param {() => Promise<void>} action
 * @returns {Promise<boolean>} whether it was done
 */
async function act(what, action) {
  try {
    await action();
    actionError.set("");
    return true;
  } catch (failure) {
    actionError.set(`Could not ${what}. ${/** @type {Error} */ (failure).message}`);
    return false;
  } finally {
    refresh();
  }
}
