// The bar at the top: whose figures these are, what they cover, and what can be done with them.

const FLAME =
  "M13 1c1 5-6 7-6 12-1-1-2-2-2-4-2 2-2 4-2 6a9 8 0 0 0 18 0c0-4-2-6-3-7 0 2-1 3-2 3 1-4 0-8-3-10z";

function Header() {
  const report = latest.use();
  return h(
    "header",
    { class: "top" },
    h(
      "a",
      { class: "brand", href: linkToView("overview") },
      h("svg", { viewBox: "0 0 24 24", "aria-hidden": true }, h("path", { d: FLAME })),
      "Hotpath",
    ),
    h(
      "div",
      { class: "subject" },
      h("strong", { class: "name" }, report.application),
      h("span", { class: "name muted" }, coverageOf(report)),
    ),
    isLive ? h(Controls, { report }) : h("span", { class: "tag" }, "Saved report"),
    h(
      "button",
      {
        class: "theme",
        onClick: toggleTheme,
        "aria-label": "Light or dark",
        title: "Light or dark",
      },
      "◐",
    ),
  );
}

/** @param {ReportJson} report */
function coverageOf(report) {
  const end =
    isLive && !report.to ? timeOfDay(readAt(report)) : new Date(readAt(report)).toLocaleString();
  return `${period(report.spanNs ?? report.elapsedNs)} up to ${end}`;
}

/** @param {{report: ReportJson}} props */
function Controls({ report }) {
  const { window: asked = "" } = urlState.use();
  const still = held.use();
  const window = still && !isSpan(asked) ? (still.report.window ?? "") : knownWindow(asked);
  const spans = keepsHistory
    ? [...new Set(["1h", "24h", ...(isSpan(window) ? [window] : [])])]
    : [];
  const offline = failures.use().size > 0;
  const busy = holding.use();
  // The effect of these controls could not be seen in held figures.
  const disabled = busy || Boolean(still);
  const state = still
    ? "Held"
    : busy
      ? "Holding…"
      : offline
        ? "Offline"
        : isSpan(window)
          ? "Past"
          : "Live";
  return h(
    "div",
    { class: "tools" },
    h(
      "button",
      {
        class: `pulse ${disabled ? "" : state.toLowerCase()}`,
        title: still ? "Refresh the figures again" : "Hold the figures of every view still",
        disabled: busy,
        onClick: () => (still ? goLive() : hold(window)),
      },
      state,
    ),
    h(Choice, {
      label: "Window",
      options: [
        ...page.windows.map((key) => [key, key]),
        ["", keepsHistory ? "This run" : "All"],
        ...spans.map((key) => [key, key.includes("/") ? "Span" : key]),
      ],
      value: window,
      disabled,
      onPick: (key) => navigate({ window: key }),
    }),
    h(
      "button",
      { onClick: () => setPaused(!report.paused), title: "Stop or start measuring", disabled },
      report.paused ? "Resume" : "Pause",
    ),
    h(Reset, { disabled }),
    h(Downloads, { application: report.application, window, offline: offline && !still }),
  );
}

/** @param {{disabled: boolean}} props */
function Reset({ disabled }) {
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  const confirm = () => {
    dialog.current?.close();
    reset();
  };
  return h(
    Fragment,
    null,
    h("button", { onClick: () => dialog.current?.showModal(), disabled }, "Reset"),
    h(
      "dialog",
      { ref: dialog, "aria-label": "Reset the figures" },
      h("h2", null, "Reset the figures?"),
      h("p", null, "They start again from nothing, for everyone who reads this application."),
      h(
        "div",
        { class: "tools" },
        h("button", { onClick: () => dialog.current?.close() }, "Cancel"),
        h("button", { class: "danger", onClick: confirm }, "Reset figures"),
      ),
    ),
  );
}
