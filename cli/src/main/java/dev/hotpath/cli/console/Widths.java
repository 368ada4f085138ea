package dev.hotpath.cli.console;

import dev.hotpath.internal.present.command.Listing;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Shares out a terminal's width among columns: text is shortened, then columns are left out. */
final class Widths {

  static final int GAP = 2;

  private static final int NARROWEST_NAME = 24;
  private static final int NARROWEST_TEXT = 14;

  private Widths() {}

  /**
   * The width of each column, 0 for one that is left out. The first and the sorted one never are.
   *
   * @param natural what each needs to be shown whole
   */
  static int[] fit(Listing listing, int[] natural, int sorted, int room) {

    int[] widths = natural.clone();
    for (int i = 0; i < widths.length; i++) {
      if (!listing.isFigure(i)) {
        widths[i] =
            Math.min(natural[i], i == 0 ? Math.max(NARROWEST_NAME, room / 4) : NARROWEST_TEXT);
      }
    }
    List<Integer> dispensable =
        IntStream.range(1, widths.length)
            .filter(i -> i != sorted)
            .boxed()
            .sorted(Comparator.<Integer>comparingInt(listing::importance).thenComparing(i -> -i))
            .toList();
    for (int i = 0; i < dispensable.size() && total(widths) > room; i++) {
      widths[dispensable.get(i)] = 0;
    }
    int spare = room - total(widths);
    widths[0] = Math.max(1, widths[0] + Math.min(0, spare));
    for (boolean grew = true; grew; ) {
      grew = false;
      for (int i = 0; i < widths.length && spare > 0; i++) {
        if (widths[i] > 0 && widths[i] < natural[i]) {
          widths[i]++;
          spare--;
          grew = true;
        }
      }
    }
    return widths;
  }

  static int total(int[] widths) {
    return Arrays.stream(widths).filter(width -> width > 0).map(width -> width + GAP).sum() - GAP;
  }
}
