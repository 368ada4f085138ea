package dev.hotpath.internal.instrument.allocation;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import jdk.jfr.Enabled;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingStream;
import org.jspecify.annotations.Nullable;

/**
 * Converts the flight recorder's ticks to {@link System#nanoTime()}, through events that hold both.
 * An event's time of day would not do: it drifts by more than a short request takes.
 */
final class RecordingClock implements AutoCloseable {

  private static final String NAME = "dev.hotpath.Clock";

  /** If reading both clocks took longer than this, the thread was held up between them. */
  private static final long LONGEST_READING_NS = 20_000;

  private static final int MOST_TRIES = 3;

  private final Runnable hook = RecordingClock::emit;
  private @Nullable Mark first;
  private @Nullable Mark latest;

  private record Mark(long ticks, long nanos) {}

  @Name(NAME)
  @Label("Hotpath's clock")
  @Enabled(false)
  @StackTrace(false)
  static final class ClockEvent extends Event {
    long nanoTime;
  }

  RecordingClock(RecordingStream stream) {
    FlightRecorder.addPeriodicEvent(ClockEvent.class, hook);
    stream.enable(NAME).withPeriod(Duration.ofMillis(500));
    stream.onEvent(NAME, this::add);
  }

  /** The length of a tick is known only after two events. */
  boolean isSet() {
    return latest != null;
  }

  long nanoTimeOf(RecordedEvent event) {
    Mark from = Objects.requireNonNull(first);
    Mark to = Objects.requireNonNull(latest);
    double nanosPerTick = (double) (to.nanos() - from.nanos()) / (to.ticks() - from.ticks());
    return to.nanos() + Math.round((ticksOf(event) - to.ticks()) * nanosPerTick);
  }

  @Override
  public void close() {
    FlightRecorder.removePeriodicEvent(hook);
  }

  private void add(RecordedEvent event) {
    Mark mark = new Mark(ticksOf(event), event.getLong("nanoTime"));
    if (first == null) {
      first = mark;
    } else if (mark.nanos() - first.nanos() > TimeUnit.MILLISECONDS.toNanos(100)) {
      latest = mark;
    }
  }

  private static long ticksOf(RecordedEvent event) {
    return event.getLong("startTime");
  }

  private static void emit() {
    for (int i = 0; i < MOST_TRIES; i++) {
      ClockEvent event = new ClockEvent();
      long before = System.nanoTime();
      event.begin();
      long tookNs = System.nanoTime() - before;
      if (tookNs <= LONGEST_READING_NS) {
        event.nanoTime = before + tookNs / 2;
        event.commit();
        return;
      }
    }
  }
}
