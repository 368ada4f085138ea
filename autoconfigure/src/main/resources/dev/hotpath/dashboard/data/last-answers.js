// What the application last answered, to show while it does not answer.

const MOST_REMEMBERED = 100;

/**
 * @typedef {object} LastAnswer
 * @property {Query} query
 * @property {string} window
 * @property {Answer} answer
 * @property {number} at when it was read
 */

/**
 * @typedef {object} Recalled
 * @property {Answer[]} answers
 * @property {number} at when the oldest of them was read
 * @property {boolean} partial one was read for another view, and may lack rows of this one
 */

/** @type {Map<string, LastAnswer>} the oldest first */
const lastAnswers = new Map();

/**
 * @param {Query} query
 * @param {string} window
 * @param {Answer} answer
 * @param {number} at
 */
function remember(query, window, answer, at) {
  const key = JSON.stringify([query, window]);
  lastAnswers.delete(key);
  lastAnswers.set(key, { query, window, answer, at });
  if (lastAnswers.size > MOST_REMEMBERED) {
    lastAnswers.delete([...lastAnswers.keys()][0]);
  }
}

/**
 * @param {Query[]} queries
 * @param {string} window
 * @returns {Recalled | undefined} undefined unless every query has an answer
 */
function recall(queries, window) {
  /** @type {Recalled} */
  const recalled = { answers: [], at: Infinity, partial: false };
  for (const query of queries) {
    const own = lastAnswers.get(JSON.stringify([query, window]));
    const last = own ?? fullestOfSection(query, window);
    if (!last) {
      return undefined;
    }
    recalled.answers.push(last.answer);
    recalled.at = Math.min(recalled.at, last.at);
    recalled.partial ||= !own && last.answer.omitted?.[query.section] > 0;
  }
  return recalled;
}

/**
 * Views sort and filter for themselves, so any unfiltered answer about the section will do.
 * @param {Query} wanted
 * @param {string} window
 */
function fullestOfSection({ section, parameters }, window) {
  /** @param {LastAnswer} last */
  const omitted = ({ answer }) => answer.omitted?.[section] ?? 0;
  return [...lastAnswers.values()]
    .filter((last) => last.window === window && last.query.section === section)
    .filter(({ query }) => !query.parameters?.id && !query.parameters?.filter)
    .filter(({ query }) => query.parameters?.slow === parameters?.slow)
    .sort((a, b) => omitted(a) - omitted(b) || b.at - a.at)
    .at(0);
}
