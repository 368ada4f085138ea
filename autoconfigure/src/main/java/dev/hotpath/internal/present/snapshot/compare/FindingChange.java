package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.present.table.HumanFormat;
import dev.hotpath.internal.report.Row;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What became of one finding between two snapshots.
 *
 * @param finding as the base reports it, or as the head does if the base lacks it
 * @param predictedNs the gain for each call of the finding's roots that the base predicted
 * @param measuredNs how much faster a call of those roots became, whatever the reason
 * @param baseLostNs what a call of those roots loses to the cause in the base, if that is known
 * @param headLostNs the same in the head
 */
record FindingChange(
    Row finding,
    Status status,
    @Nullable Long predictedNs,
    @Nullable Long measuredNs,
    @Nullable Long baseLostNs,
    @Nullable Long headLostNs) {

  /** In the order in which they are shown. */
  enum Status {
    GONE("Gone"),
    NEW("New"),
    REMAINS("Still there"),
    UNKNOWN("Too little evidence on one side");

    final String words;

    Status(String words) {
      this.words = words;
    }

    String key() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A sentence on what is left of the cost, or null if one side has none or does not show it. */
  @Nullable String describeCost() {
    if (baseLostNs == null || headLostNs == null || baseLostNs == 0 || headLostNs == 0) {
      return null;
    }
    return "A call lost %s to it before, and loses %s now."
        .formatted(HumanFormat.time(baseLostNs), HumanFormat.time(headLostNs));
  }

  /**
   * A sentence that sets the measured gain beside the predicted one, or null if neither is known.
   */
  @Nullable String describeGain() {
    String measured =
        measuredNs == null
            ? null
            : "a call became "
                + HumanFormat.time(Math.abs(measuredNs))
                + (measuredNs < 0 ? " slower." : " faster.");
    if (predictedNs == null) {
      return measured == null ? null : "Measured: " + measured;
    }
    return "Predicted gain: "
        + HumanFormat.time(predictedNs)
        + " a call. Measured: "
        + Objects.requireNonNullElse(
            measured, "nothing, because the head has no calls of these roots.");
  }
}
