package dev.hotpath.internal.present.reporter;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.internal.present.delivery.AtomicFile;
import dev.hotpath.internal.present.delivery.CompressedReport;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.LiveProfile;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.Environment;

/**
 * Writes one report, to the file or the log. It throws nothing, and one thread uses it at a time.
 */
public final class ReportWriter {

  private static final Log log = LogFactory.getLog("dev.hotpath.report");

  private final LiveProfile profile;
  private final Options options;
  private final @Nullable Path file;
  private final Charset logCharset;
  private boolean failing;

  public ReportWriter(
      LiveProfile profile, Options options, @Nullable String file, Environment environment) {
    this.profile = profile;
    this.options = options;
    this.file = file == null ? null : Path.of(file).toAbsolutePath();
    this.logCharset = logCharset(environment);
  }

  /**
   * Rejects a path that can never be written. Permissions and free space are not checked, because
   * they may change before the report and should not stop the application from starting.
   *
   * @throws IllegalArgumentException with the remedy
   */
  public static Path checkFile(String name) {
    Path file = Path.of(name).toAbsolutePath();
    if (Files.isDirectory(file) || name.endsWith("/") || name.endsWith(File.separator)) {
      throw new IllegalArgumentException(
          "The path '" + name + "' is a folder. Use a file, such as build/hotpath.txt.");
    }
    for (Path folder = file.getParent(); folder != null; folder = folder.getParent()) {
      if (Files.isRegularFile(folder)) {
        throw new IllegalArgumentException(
            folder + " is a file, so it cannot contain the report. Use a path in a folder.");
      }
    }
    return file;
  }

  /** Logs only the first of several consecutive failures. */
  void writePeriodic() {
    write(false);
  }

  /** Falls back to the log if the file cannot be written, because no later report will follow. */
  void writeLast() {
    write(true);
  }

  private void write(boolean last) {
    try {
      if (file == null) {
        toLog();
      } else {
        toFile(file, last);
      }
    } catch (RuntimeException | OutOfMemoryError fault) {
      warn("Could not create the profiling report.", fault, last);
    }
  }

  private void toFile(Path target, boolean last) {
    try {
      CompressedReport report =
          profile
              .readers()
              .inTurn(() -> CompressedReport.of(options, profile.read(options.scope())));
      if (options.format().isBinary()) {
        AtomicFile.write(target, report.open().readAllBytes());
      } else {
        AtomicFile.write(
            target, out -> new InputStreamReader(report.open(), UTF_8).transferTo(out));
      }
      failing = false;
      if (last) {
        log.info("Wrote the report to " + target);
      }
    } catch (IOException failure) {
      String message =
          "Could not write the report to %s (%s). Check its permissions and the free space, or"
              + " change profiling.report.file.";
      warn(message.formatted(target, failure), null, last);
      if (last) {
        toLog();
      }
    }
  }

  private void toLog() {
    if (log.isInfoEnabled()) {
      Options shown = options.withCharset(logCharset).withQuery(options.query().withoutAccepted());
      CompressedReport report =
          profile
              .readers()
              .inTurn(() -> CompressedReport.of(shown.show(profile.read(shown.scope()))));
      String text = Printable.encodable(report.text(), logCharset);
      // On lines of its own, so that the log's prefix shifts none of them.
      log.info("Profiling report\n" + text.stripTrailing());
    }
    failing = false;
  }

  private void warn(String message, @Nullable Throwable cause, boolean last) {
    if (last || !failing) {
      log.warn(message, cause);
    }
    failing = true;
  }

  /** Boot tells its logging systems the console's charset through this property. */
  private static Charset logCharset(Environment environment) {
    String name = environment.getProperty("CONSOLE_LOG_CHARSET", "");
    try {
      return Charset.forName(environment.getProperty("logging.charset.console", name));
    } catch (IllegalArgumentException unknown) {
      return Charset.defaultCharset();
    }
  }
}
