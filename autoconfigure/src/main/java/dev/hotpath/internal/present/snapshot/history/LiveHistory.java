package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.live.BackgroundLoop;
import dev.hotpath.internal.report.span.Span;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The history of a running application. Only its own threads write files, and never in a turn. */
public final class LiveHistory implements AutoCloseable {

  /** A disk that hangs must not keep the application from stopping. */
  private static final Duration LONGEST_LAST_WRITE = Duration.ofSeconds(10);

  /** A clock that has jumped ahead would expire everything, so it is believed only after this. */
  private static final Duration JUMP_BELIEVED_AFTER = Duration.ofDays(1);

  private final LiveProfile profile;
  private final HistorySettings settings;
  private final Supplier<Instant> timeOfDay;
  private final LongSupplier nanoTime;
  private final Consumer<ReportWarning> warnings;
  private final HistoryFolder folder;
  private final Intervals intervals;
  private final HistoryUpkeep upkeep;

  /** Guards writing, the upkeep and the trusted time. */
  private final Object writing = new Object();

  private Instant trustedTime;
  private long trustedAt;
  private volatile @Nullable BackgroundLoop loop;
  private volatile boolean closed;

  private LiveHistory(
      LiveProfile profile,
      HistorySettings settings,
      Supplier<Instant> timeOfDay,
      LongSupplier nanoTime,
      Consumer<ReportWarning> warnings) {
    this.profile = profile;
    this.settings = settings;
    this.timeOfDay = timeOfDay;
    this.nanoTime = nanoTime;
    this.warnings = warnings;
    this.folder = new HistoryFolder(settings.directory());
    this.intervals = new Intervals(profile, settings, timeOfDay);
    this.upkeep = new HistoryUpkeep(folder, settings, warnings, () -> closed);
    this.trustedTime = timeOfDay.get();
    this.trustedAt = nanoTime.getAsLong();
  }

  /** The consumer must show each kind and subject of warning only once. */
  public static LiveHistory of(
      LiveProfile profile,
      HistorySettings settings,
      Supplier<Instant> timeOfDay,
      LongSupplier nanoTime,
      Consumer<ReportWarning> warnings) {
    LiveHistory history = new LiveHistory(profile, settings, timeOfDay, nanoTime, warnings);
    profile.beforeReset(history.intervals::beforeReset);
    profile.onReset(history.intervals::afterReset);
    return history;
  }

  public synchronized void start() {
    if (loop == null && !closed) {
      // The beans that know the name cannot be asked any more at shutdown.
      String unused = settings.release().get();
      loop =
          profile.startLoop(
              "hotpath-history",
              self -> {
                if (self.sleep(untilNextInterval())) {
                  endInterval();
                }
              });
    }
  }

  /** Intervals end at round times, so that those of all instances fall together. */
  private long untilNextInterval() {
    Duration interval = settings.interval();
    Instant now = timeOfDay.get();
    Instant end = Periods.startOf(now.plus(interval.dividedBy(10)), interval).plus(interval);
    return Duration.between(now, end).toNanos();
  }

  /** Writes the current interval, and then merges and deletes what is due. */
  public void endInterval() {
    synchronized (writing) {
      Intervals.Unwritten ended = profile.readers().inTurn(intervals::end);
      try {
        folder.write(ended.file(), ended.content());
        intervals.written();
      } catch (IOException failure) {
        warnOf(failure);
      }
      try {
        upkeep.run(ended.file(), trustedNow());
      } catch (IOException failure) {
        warnOf(failure);
      }
    }
  }

  private Instant trustedNow() {
    Instant now = timeOfDay.get();
    Duration passed = Duration.ofNanos(nanoTime.getAsLong() - trustedAt);
    Instant expected = trustedTime.plus(passed);
    if (now.isAfter(expected.plusSeconds(60)) && passed.compareTo(JUMP_BELIEVED_AFTER) < 0) {
      return expected;
    }
    trustedTime = now;
    trustedAt += passed.toNanos();
    return now;
  }

  private void warnOf(IOException failure) {
    String message =
        "The history in %s could not be written (%s). The application is not affected, and the figures wait in memory until writing works again. Check that the folder is writable and that its disk has room.";
    String path = folder.path().toString();
    warnings.accept(
        new ReportWarning(
            HistoryReader.WARNING_PREFIX + "not-written",
            path,
            message.formatted(path, HistoryFolder.reasonOf(failure))));
  }

  /**
   * Reads the folder and this instance's current interval. Call it within a turn of the readers.
   */
  public Snapshot read(Span span, ReadRequest scope) {
    Map<HistoryFile, StoredSnapshot> unwritten = intervals.peek(HistoryReader.sectionsFor(scope));
    return new HistoryReader(folder, unwritten, span, scope, timeOfDay.get()).read();
  }

  /** Writes the last interval, unless the application failed to start. */
  @Override
  public synchronized void close() {
    BackgroundLoop started = loop;
    boolean wasClosed = closed;
    closed = true;
    if (started == null || wasClosed) {
      return;
    }
    started.close();
    Thread last = new Thread(this::endInterval, "hotpath-history");
    last.setDaemon(true);
    last.start();
    // An interrupt that is meant for the application must not cost the interval.
    boolean interrupted = Thread.interrupted();
    try {
      last.join(LONGEST_LAST_WRITE.toMillis());
    } catch (InterruptedException again) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
