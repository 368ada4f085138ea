// The windows that reach into the history: a length such as 24h, "all", or two instants as FROM/TO.

const keepsHistory = isLive && page.live?.history === true;

/** @param {string} [window] */
function isSpan(window = "") {
  return keepsHistory && !page.windows.includes(window) && /^(all|\d+[smhd]|.+\/.*)$/.test(window);
}

/**
 * Returns the window, or nothing if the URL names one that does not exist.
 * @param {string} [asked]
 */
function knownWindow(asked = "") {
  return page.windows.includes(asked) || isSpan(asked) ? asked : "";
}

/**
 * Puts from and to in the place of a window that has two ends.
 * @param {Record<string, string>} parameters
 * @returns {Record<string, string>}
 */
function withEnds(parameters) {
  const [from, to] = (parameters.window ?? "").split("/");
  return to === undefined ? parameters : { ...parameters, window: "", from, to };
}

/**
 * @param {number} from in milliseconds
 * @param {number} to
 */
function spanBetween(from, to) {
  return `${new Date(from).toISOString()}/${new Date(to).toISOString()}`;
}

/**
 * A hook that reads once what names its own span. The answers are absent while they load.
 * @param {Query[]} queries
 * @returns {{answers?: Answer[], failure?: string}}
 */
function useHistory(queries) {
  const key = JSON.stringify(queries);
  const [state, setState] = useState({ key: "" });
  useEffect(() => {
    const request = new AbortController();
    /** @param {object} outcome */
    const settle = (outcome) => request.signal.aborted || setState({ key, ...outcome });
    Promise.all(queries.map((query) => ownSource.read(query, request.signal))).then(
      (answers) => settle({ answers }),
      (failure) => settle({ failure: failure.message }),
    );
    return () => request.abort();
  }, [key]);
  return state.key === key ? /** @type {object} */ (state) : {};
}
