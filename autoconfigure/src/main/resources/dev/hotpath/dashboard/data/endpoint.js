// Talks to the endpoint that served the page.

const TIMEOUT_MS = 15_000;
const MOST_RETRIES = 2;
const SIGN_IN = "You are no longer signed in. Reload the page to sign in again.";
const NO_REPORT = "The response is not a Hotpath report. Check for a proxy or a login page.";

/** @type {Record<number, string>} */
const STATUS_MESSAGES = {
  // A redirect, which is how a login form answers.
  0: SIGN_IN,
  401: SIGN_IN,
  403: "Your account is not allowed to do this (403).",
  404: "The endpoint is gone (404). Is profiling still on, and the endpoint exposed?",
  405: "The endpoint is read-only (405). Setting management.endpoint.hotpath.access=unrestricted allows changes, but then everyone who can reach the endpoint can pause, reset and sample, unless your security rules forbid it.",
};

/** Taken from the address bar, so that it holds behind any proxy prefix. */
const base = (() => {
  const path = location.pathname.replace(/\/+$/, "");
  return location.origin + (page.live?.section ? path.slice(0, path.lastIndexOf("/")) : path);
})();

/**
 * @param {string} section empty for the whole report
 * @param {Record<string, string>} parameters empty ones are left out
 */
function urlOf(section, parameters) {
  const all = Object.entries({ percentiles: page.percentiles.join(), ...withEnds(parameters) });
  const query = new URLSearchParams(all.filter(([, value]) => value));
  return `${base}${section && "/" + section}?${query}`;
}

/** @type {Source} */
const endpoint = {
  async read({ section, parameters = {} }, signal) {
    const response = await readWhenFree(urlOf(section, parameters), { signal });
    if (section === "calls" && response.status === 404) {
      return { calls: [] };
    }
    if (section === "captures" && response.status === 404) {
      return { captures: [] };
    }
    await check(response);
    const report = await response.json().catch(() => undefined);
    if (report?.[section === "calls" ? "id" : "startedAt"] === undefined) {
      throw new Error(NO_REPORT);
    }
    return section === "calls" ? { calls: [report] } : report;
  },
};

/**
 * The whole report, as a page that opens without a server.
 * @param {string} window
 */
async function savedPage(window) {
  const response = await readWhenFree(urlOf("", { format: "html", window }), {
    headers: { Accept: "text/html" },
  });
  await check(response);
  return response.text();
}

/**
 * Pauses, resumes, records, samples, captures or resets.
 * @param {"POST" | "DELETE"} method
 * @param {object} [body]
 */
async function change(method, body) {
  /** @param {Record<string, string>} token */
  const attempt = (token) =>
    send(base, {
      method,
      body: body && JSON.stringify(body),
      headers: { "Content-Type": "application/json", ...token },
    });
  const token = await csrfToken();
  let response = await attempt(token);
  // Set up for single-page applications, Spring Security takes only the cookie's own value.
  const cookie = /(?:^|; )XSRF-TOKEN=([^;]+)/.exec(document.cookie);
  if (cookie && [0, 401, 403].includes(response.status)) {
    response = await attempt({ [Object.keys(token)[0] ?? "X-XSRF-TOKEN"]: cookie[1] });
  }
  await check(response);
}

/**
 * Fetches the token before each action, so that it is never stale and viewing needs no session.
 * @returns {Promise<Record<string, string>>} the header to send, if there is one
 */
async function csrfToken() {
  const response = await readWhenFree(urlOf("unseen", { limit: "1" }), {
    headers: { "Hotpath-Csrf": "fetch" },
  });
  await check(response);
  const name = response.headers.get("Hotpath-Csrf-Header");
  const token = response.headers.get("Hotpath-Csrf-Token");
  return name && token ? { [name]: token } : {};
}

/**
 * Waits and asks again if the endpoint is busy with other readers, which is no outage.
 * @param {string} url
 * @param {RequestInit} request
 */
async function readWhenFree(url, request) {
  for (let retries = 0; ; retries++) {
    const response = await send(url, request);
    const waitMs = 1000 * Number(response.headers.get("Retry-After") ?? NaN);
    if (response.status !== 503 || !(waitMs <= TIMEOUT_MS) || retries === MOST_RETRIES) {
      return response;
    }
    await new Promise((resolve) => setTimeout(resolve, waitMs));
  }
}

/**
 * @param {string} url
 * @param {RequestInit} request
 */
async function send(url, request) {
  const timeout = AbortSignal.timeout(TIMEOUT_MS);
  try {
    return await fetch(url, {
      ...request,
      // With X-Requested-With, Spring Security does not send the next login to this URL.
      headers: {
        Accept: "application/json",
        "X-Requested-With": "XMLHttpRequest",
        ...request.headers,
      },
      cache: "no-store",
      redirect: "manual",
      signal: request.signal ? AbortSignal.any([request.signal, timeout]) : timeout,
    });
  } catch (cause) {
    const message = timeout.aborted
      ? `The application did not answer within ${TIMEOUT_MS / 1000} s.`
      : "The application cannot be reached.";
    throw new Error(message, { cause });
  }
}

/** @param {Response} response */
async function check(response) {
  if (!response.ok) {
    const body = await response.json().catch(() => undefined);
    const detail = body?.message ?? body?.error ?? "";
    throw new Error(
      STATUS_MESSAGES[response.status] ??
        `The request failed with status ${response.status}. ${detail}`,
    );
  }
}
