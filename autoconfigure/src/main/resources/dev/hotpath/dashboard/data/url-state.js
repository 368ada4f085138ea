// Keeps the current view in the URL's fragment, so that links and the Back button work.

/**
 * @typedef {object} UrlState
 * @property {string} [view] a section, or one of the page's own views
 * @property {string} [window]
 * @property {string} [range] how far back the history's charts reach
 * @property {string} [before] one side of the differential flame graph
 * @property {string} [after] its other side
 * @property {string} [root] the name of the root that the view is about
 * @property {string} [slow] "true" for the stacks of slow calls only
 * @property {string} [min] the smallest frame to draw, such as 10ms
 * @property {string} [libraries] "true" to draw every frame of the libraries
 * @property {string} [hotspot] the key of the hotspot that is marked in the flame graph
 * @property {string} [capture] the id of the capture that is shown
 * @property {string} [against] the id of the capture that it is compared with
 * @property {string} [table] which of the section's tables
 * @property {string} [sort] a column's path
 * @property {string} [reverse] against the column's natural direction
 * @property {string} [filter]
 * @property {string} [zoom] the flame graph's path of ids, or the timeline's range
 * @property {string} [id] the row whose details are open
 * @property {string} [section] that row's section
 * @property {string} [thread] the id of an open call's thread
 * @property {string} [calls] "recording" or "recent", for the timeline
 */

/** @returns {UrlState} */
function fromFragment() {
  const fragment = location.hash.slice(1);
  return fragment ? Object.fromEntries(new URLSearchParams(fragment)) : page.opening;
}

const urlState = new Store(fromFragment());

addEventListener("popstate", () => urlState.set(fromFragment()));

/** @param {UrlState} target */
function fragmentOf(target) {
  const entries = Object.entries({ view: "overview", ...target }).filter(([, value]) => value);
  return `#${new URLSearchParams(entries)}`;
}

/**
 * A link to a view, which keeps only the window.
 * @param {string} view
 */
function linkToView(view) {
  return fragmentOf({ view, window: urlState.value.window });
}

/** @param {string} root its name */
function linkToRoot(root) {
  return fragmentOf({ view: "root", root, window: urlState.value.window });
}

/**
 * A link to a row's details, beside the current view.
 * @param {string} section
 * @param {string} id
 */
function linkToRow(section, id) {
  return fragmentOf({ ...urlState.value, section, id, thread: "" });
}

/**
 * Changes the URL and adds an entry to the browser's history.
 * @param {UrlState} changes
 */
function navigate(changes) {
  urlState.set({ ...urlState.value, ...changes });
  history.pushState(null, "", fragmentOf(urlState.value));
}

/**
 * Changes the URL without a history entry, for small changes such as a typed letter.
 * @param {UrlState} changes
 */
function replaceUrlState(changes) {
  urlState.set({ ...urlState.value, ...changes });
  history.replaceState(null, "", fragmentOf(urlState.value));
}
