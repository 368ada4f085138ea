package dev.hotpath.internal.present.command;

import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.format.BadParameterException;
import dev.hotpath.internal.present.format.Content;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.present.format.NotFoundException;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.present.format.Parameters;
import dev.hotpath.internal.present.format.RowChoice;
import dev.hotpath.internal.present.snapshot.SnapshotDifference;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.present.snapshot.history.CompactReader;
import dev.hotpath.internal.present.snapshot.history.HistoryReader;
import dev.hotpath.internal.present.table.CaptureText;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.LiveProfile.CaptureRequests;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.capture.CapturesSection;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a command asks for. Sections, windows and formats are given by their names in the endpoint's
 * parameters, so the command line works with a new section or format without any change.
 */
public record ReportRequest(Options options) {

  /** The longest time for which an application samples densely on request. */
  public static final Duration LONGEST_DENSE_SAMPLING = LiveProfile.LONGEST_DENSE_SAMPLING;

  public static final Duration LONGEST_WAIT_FOR_CAPTURE = CaptureRequests.LONGEST_WAIT;
  public static final int MOST_CAPTURES = CaptureRequests.MOST_CAPTURES;
  public static final String ANY_ROOT = CaptureRequests.ANY_ROOT;

  private static final Options WHOLE =
      Options.of(Format.SNAPSHOT, Query.everything(Percentile.DEFAULTS));

  /** Asks for a whole snapshot of the window, or of everything if the window is null. */
  public static ReportRequest whole(@Nullable String window) {
    return parse(Collections.singletonMap("window", window), null, StandardCharsets.UTF_8);
  }

  /** Parses the endpoint's parameters. An {@code id} asks for the details of that row. */
  public static ReportRequest parse(
      Map<String, ? extends @Nullable String> parameters,
      @Nullable String section,
      Charset charset) {
    return orCommandException(
        () -> {
          Section only =
              parameters.get("id") != null && !Sections.CAPTURES.name().equalsIgnoreCase(section)
                  ? Sections.CALLS
                  : section == null ? null : Parameters.section(section);
          return new ReportRequest(
              Parameters.parse(parameters, WHOLE.withSection(only).withCharset(charset)));
        });
  }

  /** Returns what happened between two whole snapshots of one instance. */
  public static Snapshot timeBetween(Snapshot before, Snapshot after) {
    return SnapshotDifference.between(before, after);
  }

  /** Returns the name of the section, or null for a whole report. */
  public static ReportRequest listOfCaptures() {
    return parse(Map.of(), Sections.CAPTURE_LIST.name(), StandardCharsets.UTF_8);
  }

  public static ReportRequest ofCapture(String id, Charset charset) {
    return parse(Map.of("id", id, "format", "table"), Sections.CAPTURES.name(), charset);
  }

  /** A root's captures in that list, the newest first, without those of slow calls. */
  public static List<String> requestedCapturesIn(Snapshot list, String root) {
    return list.rows(Sections.CAPTURE_LIST).stream()
        .filter(capture -> root.equals(ANY_ROOT) || root.equals(capture.get(CapturesSection.ROOT)))
        .filter(capture -> capture.get(CapturesSection.USUAL) == null)
        .map(capture -> capture.get(CapturesSection.ID, ""))
        .toList();
  }

  public @Nullable String section() {
    Section section = options.section();
    return section == null ? null : section.name();
  }

  public @Nullable String window() {
    Window window = options.window();
    Span span = options.span();
    return window != null
        ? window.key()
        : span == null ? null : Objects.requireNonNullElse(span.window(), "history");
  }

  /** Returns whether it asks for a part of the history. */
  public boolean hasSpan() {
    return options.span() != null && !isOnlyOfHistory();
  }

  /** Such a section is empty where there is no history, which is no error. */
  private boolean isOnlyOfHistory() {
    Section only = options.section();
    return only != null && Sections.OF_HISTORY.contains(only) && Span.ALL.equals(options.span());
  }

  public ReportRequest withSpan(Span span) {
    return new ReportRequest(options.withSpan(span));
  }

  /** Reads a history without its application. A window reaches back from now. */
  public Snapshot readFolder(Path folder) {
    Window window = options.window();
    Span span =
        window != null
            ? new Span(Duration.ofMinutes(window.minutes()), null, null, null, false)
            : Objects.requireNonNullElse(options.span(), Span.ALL);
    return HistoryReader.read(folder, span, options.scope());
  }

  /** Reads one file of a history. Returns null, and has read nothing, if it is no such file. */
  public static @Nullable Snapshot readIfCompact(BufferedInputStream stream) throws IOException {
    stream.mark(CompactReader.MARK_LENGTH);
    byte[] start = stream.readNBytes(CompactReader.MARK_LENGTH);
    stream.reset();
    return CompactReader.isCompact(start) ? CompactReader.read(stream) : null;
  }

  /**
   * Returns whether the warning says that a span of the history is not quite what was asked for.
   */
  public static boolean isAboutHistory(ReportWarning warning) {
    return warning.kind().startsWith(HistoryReader.WARNING_PREFIX)
        && !warning.kind().equals(HistoryReader.WARM_UP);
  }

  public String filter() {
    return Objects.requireNonNullElse(options.query().filter(), "");
  }

  public boolean isBinary() {
    return options.format().isBinary();
  }

  public boolean isTable() {
    return options.format() == Format.TABLE;
  }

  /** Returns whether it names a root, which only a snapshot's own rows can confirm. */
  public boolean namesRoot() {
    return options.query().trees().root() != null;
  }

  public boolean isRowDetails() {
    return options.details() != null;
  }

  /** Returns whether the snapshot covers the window that is asked for, if there is one. */
  public boolean matchesWindowOf(Snapshot snapshot) {
    return !hasSpan()
        && (options.window() == null || options.window() == snapshot.header().window());
  }

  /** Returns a cheap request whose answer shows whether a URL is the endpoint's. */
  public ReportRequest probe() {
    return whole(null).snapshotOf(Sections.UNSEEN);
  }

  /** Steps to the next longer window, and from the longest to none. */
  public ReportRequest withNextWindow() {
    Window window = options.window();
    Window next =
        Stream.of(Window.values())
            .filter(other -> window == null || other.minutes() > window.minutes())
            .findFirst()
            .orElse(null);
    return with(options.format(), next, options.section(), options.row());
  }

  /** Returns the URL parameters that select the format, the window and the row. */
  public Map<String, String> parameters() {
    Map<String, String> parameters = new LinkedHashMap<>(Map.of("format", options.format().key()));
    Optional.ofNullable(options.window())
        .ifPresent(window -> parameters.put("window", window.key()));
    Optional.ofNullable(options.span()).ifPresent(span -> parameters.putAll(span.parameters()));
    RowChoice row = options.row();
    if (row != null) {
      parameters.put("id", row.id());
      Optional.ofNullable(row.section()).ifPresent(s -> parameters.put("section", s.name()));
    }
    return parameters;
  }

  /**
   * Fetches a snapshot in parts, because the endpoint sends some sections only when asked by name.
   */
  public Snapshot fetch(Function<ReportRequest, Snapshot> endpoint) {
    Set<Section> wanted = options.scope().sections();
    List<Snapshot> parts = new ArrayList<>();
    if (wanted.stream().anyMatch(Sections.STORED::contains)) {
      parts.add(endpoint.apply(snapshotOf(null)));
    }
    for (Section section : wanted) {
      if (section.equals(Sections.CALLS)) {
        if (isRowDetails()) {
          Snapshot part =
              endpoint.apply(with(Format.SNAPSHOT, options.window(), section, options.row()));
          // An instance that does not have the row contributes an empty section.
          parts.add(
              part.sections().containsKey(section)
                  ? part
                  : new Snapshot(part.header(), Set.of(), Map.of(section, List.of())));
        }
      } else if (!Sections.STORED.contains(section) && needsOwnRequest(section, parts)) {
        RowChoice capture =
            section.equals(Sections.CAPTURES) && !isRowDetails() ? options.row() : null;
        parts.add(endpoint.apply(with(Format.SNAPSHOT, options.window(), section, capture)));
      }
    }
    Set<String> signatures = new HashSet<>();
    Map<Section, List<Row>> sections = new HashMap<>();
    for (Snapshot part : parts) {
      signatures.addAll(part.signatures());
      sections.putAll(part.sections());
    }
    if (hasSpan() && parts.get(0).header().span() == null) {
      throw new CommandException(
          "An application has no history to read. Set profiling.history.directory, in a release of Hotpath that has it.");
    }
    return new Snapshot(parts.get(0).header(), signatures, sections);
  }

  /** Every snapshot of the history has its releases, and earlier endpoints know neither section. */
  private boolean needsOwnRequest(Section section, List<Snapshot> earlierParts) {
    if (section.equals(options.section())) {
      return true;
    }
    if (section.equals(Sections.CAPTURES) || section.equals(Sections.CAPTURE_LIST)) {
      // Captures came with the same release as the start-up's section.
      return earlierParts.isEmpty() || earlierParts.get(0).sections().containsKey(Sections.STARTUP);
    }
    return !Sections.OF_HISTORY.contains(section)
        || (options.span() != null && !section.equals(Sections.RELEASES));
  }

  /** Fails if the snapshot has none of the sections that the report shows. */
  public void requireSectionsIn(Snapshot snapshot) {
    Section only = options.section();
    Set<Section> needed =
        only != null
            ? Set.of(only)
            : isBinary() ? Set.of(Sections.STACKS) : options.scope().sections();
    if (needed.stream().noneMatch(section -> ReportData.canReport(section, snapshot))) {
      Section first = Sections.ALL.stream().filter(needed::contains).findFirst().orElseThrow();
      throw new CommandException(
          "The snapshot has no section '%s'. Give the application's URL, or save one with: report URL %s --format snapshot"
              .formatted(
                  first.name(),
                  first.equals(Sections.CALLS) ? "--id ROW" : "--section " + first.name()));
    }
  }

  /** Warns of each merged source that lacks a section of this report. */
  public void warnOfPartialSources(SnapshotMerger merger) {
    merger.warnOfPartialSources(options.scope().sections());
  }

  public String render(Snapshot snapshot) {
    return orCommandException(() -> Content.toString(optionsFor(snapshot).show(snapshot)));
  }

  public byte[] renderBytes(Snapshot snapshot) {
    return orCommandException(() -> options.toBytes(snapshot));
  }

  /** Returns the findings and the slowest roots. The limit applies to each of the two lists. */
  public String renderWhy(Snapshot snapshot) {
    return Printable.encodable(WhyText.of(snapshot, options.query()), options.charset());
  }

  /** Returns the snapshot's captures alone, without a report's headline and warnings. */
  public String renderCaptures(Snapshot snapshot) {
    String text =
        ReportData.of(snapshot, options.query()).page(Sections.CAPTURES).rows().stream()
            .flatMap(capture -> CaptureText.lines(capture, options.unit()).stream())
            .collect(Collectors.joining("\n", "", "\n"));
    return Printable.encodable(text, options.charset());
  }

  /** A folder gives a part of the history even if none was asked for. */
  private Options optionsFor(Snapshot snapshot) {
    Span span = snapshot.header().span();
    return span == null || options.span() != null ? options : options.withSpan(span);
  }

  private static <T> T orCommandException(Supplier<T> action) {
    try {
      return action.get();
    } catch (BadParameterException | NotFoundException invalid) {
      throw new CommandException(String.valueOf(invalid.getMessage()), invalid);
    }
  }

  ReportRequest snapshotOf(@Nullable Section section) {
    return with(Format.SNAPSHOT, options.window(), section, null);
  }

  ReportRequest detailsOf(RowChoice row) {
    return with(Format.TABLE, options.window(), Sections.CALLS, row);
  }

  private ReportRequest with(
      Format format, @Nullable Window window, @Nullable Section section, @Nullable RowChoice row) {
    return new ReportRequest(
        new Options(
            format,
            options.query(),
            options.unit(),
            window,
            section,
            row,
            options.charset(),
            window == null ? options.span() : null));
  }
}
