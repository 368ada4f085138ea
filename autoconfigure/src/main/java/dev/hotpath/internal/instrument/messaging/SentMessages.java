package dev.hotpath.internal.instrument.messaging;

import dev.hotpath.internal.instrument.hook.NotMeasured;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Warnings;
import dev.hotpath.internal.report.stack.Activity;

/** The outgoing calls of the kind {@code messaging}. */
public record SentMessages(OutgoingCalls calls, Warnings warnings) {
  /** Stands for each destination whose name was generated. */
  public static final String TEMPORARY = "<temporary>";

  public static final NotMeasured NOT_MEASURED =
      new NotMeasured("messages-not-measured", "The messages that '%s' sends are not measured");

  private static final OutgoingKind KIND =
      OutgoingKind.of(
          Activity.MESSAGING,
          "Send one message for all the items, or send them all before waiting. Consumers"
              + " must be able to read such a message, and sends that overlap can succeed after"
              + " an earlier one has failed.");

  public SentMessages(Recorder recorder) {
    this(new OutgoingCalls(recorder, "messaging", KIND), recorder.warnings());
  }
}
