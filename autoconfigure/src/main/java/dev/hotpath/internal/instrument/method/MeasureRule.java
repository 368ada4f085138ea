package dev.hotpath.internal.instrument.method;

import dev.hotpath.internal.instrument.async.WatchedName;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.record.support.RowCategory;

/**
 * How one method of one class is measured.
 *
 * @param signature the method's own id
 * @param name the row's given name, or empty
 * @param explicit whether {@code @Measure} asks for it, rather than a rule for a whole class
 */
record MeasureRule(
    String signature, String name, String category, boolean log, int sample, boolean explicit) {

  MeasureRule {
    if (sample < 1) {
      throw new IllegalArgumentException(
          "Invalid sample = %s on %s. Use 1 to time every call, or a larger number such as 100 to time one in 100."
              .formatted(sample, signature));
    }
  }

  Operation declareIn(Operations functions) {
    return functions.declared(id(), name.isEmpty(), RowCategory.named(category));
  }

  /** Returns the name of the method's row in the futures or streams section. */
  WatchedName subject() {
    return new WatchedName(id(), name.isEmpty(), log);
  }

  private String id() {
    return name.isEmpty() ? signature : name;
  }
}
