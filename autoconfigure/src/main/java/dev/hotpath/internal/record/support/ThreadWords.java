package dev.hotpath.internal.record.support;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Puts a thread's id and name into one long, because a reference in each kept call would be work
 * for the collector. Only the first names get a number, and later ones are kept by reference.
 */
public final class ThreadWords {
  private static final int BITS = 10;
  private static final @Nullable String[] NAMES = new String[1 << BITS];
  private static final Map<String, Integer> NUMBERS = new ConcurrentHashMap<>();

  private ThreadWords() {}

  public static long wordOf(Thread thread) {
    String name = thread.getName();
    Integer number = NUMBERS.get(name);
    return wordWithoutName(thread) | (number != null ? number : register(name));
  }

  public static long wordWithoutName(Thread thread) {
    return Threads.id(thread) << BITS;
  }

  public static long idOf(long word) {
    return word >>> BITS;
  }

  public static boolean hasName(long word) {
    return (word & (NAMES.length - 1)) != 0;
  }

  public static String nameOf(long word) {
    return Objects.requireNonNull(NAMES[(int) word & (NAMES.length - 1)]);
  }

  private static synchronized int register(String name) {
    int number = NUMBERS.size() + 1;
    if (number == NAMES.length) {
      return 0;
    }
    NAMES[number] = name;
    return Objects.requireNonNullElse(NUMBERS.putIfAbsent(name, number), number);
  }
}
