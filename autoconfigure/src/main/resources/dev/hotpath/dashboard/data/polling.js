// Keeps the figures on screen fresh. Each view polls for only the sections that it shows.

const POLL_INTERVAL_MS = 2000;

/** How many refreshes pass between two reads of what changes slowly or is costly to read. */
const SELDOM = 5;

/**
 * Why one part of the page has no fresh figures, and what it shows instead.
 * @typedef {object} Failure
 * @property {string} message
 * @property {boolean} visible false for the navigation, which shows no figures
 * @property {Recalled} [recalled] absent if nothing was read before
 */

const ownSource = isLive ? endpoint : savedSource(page);
const refreshCount = new Store(0);
let pendingRequests = 0;

/** Why the latest request failed; empty if it did not. */
let lastError = "";

/** The latest report, which supplies the header. */
const latest = new Store(page.report);

/** The time of the last reset or start. Figures from before it must not stay on screen. */
const countingSince = new Store(page.report.startedAt);

/** Each part of the page has its own entry, which goes when that part has read again or is gone. */
const failures = new Store(/** @type {Map<object, Failure>} */ (new Map()));

/** @param {number} [steps] by default, enough that every view reads again */
function refresh(steps = SELDOM) {
  refreshCount.set(refreshCount.value + steps);
}

/** A slow application is never asked again before it has answered, and a hidden tab asks nothing. */
function startPolling() {
  setInterval(() => {
    // A span of the history is costly to read, and hardly changes.
    const changes = !isSpan(urlState.value.window) || failures.value.size > 0;
    if (
      isLive &&
      changes &&
      !held.value &&
      !holding.value &&
      pendingRequests === 0 &&
      !document.hidden
    ) {
      refresh(1);
    }
  }, POLL_INTERVAL_MS);
}

/**
 * A hook that returns the responses, or undefined until they first arrive. Old responses stay while
 * new ones load, so a view that changes its subject must change its key too. If the application
 * does not answer, it returns what was last read.
 * @param {Query[]} queries
 * @param {number | ((reports: Answer[]) => number)} [every] how many refreshes pass between two reads
 * @returns {Answer[] | undefined}
 */
function useReports(queries, every = 1) {
  const [reports, setReports] = useState(/** @type {Answer[] | undefined} */ (undefined));
  const { window: chosen = "" } = urlState.use();
  const window = knownWindow(chosen);
  const source = held.use()?.source ?? ownSource;
  const [now, since] = [refreshCount.use(), countingSince.use()];
  const reader = useRef({ askedAt: now, since }).current;
  if (
    !reports ||
    reader.since !== since ||
    failures.value.has(reader) ||
    now - reader.askedAt >= (typeof every === "number" ? every : every(reports))
  ) {
    reader.askedAt = now;
  }

  /** @param {Answer[]} answers */
  const succeed = (answers) => {
    showHeaderOf(answers);
    reader.since = countingSince.value;
    if (source === endpoint) {
      queries.forEach((query, i) => remember(query, window, answers[i], readAt(latest.value)));
    }
    setReports(answers);
    setFailure(reader, undefined);
  };

  /** @param {string} message */
  const fail = (message) => {
    const recalled = recall(queries, window);
    const visible = queries.some(({ section }) => section);
    if (visible && recalled) {
      showHeaderOf(recalled.answers);
    }
    setReports(recalled?.answers);
    setFailure(reader, { message, visible, recalled });
  };

  useEffect(() => {
    const request = new AbortController();
    if (lastError && !reports && source === endpoint) {
      // An application that hangs would leave the view empty until the request times out.
      fail(lastError);
    }
    read(source, queries, window, request.signal).then(
      (answers) => request.signal.aborted || succeed(answers),
      (failure) => request.signal.aborted || fail(failure.message),
    );
    return () => request.abort();
  }, [JSON.stringify(queries), window, source, reader.askedAt]);
  useEffect(() => () => setFailure(reader, undefined), []);
  return reports;
}

/**
 * @param {Source} source
 * @param {Query[]} queries
 * @param {string} window
 * @param {AbortSignal} signal
 */
async function read(source, queries, window, signal) {
  pendingRequests++;
  try {
    const answers = await Promise.all(
      queries.map(({ section, parameters }) =>
        source.read({ section, parameters: { ...parameters, window } }, signal),
      ),
    );
    lastError = "";
    return answers;
  } catch (failure) {
    lastError = signal.aborted ? lastError : /** @type {Error} */ (failure).message;
    throw failure;
  } finally {
    pendingRequests--;
  }
}

/** @param {Answer[]} answers */
function showHeaderOf(answers) {
  const report = /** @type {ReportJson | undefined} */ (answers.find((each) => each.startedAt));
  if (report) {
    if (report.startedAt !== countingSince.value) {
      lastAnswers.clear();
      countingSince.set(report.startedAt);
    }
    latest.set(report);
  }
}

/**
 * @param {object} reader
 * @param {Failure | undefined} failure
 */
function setFailure(reader, failure) {
  const all = new Map(failures.value);
  if (failure ? all.set(reader, failure) : all.delete(reader)) {
    failures.set(all);
  }
}

/**
 * When a report was read, in milliseconds on the application's clock.
 * @param {ReportJson} report
 */
function readAt(report) {
  return Date.parse(report.startedAt) + report.elapsedNs / 1e6;
}
