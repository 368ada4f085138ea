package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.record.read.Warnings;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.record.support.RowCategory;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.record.support.Texts;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The operations of one section, by id. The number of names made at run time is limited. */
public final class Operations {

  private static final int LONGEST_NAME = 2048;

  private final Section section;
  private final List<Field<Long>> countFields;
  private final Settings settings;
  private final Warnings warnings;
  private final Supplier<OwnWork> ownWork;
  private final Map<String, Operation> byId = new ConcurrentHashMap<>();
  private final Object changing = new Object();
  private final Operation other;
  private int named;
  private volatile Row labels = Row.builder().build();
  private volatile boolean full;
  final AtomicLong begun = new AtomicLong();
  private final AtomicLong releases = new AtomicLong();

  public Operations(
      Section section,
      List<Field<Long>> countFields,
      Settings settings,
      Warnings warnings,
      Supplier<OwnWork> ownWork) {
    this.section = section;
    this.countFields = countFields;
    this.settings = settings;
    this.warnings = warnings;
    this.ownWork = ownWork;
    this.other = create(Fields.OTHER);
    other.declared = true;
    other.mayRepeat = true;
  }

  /** Sets extra fields that every row of the section gets. */
  public void setLabels(Row fields) {
    labels = fields;
  }

  Row labels() {
    return labels;
  }

  /** The operation for a name that was made at run time, or {@code <other>} past the limit. */
  public Operation named(String name) {
    String id = Texts.cut(name, LONGEST_NAME);
    Operation known = byId.get(id);
    if (known != null || full) {
      return known != null ? known : other;
    }
    try (OwnWork own = ownWork.get()) {
      Operation admitted = admit(id);
      if (admitted == null) {
        warnings.tooManyNames(section.name(), settings.maxNames(), id);
      }
      return Objects.requireNonNullElse(admitted, other);
    }
  }

  /**
   * Returns the operation for a name that is fixed in the code, and so needs no limit.
   *
   * @param signature whether the id names a method or an enum constant
   */
  public Operation declared(String id, boolean signature, @Nullable RowCategory group) {
    synchronized (changing) {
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
    }
  }

  public Section section() {
    return section;
  }

  List<Field<Long>> countFields() {
    return countFields;
  }

  /** How many names have been freed. While this stays the same, a name keeps its operation. */
  public long releases() {
    return releases.get();
  }

  /** How often one of its rows has had a first call. */
  public long begun() {
    return begun.get();
  }

  public @Nullable Operation find(String id) {
    return byId.get(id);
  }

  public List<Operation> all() {
    return List.copyOf(byId.values());
  }

  void seal(Slices slices) {
    byId.values().forEach(operation -> operation.seal(slices));
  }

  /** Frees the operation's name, unless it was declared. */
  boolean release(Operation operation) {
    synchronized (changing) {
      if (operation.declared) {
        return false;
      }
      byId.remove(operation.id());
      named--;
      full = false;
      releases.incrementAndGet();
      return true;
    }
  }

  /** Like {@link #named}, for a caller that holds a monitor and so must not log. */
  Operation namedQuietly(String id) {
    synchronized (changing) {
      boolean warned = full;
      Operation admitted = admit(id);
      full = warned;
      return Objects.requireNonNullElse(admitted, other);
    }
  }

  /** Returns null if the limit of names has been reached. */
  private @Nullable Operation admit(String id) {
    synchronized (changing) {
      Operation known = byId.get(id);
      if (known != null) {
        return known;
      }
      if (named < settings.maxNames()) {
        named++;
        return create(id);
      }
      full = true;
      return null;
    }
  }

  private Operation create(String id) {
    Operation operation = new Operation(id, this, settings.precision());
    byId.put(id, operation);
    return operation;
  }
}
