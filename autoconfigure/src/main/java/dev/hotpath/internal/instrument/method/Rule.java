package dev.hotpath.internal.instrument.method;

import dev.hotpath.internal.instrument.async.Subject;
import dev.hotpath.internal.record.Group;
import dev.hotpath.internal.record.Operation;
import dev.hotpath.internal.record.Operations;

/**
 * How one method of one class is measured.
 *
 * @param signature the method's own id
 * @param name the row's given name, or empty
 * @param explicit whether {@code @Measure} asks for it, rather than a rule for a whole class
 */
record Rule(String signature, String name, String category, boolean log, boolean explicit) {

  Operation declareIn(Operations functions) {
    return functions.declared(id(), name.isEmpty(), Group.named(category));
  }

  /** For the row that the method also has among the futures or streams. */
  Subject subject() {
    return new Subject(id(), name.isEmpty(), log);
  }

  private String id() {
    return name.isEmpty() ? signature : name;
  }
}
