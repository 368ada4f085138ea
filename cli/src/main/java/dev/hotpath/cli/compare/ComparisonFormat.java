package dev.hotpath.cli.compare;

import java.nio.charset.Charset;

/** The forms that a comparison can take. */
public enum ComparisonFormat {
  TABLE,
  MARKDOWN,
  JSON;

  public String write(Comparison comparison, Charset charset) {
    return switch (this) {
      case TABLE -> new ComparisonText(comparison).plain(charset);
      case MARKDOWN -> new ComparisonText(comparison).markdown();
      case JSON -> ComparisonJson.write(comparison);
    };
  }
}
