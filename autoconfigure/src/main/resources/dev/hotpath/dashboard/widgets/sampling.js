// Asks for more samples, where the budget has allowed too few.

const DENSE_SECONDS = 30;

/**
 * The warning that a report has while stacks are sampled densely.
 * @param {ReportJson} report
 */
function denseSamplingOf({ warnings }) {
  return warnings.find(({ kind }) => kind === "dense-sampling");
}

function SampleButton() {
  const report = latest.use();
  const still = held.use();
  const running = denseSamplingOf(report);
  return (
    isLive &&
    h(
      "button",
      {
        onClick: () => sampleDensely(DENSE_SECONDS),
        disabled: report.paused || Boolean(still || running),
        title: "Takes more stacks, with a sampling budget of 10%",
      },
      report.paused
        ? "Resume to sample"
        : running
          ? "Sampling densely…"
          : `Sample densely for ${DENSE_SECONDS} s`,
    )
  );
}

function LimitedByBudget() {
  return h(
    "section",
    { class: "warnings", "aria-label": "Too few samples" },
    h(
      "p",
      null,
      "The sampling budget allowed too few samples to explain this root. ",
      isLive
        ? "Sample densely while it is being called."
        : `Run “hotpath why SOURCE --for ${DENSE_SECONDS}s” while it is being called.`,
      h(SampleButton, null),
    ),
  );
}
