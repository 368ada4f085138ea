// Where the reader is, kept in the URL's fragment so that it can be shared and gone back to.

import { page } from "./page.js";
import { Store } from "./store.js";

/**
 * @typedef {object} Place
 * @property {string} [view] a section, or one of the page's own views
 * @property {string} [window]
 * @property {string} [table] which of the section's tables
 * @property {string} [sort] a column's path
 * @property {string} [reverse] against the column's natural direction
 * @property {string} [filter]
 * @property {string} [zoom] the flame graph's path of ids, or the timeline's range
 * @property {string} [id] the row whose details are open
 * @property {string} [section] that row's section
 */

/** @returns {Place} */
function fromFragment() {
  const fragment = location.hash.slice(1);
  return fragment ? Object.fromEntries(new URLSearchParams(fragment)) : page.opening;
}

export const place = new Store(fromFragment());

addEventListener("popstate", () => place.set(fromFragment()));

/** @param {Place} target */
function fragmentOf(target) {
  const entries = Object.entries({ view: "overview", ...target }).filter(([, value]) => value);
  return `#${new URLSearchParams(entries)}`;
}

/**
 * A link to a view, which keeps only the window.
 * @param {string} view
 */
export function linkToView(view) {
  return fragmentOf({ view, window: place.value.window });
}

/**
 * A link to a row's details, beside the current view.
 * @param {string} section
 * @param {string} id
 */
export function linkToRow(section, id) {
  return fragmentOf({ ...place.value, section, id });
}

/**
 * A step that the Back button undoes.
 * @param {Place} changes
 */
export function go(changes) {
  place.set({ ...place.value, ...changes });
  history.pushState(null, "", fragmentOf(place.value));
}

/**
 * A step too small for the history, such as a typed letter.
 * @param {Place} changes
 */
export function adjust(changes) {
  place.set({ ...place.value, ...changes });
  history.replaceState(null, "", fragmentOf(place.value));
}
