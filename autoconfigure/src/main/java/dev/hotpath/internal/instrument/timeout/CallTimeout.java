package dev.hotpath.internal.instrument.timeout;

import dev.hotpath.internal.record.OpenCall;
import java.sql.Statement;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * How long the client of an open call waits for an answer. It is looked up by whoever reads the
 * report, while the call goes on, so the search must take no lock that the call holds, and must run
 * none of the application's code.
 *
 * @param nanos is 0 if the client has no time-out
 * @param remedy says how to give the client one
 */
public record CallTimeout(long nanos, String remedy) {

  /** A sender that knows more about its call than the client does. */
  public interface Source {
    /** Returns null if it is not known for certain. */
    @Nullable CallTimeout timeout();
  }

  /** Returns null if it is not known for certain. */
  public static @Nullable CallTimeout of(OpenCall call) {
    Object sender = call.sender();
    try {
      CallTimeout timeout =
          sender instanceof Source source
              ? source.timeout()
              : sender instanceof Statement
                  ? StatementTimeouts.of(sender)
                  : HttpTimeouts.of(sender);
      // After the call's end, the statement or connection may have been set up for another.
      return call.isOpen() ? timeout : null;
    } catch (RuntimeException | LinkageError unknownVersion) {
      return null;
    }
  }

  public boolean isNone() {
    return nanos == 0;
  }

  /** The shortest of these limits. Each is a Duration or milliseconds, and none unless positive. */
  static CallTimeout shortest(String remedy, @Nullable Object... limits) {
    long shortest = 0;
    for (Object limit : limits) {
      long nanos =
          limit instanceof Duration duration
              ? TimeUnit.NANOSECONDS.convert(duration)
              : limit == null ? 0 : TimeUnit.MILLISECONDS.toNanos(((Number) limit).longValue());
      if (nanos > 0 && (shortest == 0 || nanos < shortest)) {
        shortest = nanos;
      }
    }
    return new CallTimeout(shortest, remedy);
  }

  /** For a call that something may end which cannot be read, so that only a time-out is certain. */
  @Nullable CallTimeout unlessNone() {
    return isNone() ? null : this;
  }
}
