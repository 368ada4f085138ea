package dev.hotpath.cli.source;

import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Snapshot;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Several sources that are read in parallel. Only a few answers are in memory at a time. */
public final class Fleet<S extends SnapshotSource> {

  /** The kind of warning for a source that a merged snapshot lacks. */
  public static final String MISSING = "source-missing";

  private static final int FILES_AT_ONCE = 2;
  private static final int URLS_AT_ONCE = 16;

  private static final Executor THREADS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "hotpath-source");
            thread.setDaemon(true);
            return thread;
          });

  /** A source that gave no answer; the reason begins with its name. */
  public record Missing(SnapshotSource source, String reason) {

    public static CommandException failureOf(List<Missing> missing) {
      return new CommandException(
          missing.stream().map(Missing::reason).collect(Collectors.joining(" ")));
    }

    ReportWarning toWarning() {
      return new ReportWarning(MISSING, source.name(), "Left out " + reason);
    }
  }

  /**
   * The sum of what the sources gave.
   *
   * @param snapshot null if none gave anything; its warnings name the missing ones
   */
  public record Merged(@Nullable Snapshot snapshot, List<Missing> missing) {}

  private final List<S> sources;

  public Fleet(List<S> sources) {
    this.sources = List.copyOf(sources);
  }

  public List<S> sources() {
    return sources;
  }

  /** Hands over the answers in the sources' order, on the calling thread. */
  public <T> List<Missing> ask(Function<S, T> question, BiConsumer<S, T> answered) {
    int atOnce =
        sources.stream().allMatch(Endpoint.class::isInstance) ? URLS_AT_ONCE : FILES_AT_ONCE;
    Queue<CompletableFuture<T>> open = new ArrayDeque<>();
    Iterator<S> unasked = sources.iterator();
    List<Missing> missing = new ArrayList<>();
    for (S source : sources) {
      while (open.size() < atOnce && unasked.hasNext()) {
        S next = unasked.next();
        open.add(CompletableFuture.supplyAsync(() -> question.apply(next), THREADS));
      }
      try {
        answered.accept(source, open.remove().join());
      } catch (CompletionException failed) {
        if (!(failed.getCause() instanceof CommandException failure)) {
          throw failed;
        }
        missing.add(new Missing(source, String.valueOf(failure.getMessage())));
      }
    }
    return missing;
  }

  public Merged merge(ReportRequest request, Function<S, Snapshot> reader) {
    SnapshotMerger merger = new SnapshotMerger();
    List<Missing> missing =
        ask(
            reader,
            (source, snapshot) ->
                merger.addSource(
                    source.name(), snapshot, source instanceof Endpoint, sources.size() > 1));
    missing.forEach(source -> merger.warn(source.toWarning()));
    request.warnOfPartialSources(merger);
    return new Merged(merger.isEmpty() ? null : merger.result(), missing);
  }
}
