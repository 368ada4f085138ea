// Asks for the next call to be captured.

/**
 * The warnings that a report has while calls are awaited.
 * @param {ReportJson} report
 */
function awaitedCapturesOf({ warnings }) {
  return warnings.filter(({ kind }) => kind === "capture-awaited");
}

/** @param {{root?: string}} props without a root, the next call of any is captured */
function CaptureButton({ root = "" }) {
  const report = latest.use();
  const still = held.use();
  const awaited = awaitedCapturesOf(report).some(({ subject }) => subject === (root || "*"));
  const onClick = async () => {
    if (await captureNext(root || "*")) {
      location.hash = fragmentOf({ view: "captures", root });
    }
  };
  return (
    isLive &&
    h(
      "button",
      { onClick, disabled: report.paused || awaited || Boolean(still) },
      report.paused
        ? "Resume to capture"
        : awaited
          ? "Waiting for a call…"
          : "Capture the next call",
    )
  );
}
