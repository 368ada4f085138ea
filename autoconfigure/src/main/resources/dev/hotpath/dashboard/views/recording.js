// Says which calls the timeline shows, and records new ones.

const RECORDING_SECONDS = 10;

/** @param {{recording?: Row}} props */
function RecordButton({ recording }) {
  const { paused } = latest.use();
  const still = held.use();
  const record = async () => {
    if (await recordTimeline(RECORDING_SECONDS)) {
      navigate({ calls: "recording", zoom: "" });
    }
  };
  return h(
    "button",
    { onClick: record, disabled: paused || Boolean(still || recording?.running) },
    paused
      ? "Resume to record"
      : recording?.running
        ? "Recording…"
        : `Record ${RECORDING_SECONDS} s`,
  );
}

/** @param {{recording: Row, recorded: boolean}} props */
function TimelineChoice({ recording, recorded }) {
  return h(Choice, {
    label: "Calls",
    options: [
      ["recent", "Recent calls"],
      ["recording", `Recording of ${timeOfDay(recording.at)}`],
    ],
    value: recorded ? "recording" : "recent",
    onPick: (calls) => navigate({ calls, zoom: "" }),
  });
}

/**
 * @param {Row} recording
 * @param {Answer} report
 */
function describeRecording({ at, spanNs, running, calls }, { timeline, window }) {
  const time = `${timeOfDay(at)} to ${timeOfDay(Date.parse(at) + spanNs / 1e6)}`;
  const outside = window && !running ? calls - (timeline?.length ?? 0) : 0;
  return [
    running
      ? `Recording the calls that end from ${time}.`
      : `The recording from ${time} has ended.`,
    `It holds ${counted(calls, "call")}.`,
    outside > 0 && `The window of ${window} leaves out ${count(outside)} of them.`,
  ]
    .filter(Boolean)
    .join(" ");
}
