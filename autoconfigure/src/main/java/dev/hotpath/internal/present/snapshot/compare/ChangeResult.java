package dev.hotpath.internal.present.snapshot.compare;

import java.util.Locale;

/** What became of a figure or a row, in the order in which rows are listed. */
enum ChangeResult {
  WORSE,
  BETTER,
  NEW,
  VANISHED,
  TOO_FEW,
  /** Slower past the threshold and the noise, but at no cost to the roots that make the call. */
  HARMLESS,
  /** Past the threshold, but no further than chance could have put it. */
  NOISE,
  SAME;

  /** Whether it passed both the threshold and the noise. */
  boolean counts() {
    return this == WORSE || this == BETTER;
  }

  String words() {
    return this == TOO_FEW ? "too few calls" : this == NOISE ? "within noise" : key();
  }

  String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
