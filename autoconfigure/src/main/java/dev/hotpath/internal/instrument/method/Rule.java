package dev.hotpath.internal.instrument.method;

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
    boolean unnamed = name.isEmpty();
    return functions.declared(unnamed ? signature : name, unnamed, Group.named(category));
  }
}
