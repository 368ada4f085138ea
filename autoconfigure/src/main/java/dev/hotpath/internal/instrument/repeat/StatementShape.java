package dev.hotpath.internal.instrument.repeat;

import dev.hotpath.internal.instrument.repeat.CallDetails.Effect;
import dev.hotpath.internal.instrument.repeat.CallDetails.Portion;
import dev.hotpath.internal.report.database.WriteObstacle;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * What one text of SQL does.
 *
 * @param text a random number that stands for the text, and so for its literals
 * @param parameters how many it has
 * @param portionParameters those that choose a portion: a list's items, or a page's bounds
 * @param filtersByLiterals whether its other conditions are in the text, rather than in parameters
 * @param limited whether it limits its rows
 */
public record StatementShape(
    Effect effect,
    Portion portion,
    long text,
    int parameters,
    BitSet portionParameters,
    boolean filtersByLiterals,
    boolean limited,
    int joins,
    Sender sender) {

  /** Describes one execution. A plain statement has no bound values. */
  public CallDetails detailsOf(
      @Nullable BoundValues bound,
      long target,
      @Nullable WriteObstacle obstacle,
      @Nullable LoadOrigin origin) {
    long values = text;
    long filter = filtersByLiterals ? text : ValueHash.START;
    if (effect == Effect.READ || portion != Portion.WHOLE) {
      for (int i = 0; i < parameters; i++) {
        long value = bound == null ? ValueHash.UNSEEN : bound.get(i);
        values = ValueHash.join(values, value);
        if (portion != Portion.WHOLE && !portionParameters.get(i)) {
          filter = ValueHash.join(filter, value);
        }
      }
    }
    return new CallDetails(
        effect, portion, target, ValueHash.join(values, target), filter, obstacle, origin);
  }
}
