package dev.hotpath.internal.present.snapshot;

import dev.hotpath.Block;
import dev.hotpath.internal.present.error.CommandException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A position in a JSON document that is read as a stream. The library has no JSON parser, so the
 * command line implements the abstract methods. Each method reads the current value.
 */
public abstract class JsonCursor {

  /** Reads the value of one member of an object. */
  interface Member {
    void read(String key) throws IOException;
  }

  /** The JSON is well formed, but a value in it is invalid. */
  static final class InvalidValueException extends CommandException {

    private InvalidValueException(String message) {
      super(message);
    }
  }

  private static final int LONGEST_POINTER = 120;
  private static final int MOST_MEMBERS = 1000;

  private final SnapshotLimits limits = new SnapshotLimits();

  /** Returns the position as a JSON pointer. */
  protected abstract String path();

  protected abstract boolean isObject();

  protected abstract boolean isArray();

  /** Moves to the object's next key and returns it, or returns null at the object's end. */
  protected abstract @Nullable String nextKey() throws IOException;

  /** Moves from a key to its value, and returns false if the value is null. */
  protected abstract boolean nextValue() throws IOException;

  /** Moves to the array's next element, and returns false at the array's end. */
  protected abstract boolean nextElement() throws IOException;

  protected abstract String string() throws IOException;

  protected abstract boolean flag() throws IOException;

  protected abstract long whole() throws IOException;

  /**
   * Reads as many of the array's next elements as it can read quickly, which may be none. Returns
   * the index after the last one, which is at most {@code end}.
   */
  protected abstract int moreWholes(long[] numbers, int start, int end);

  protected abstract double decimal() throws IOException;

  protected abstract void skip() throws IOException;

  /** Skips to the end of the outermost object's current member. */
  protected abstract void skipToTopLevel() throws IOException;

  protected final CommandException invalid(String problem) {
    String pointer = path();
    int cut = pointer.length() - LONGEST_POINTER;
    String place = cut > 0 ? "..." + pointer.substring(cut) : pointer;
    return new InvalidValueException(
        (place.isEmpty() ? "it" : place) + " " + problem + ". Undo the edit, or save it again.");
  }

  /** Members that are null count as absent. */
  void object(Member member) throws IOException {
    if (!isObject()) {
      throw invalid("must be an object");
    }
    Set<String> keys = new HashSet<>();
    for (String key = nextKey(); key != null; key = nextKey()) {
      limits.countValue();
      if (!keys.add(key)) {
        throw invalid("appears twice");
      }
      if (keys.size() > MOST_MEMBERS) {
        throw new NotASnapshotException();
      }
      if (nextValue()) {
        member.read(key);
      }
    }
  }

  void row(Member member) throws IOException {
    limits.countRow();
    object(member);
  }

  <T> List<T> array(Block<T, IOException> element) throws IOException {
    requireArray();
    List<T> items = new ArrayList<>();
    while (nextElement()) {
      limits.countValue();
      items.add(element.run());
    }
    return items;
  }

  long amount() throws IOException {
    long amount = whole();
    if (amount < 0) {
      throw invalid("must not be negative, but is " + amount);
    }
    return amount;
  }

  String text() throws IOException {
    String text = string();
    limits.countText(text);
    return text;
  }

  void requireArray() {
    if (!isArray()) {
      throw invalid("must be an array");
    }
  }
}
