package dev.hotpath.internal.record;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Section;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The operations of one section, by id. Only so many may be named at run time. */
public final class Operations {

  private static final int LONGEST_NAME = 2048;

  private final Section section;
  private final List<Field<Long>> countFields;
  private final Recorder recorder;
  private final Map<String, Operation> byId = new ConcurrentHashMap<>();
  private final ReentrantLock changing = new ReentrantLock();
  private final Operation other;
  private int named;
  private volatile boolean full;

  Operations(Section section, List<Field<Long>> countFields, Recorder recorder) {
    this.section = section;
    this.countFields = countFields;
    this.recorder = recorder;
    this.other = create(Fields.OTHER);
    other.declared = true;
  }

  /** The operation for a name that was made at run time, or {@code <other>} past the limit. */
  public Operation named(String name) {
    String id = Texts.cut(name, LONGEST_NAME);
    Operation known = byId.get(id);
    if (known != null || full) {
      return known != null ? known : other;
    }
    try (OwnWork own = recorder.ownWork()) {
      return admit(id);
    }
  }

  /**
   * The operation for a name that stands in the code, and so needs no limit.
   *
   * @param signature whether the id names a method or an enum constant
   */
  public Operation declared(String id, boolean signature, @Nullable Group group) {
    changing.lock();
    try {
      Operation operation = byId.get(id);
      if (operation == null) {
        operation = create(id);
      } else if (!operation.declared) {
        named--;
      }
      operation.declared = true;
      operation.signature = signature;
      if (operation.group == null) {
        operation.group = group;
      }
      return operation;
    } finally {
      changing.unlock();
    }
  }

  Section section() {
    return section;
  }

  List<Field<Long>> countFields() {
    return countFields;
  }

  @Nullable Operation find(String id) {
    return byId.get(id);
  }

  List<Operation> all() {
    return List.copyOf(byId.values());
  }

  /** Frees the operation's name, unless it was declared. */
  boolean release(Operation operation) {
    changing.lock();
    try {
      if (operation.declared) {
        return false;
      }
      byId.remove(operation.id());
      named--;
      full = false;
      return true;
    } finally {
      changing.unlock();
    }
  }

  private Operation admit(String id) {
    int limit = recorder.settings().maxNames();
    changing.lock();
    try {
      Operation known = byId.get(id);
      if (known != null) {
        return known;
      }
      if (named < limit) {
        named++;
        return create(id);
      }
      full = true;
    } finally {
      changing.unlock();
    }
    recorder
        .warnings()
        .warn(
            "too-many-names",
            section.name(),
            ("The section '%s' has reached its limit of %s names, so '%s' and further new ones add"
                    + " up in <other>. Keep ids and other changing values out of names, or raise"
                    + " profiling.max-names.")
                .formatted(section.name(), limit, Texts.of(id)));
    return other;
  }

  private Operation create(String id) {
    Operation operation = new Operation(id, this, recorder.settings().precision());
    byId.put(id, operation);
    return operation;
  }
}
