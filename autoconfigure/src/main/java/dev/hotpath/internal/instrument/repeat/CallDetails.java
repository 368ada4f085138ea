package dev.hotpath.internal.instrument.repeat;

import dev.hotpath.internal.report.database.WriteObstacle;
import org.jspecify.annotations.Nullable;

/**
 * What a root needs to know of one call, to tell what sort of repeat it is.
 *
 * @param target tells one database from another
 * @param values the hash of all that a read sends
 * @param filter the same without the values that choose its portion
 * @param obstacle for a single write, why it is in no batch, as far as the call itself shows that
 * @param origin the association that it loads
 */
public record CallDetails(
    Effect effect,
    Portion portion,
    long target,
    long values,
    long filter,
    @Nullable WriteObstacle obstacle,
    @Nullable LoadOrigin origin) {

  /** A call of which nothing is known may change anything. */
  public static final CallDetails UNKNOWN = of(Effect.UNKNOWN);

  public static final CallDetails COMMIT = of(Effect.COMMIT);
  public static final CallDetails NO_EFFECT = of(Effect.NONE);

  /** What a call does to the data. */
  public enum Effect {
    READ,
    INSERT,
    /** An update or a delete. */
    CHANGE,
    SEQUENCE,
    COMMIT,
    NONE,
    UNKNOWN
  }

  /** Whether a call asks for a part of something that is too large for one call. */
  public enum Portion {
    WHOLE,
    /** It has a list of keys or of rows. */
    LIST,
    PAGE
  }

  /** A read whose target is among its values. */
  public static CallDetails ofRead(long values) {
    return new CallDetails(Effect.READ, Portion.WHOLE, 0, values, values, null, null);
  }

  private static CallDetails of(Effect effect) {
    return new CallDetails(effect, Portion.WHOLE, 0, 0, 0, null, null);
  }

  public boolean isWrite() {
    return effect == Effect.INSERT || effect == Effect.CHANGE;
  }

  /** Whether its root needs to hear how many rows it had. */
  public boolean countsRows() {
    return effect == Effect.INSERT || portion == Portion.PAGE;
  }
}
