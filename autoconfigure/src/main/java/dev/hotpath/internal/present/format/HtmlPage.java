package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.minify.Minifier;
import dev.hotpath.internal.present.snapshot.ColumnarDocument;
import dev.hotpath.internal.present.snapshot.EmbeddedText;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.TreeFilter;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.span.Span;
import java.io.Writer;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The dashboard as one page, with its script, its style and its data within it. */
public final class HtmlPage {

  /** A report with no more rows, nested ones included, stays plain JSON that can be searched. */
  private static final int MOST_PLAIN_ROWS = 2000;

  private static final Pattern NOT_ASCII = Pattern.compile("[^\\x00-\\x7f]");

  private static final InlineScript SCRIPT = InlineScript.of(ascii(script()));
  private static final InlineScript STYLE =
      InlineScript.of(
          join("lib/uplot/uPlot.min.css")
              + Minifier.style(
                  join(
                      "styles/base.css",
                      "styles/layout.css",
                      "styles/tables.css",
                      "styles/views.css",
                      "styles/answers.css",
                      "styles/captures.css",
                      "styles/history.css")));

  private static final String SAVED_POLICY =
      String.join(
          "; ",
          "default-src 'none'",
          "script-src " + SCRIPT.hashSource(),
          "style-src " + STYLE.hashSource(),
          "img-src data:",
          "base-uri 'none'",
          "form-action 'none'",
          "require-trusted-types-for 'script'");

  private static final String LIVE_POLICY = SAVED_POLICY + "; connect-src 'self'";

  /** Only a header can forbid framing. */
  static final String HEADER_POLICY = LIVE_POLICY + "; frame-ancestors 'none'";

  private static final String BEFORE_DATA =
      """
      <!doctype html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="%s">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>Hotpath</title>
      <link rel="icon" href="data:,">
      <style>%s</style>
      </head>
      <body>
      <noscript>This page needs JavaScript. The same figures are in format=table.</noscript>
      <div id="app"></div>
      <script type="application/json" id="page">\
      """;

  private static final String AFTER_DATA =
      """
      </script>
      <script>%s</script>
      </body>
      </html>
      """;

  private HtmlPage() {}

  /** The page for a browser. It holds only the snapshot's header, and asks for what it shows. */
  public static Content live(Snapshot snapshot, Options options, boolean keepsHistory) {
    Section section = options.section();
    Row live =
        Row.builder()
            .put("section", section == null ? null : section.name())
            .put("history", keepsHistory)
            .build();
    Row report = JsonReport.header(snapshot.header()).build();
    return page(LIVE_POLICY, describe(report, options).put("live", live));
  }

  /** Returns a page that contains this report and is not allowed to make requests. */
  static Content saved(ReportHeader header, Row report, Options options) {
    if (rowsLeft(MOST_PLAIN_ROWS, report) >= 0) {
      return page(SAVED_POLICY, describe(report, options));
    }
    Row.Builder data = describe(JsonReport.header(header).build(), options);
    return page(SAVED_POLICY, data.put("packed", pack(report)));
  }

  private static Content pack(Row report) {
    return page -> {
      try (Writer out = EmbeddedText.packed(page)) {
        JsonWriter.write(ColumnarDocument.of(report), false, out);
      }
    };
  }

  /** Counts the value's rows down from this number, and stops below zero. */
  private static int rowsLeft(int allowed, Object value) {
    int left = value instanceof Row ? allowed - 1 : allowed;
    Iterable<?> parts =
        value instanceof Row row
            ? row.values().values()
            : value instanceof List<?> list ? list : List.of();
    for (Iterator<?> part = parts.iterator(); left >= 0 && part.hasNext(); ) {
      left = rowsLeft(left, part.next());
    }
    return left;
  }

  private static Row.Builder describe(Row report, Options options) {
    return DashboardSections.describe(options.query().percentiles())
        .put("opening", opening(options))
        .put("report", report);
  }

  /** The view that shows what the options ask for. */
  private static Row opening(Options options) {
    Section section = options.section();
    Window window = options.window();
    TreeFilter trees = options.query().trees();
    Row.Builder opening =
        Row.builder()
            .put("window", window != null ? window.key() : windowOf(options.span()))
            .put("filter", options.query().filter())
            .put("root", trees.root())
            .put("slow", trees.slow() ? "true" : null)
            .put("min", trees.minNs() > 0 ? trees.minNs() + "ns" : null);
    RowChoice row = options.row();
    if (row != null) {
      Section owner = row.section();
      opening.put("id", row.id()).put("section", owner == null ? null : owner.name());
    } else if (section != null) {
      opening.put("view", section.name());
    }
    return opening.build();
  }

  /** The page names a span by its length, or by its ends with a slash between them. */
  private static @Nullable String windowOf(@Nullable Span span) {
    if (span == null || (span.from() == null && span.to() == null)) {
      return span == null ? null : Objects.requireNonNullElse(span.window(), "all");
    }
    Instant end = span.end(Instant.EPOCH);
    return span.start(Instant.EPOCH) + "/" + (end.equals(Instant.MAX) ? "" : end);
  }

  private static Content page(String policy, Row.Builder data) {
    Row document = data.build();
    return out -> {
      out.write(BEFORE_DATA.formatted(policy, STYLE.text()));
      JsonWriter.write(document, false, EmbeddedText.escaped(out));
      out.write(AFTER_DATA.formatted(SCRIPT.text()));
    };
  }

  private static String script() {
    String libraries =
        licence("preact")
            + join("lib/preact/preact.umd.js", "lib/preact/hooks.umd.js")
            + licence("uplot")
            + join("lib/uplot/uPlot.iife.min.js");
    // A browser's tools would ask the application for the source maps.
    String withoutMaps = libraries.replaceAll("//# sourceMappingURL=.*", "");
    // Our scripts share one scope. The braces keep their names apart from the browser's globals.
    return "\"use strict\";\n"
        + withoutMaps
        + "{\n"
        + Minifier.script(join(join("scripts.txt").split("\n")))
        + "}\n";
  }

  private static String licence(String library) {
    return "/*! " + library + "\n" + join("lib/" + library + "/LICENSE") + "*/\n";
  }

  private static String join(String... paths) {
    return Stream.of(paths)
        .map(path -> InlineScript.read("dashboard/" + path))
        .collect(Collectors.joining("\n", "", "\n"));
  }

  /**
   * Escapes JavaScript. A page in ASCII keeps its hashes whatever encoding a shell or a ticket
   * system saves it in.
   */
  private static String ascii(String script) {
    return NOT_ASCII.matcher(script).replaceAll(found -> escape(found.group()));
  }

  private static String escape(String character) {
    return character.chars().mapToObj("\\\\u%04x"::formatted).collect(Collectors.joining());
  }
}
