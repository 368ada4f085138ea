package dev.hotpath.internal.present.delivery;

import dev.hotpath.internal.report.live.BusyException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Limits the reports that wait for their HTTP clients. A slow client may take as long as it likes,
 * until another needs its room.
 */
public final class Downloads {

  static final int MOST_AT_ONCE = 16;
  private static final long MOST_BYTES = 16 * 1024 * 1024;

  /** A download that is younger is never cut off. */
  static final Duration PATIENCE = Duration.ofSeconds(30);

  private final LongSupplier nanoTime;
  private final long mostBytes;

  /** The oldest first. They are weak, because a server never opens the body of some responses. */
  private final List<WeakReference<Download>> running = new ArrayList<>();

  public Downloads() {
    this(System::nanoTime, MOST_BYTES);
  }

  Downloads(LongSupplier nanoTime, long mostBytes) {
    this.mostBytes = mostBytes;
    this.nanoTime = nanoTime;
  }

  /**
   * A report of one chunk is not counted, because it is no larger than the server's own buffers.
   *
   * @throws BusyException if the downloads that are running leave no room
   */
  public synchronized Download start(CompressedReport report) {
    Download download = new Download(report, nanoTime.getAsLong());
    if (report.length() > CompressedReport.CHUNK_BYTES) {
      makeRoomFor(report, download.startedAt);
      running.add(new WeakReference<>(download));
    }
    return download;
  }

  private void makeRoomFor(CompressedReport report, long now) {
    while (true) {
      running.removeIf(reference -> !isRunning(reference.get()));
      List<Download> others =
          running.stream().map(WeakReference::get).filter(Objects::nonNull).toList();
      if (others.isEmpty() || (others.size() < MOST_AT_ONCE && fits(report, others))) {
        return;
      }
      Download oldest = others.get(0);
      if (now - oldest.startedAt < PATIENCE.toNanos()) {
        throw new BusyException("Other clients are still downloading large reports.");
      }
      oldest.report = null;
    }
  }

  private static boolean isRunning(@Nullable Download download) {
    return download != null && download.report != null && !download.ended;
  }

  private boolean fits(CompressedReport report, List<Download> others) {
    return Stream.concat(Stream.of(report), others.stream().map(other -> other.report))
            .filter(Objects::nonNull)
            .distinct()
            .mapToLong(CompressedReport::heldBytes)
            .sum()
        <= mostBytes;
  }

  /** One client's hold on a report. Closing its stream ends it. */
  public static final class Download {

    private final long startedAt;
    private final long length;
    private volatile @Nullable CompressedReport report;
    private volatile boolean ended;

    private Download(CompressedReport report, long startedAt) {
      this.report = report;
      this.length = report.length();
      this.startedAt = startedAt;
    }

    public long length() {
      return length;
    }

    /** Once the download is cut off, the stream fails, so that no part passes for the whole. */
    public InputStream open() {
      return new ChunkStream(this::chunk) {
        @Override
        public void close() {
          ended = true;
        }
      };
    }

    private byte[] chunk(int index) throws IOException {
      CompressedReport held = report;
      if (held == null) {
        throw new IOException("Hotpath cut off a slow download, to make room for another reader.");
      }
      return held.chunk(index);
    }
  }
}
