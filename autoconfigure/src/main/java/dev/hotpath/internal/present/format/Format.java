package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.snapshot.SnapshotDocument;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.section.Sections;
import java.io.IOException;
import java.io.Writer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** The forms that a report can take. All but pprof are text in UTF-8. */
public enum Format {
  JSON("application/json"),
  JSON_PRETTY("application/json"),
  TABLE("text/plain;charset=UTF-8"),
  CSV("text/csv;charset=UTF-8"),
  HTML("text/html;charset=UTF-8"),
  FOLDED("text/plain;charset=UTF-8"),
  SVG("image/svg+xml;charset=UTF-8"),
  PPROF("application/octet-stream"),
  TRACE("application/json"),
  /** No sort, filter or limit applies to a snapshot, so that nothing is lost. */
  SNAPSHOT("application/json");

  private final String mediaType;

  Format(String mediaType) {
    this.mediaType = mediaType;
  }

  /** Its name as a parameter, such as {@code json-pretty}. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public boolean isBinary() {
    return this == PPROF;
  }

  public String mediaType() {
    return mediaType;
  }

  /** What an HTTP response needs besides the media type. Formats of one type agree on them. */
  public Map<String, String> headers() {
    Map<String, String> headers = new HashMap<>(renderer().headers());
    headers.put("X-Content-Type-Options", "nosniff");
    headers.put("Cache-Control", "no-store");
    return headers;
  }

  boolean shows(Section section) {
    return renderer().shows(section);
  }

  ReadRequest scope(Options options) {
    RowChoice row = options.row();
    Set<Section> sections = new HashSet<>(renderer().needs(options));
    renderer().needs(options).forEach(section -> sections.addAll(section.sources()));
    return new ReadRequest(sections, options.window(), id -> row == null || row.mayBe(id));
  }

  void write(Snapshot snapshot, Options options, Writer out) throws IOException {
    requireRoot(snapshot, options);
    RowChoice row = options.row();
    // Of several instances, those that lack the capture must still answer with a snapshot.
    boolean oneCapture = row != null && options.details() == null && this != SNAPSHOT;
    renderer()
        .write(row != null && oneCapture ? row.onlyCaptureIn(snapshot) : snapshot, options, out);
  }

  byte[] toBytes(Snapshot snapshot, Options options) {
    requireRoot(snapshot, options);
    return renderer().toBytes(snapshot, options);
  }

  /** It is made on use, so that a start loads none of them. Renderers keep no state. */
  private Renderer renderer() {
    return switch (this) {
      case JSON -> new JsonReport(false);
      case JSON_PRETTY -> new JsonReport(true);
      case TABLE -> new TextReport();
      case CSV -> new CsvReport();
      case HTML -> new HtmlReport();
      case FOLDED -> new FoldedStacks();
      case SVG -> new FlameGraph();
      case PPROF -> new PprofRenderer();
      case TRACE -> new ChromeTrace();
      case SNAPSHOT -> new SnapshotRenderer();
    };
  }

  private void requireRoot(Snapshot snapshot, Options options) {
    String root = options.query().trees().root();
    if (root != null && this != SNAPSHOT) {
      RootCheck.require(root, snapshot);
    }
  }

  /** The stored rows. Unlike a whole report, a whole snapshot also holds the sampled stacks. */
  private static final class SnapshotRenderer implements Renderer {

    @Override
    public List<Section> needs(Options options) {
      return options.section() == null ? options.withReleases(Sections.STORED) : options.sections();
    }

    @Override
    public void write(Snapshot snapshot, Options options, Writer out) throws IOException {
      JsonWriter.write(SnapshotDocument.of(snapshot), false, out);
    }
  }
}
