// The bars below the header. They say so whenever the figures are not simply the present ones.

function Notices() {
  const report = latest.use();
  const failed = [...failures.use().values()];
  const refused = actionError.use();
  const still = held.use();
  const dense = isLive && !still && denseSamplingOf(report);
  const awaited = isLive && !still ? awaitedCapturesOf(report) : [];
  const offline = failed.length > 0;
  // An action that failed while the application was away says nothing about it once it is back.
  useEffect(() => (offline ? () => actionError.set("") : undefined), [offline]);
  return h(
    "div",
    { class: "notices", role: "alert" },
    offline && h("p", { class: "notice bad" }, outageOf(failed, report)),
    refused &&
      h(
        "p",
        { class: "notice bad" },
        refused,
        h("button", { onClick: () => actionError.set("") }, "Dismiss"),
      ),
    still &&
      h(
        "p",
        { class: "notice" },
        `The figures are held. Every view and saved file shows those of ${timeOfDay(readAt(still.report))}.`,
        h("button", { onClick: goLive }, "Go live"),
      ),
    dense && !offline && h("p", { class: "notice" }, dense.message),
    !offline && awaited.map(({ message }) => h("p", { class: "notice" }, message)),
    report.paused && h("p", { class: "notice" }, "Measuring is paused: new calls are not counted."),
  );
}

/**
 * @param {Failure[]} failed
 * @param {ReportJson} report
 */
function outageOf(failed, report) {
  const visible = failed.filter((failure) => failure.visible);
  const recalled = visible.flatMap((failure) => failure.recalled ?? []);
  const at = Math.min(readAt(report), ...recalled.map((each) => each.at));
  const incomplete = recalled.length < visible.length || recalled.some((each) => each.partial);
  const shown = recalled.length > 0 || visible.length === 0;
  return [
    failed[0].message,
    shown && `These figures are from ${timeOfDay(at)}.`,
    shown && incomplete && "What had not been read by then is missing.",
    "Trying again…",
  ]
    .filter(Boolean)
    .join(" ");
}
