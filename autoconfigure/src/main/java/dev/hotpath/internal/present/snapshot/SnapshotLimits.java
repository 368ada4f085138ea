package dev.hotpath.internal.present.snapshot;

import dev.hotpath.internal.present.error.CommandException;
import java.util.Locale;

/** What one file may hold, chosen so that any file is read or refused within a 256 MB heap. */
public final class SnapshotLimits {

  /** The size of a file after it has been decompressed. */
  public static final int BYTES = 64 << 20;

  public static final int NESTING = 512;
  public static final int TEXT_LENGTH = 100_000;

  private static final int ROWS = 200_000;
  private static final int VALUES = 1_000_000;
  private static final int CHARACTERS = 16_000_000;

  private int rows;
  private int values;
  private long characters;

  SnapshotLimits() {}

  void countRow() {
    require(++rows <= ROWS, ROWS, "rows");
  }

  void countValue() {
    require(++values <= VALUES, VALUES, "values");
  }

  void countText(String text) {
    characters += text.length();
    require(characters <= CHARACTERS, CHARACTERS, "characters of text");
  }

  public static CommandException tooLarge() {
    return passed(BYTES >> 20, "MiB");
  }

  private static void require(boolean within, int limit, String what) {
    if (!within) {
      throw passed(limit, what);
    }
  }

  public static CommandException passed(int limit, String what) {
    return new CommandException(
        String.format(
            Locale.ROOT,
            "it is past the limit of %,d %s. Lower profiling.max-names, profiling.precision or the"
                + " tree's limits, or save one section at a time.",
            limit,
            what));
  }
}
