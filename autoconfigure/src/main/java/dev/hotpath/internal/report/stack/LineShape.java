package dev.hotpath.internal.report.stack;

import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the class file says about a line of the application. */
public enum LineShape {
  /** A loop of its own method repeats the line. */
  IN_LOOP,
  /** The line is all of its method, and makes one call. */
  DELEGATE;

  /** Its name in a snapshot. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Null for no key, and for one that only a later release knows. */
  public static @Nullable LineShape of(@Nullable String key) {
    return Stream.of(values()).filter(shape -> shape.key().equals(key)).findFirst().orElse(null);
  }
}
