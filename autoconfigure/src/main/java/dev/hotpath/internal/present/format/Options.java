package dev.hotpath.internal.present.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.internal.present.table.Unit;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What to show of a snapshot, and how. {@link Parameters} reads it from text.
 *
 * @param section null for the whole report
 * @param row the row to show in detail, if the section is {@code calls} or {@code captures}
 * @param charset where the text will be shown; tables escape what it lacks
 * @param span the part of the history to show, or null for the running instance
 */
public record Options(
    Format format,
    Query query,
    Unit unit,
    @Nullable Window window,
    @Nullable Section section,
    @Nullable RowChoice row,
    Charset charset,
    @Nullable Span span) {

  /** The whole report since the start. */
  public static Options of(Format format, Query query) {
    return new Options(format, query, Unit.AUTO, null, null, null, UTF_8, null);
  }

  public Options withSection(@Nullable Section only) {
    return new Options(format, query, unit, window, only, row, charset, span);
  }

  public Options withQuery(Query other) {
    return new Options(format, other, unit, window, section, row, charset, span);
  }

  public Options withCharset(Charset other) {
    return new Options(format, query, unit, window, section, row, other, span);
  }

  public Options withSpan(Span other) {
    return new Options(format, query, unit, null, section, row, charset, other);
  }

  /**
   * The row whose details are shown in place of a report. A capture's id only narrows its section.
   */
  public @Nullable RowChoice details() {
    return Sections.CAPTURES.equals(section) ? null : row;
  }

  /** What must be read to show this. */
  public ReadRequest scope() {
    return format.scope(this);
  }

  /**
   * The report of a snapshot that covers the {@link #scope()}.
   *
   * @throws NotFoundException when it is written, if the chosen row is not there
   */
  public Content show(Snapshot snapshot) {
    return out -> format.write(snapshot, this, out);
  }

  /** The same as bytes, which is the only true form of a binary format. */
  public byte[] toBytes(Snapshot snapshot) {
    return format.toBytes(snapshot, this);
  }

  /** The sections to show. */
  List<Section> sections() {
    return section == null ? withReleases(Sections.LISTED) : List.of(section);
  }

  /** A whole report of the history also says what ran. */
  List<Section> withReleases(List<Section> sections) {
    return span == null
        ? sections
        : Stream.concat(sections.stream(), Stream.of(Sections.RELEASES)).toList();
  }
}
