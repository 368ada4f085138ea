package dev.hotpath.benchmark;

import com.example.cookbook.CookbookApplication;
import com.example.cookbook.CookbookVisitor;
import dev.hotpath.internal.instrument.sampling.StackSampler;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.sampling.CallPath;
import dev.hotpath.internal.report.sampling.Hotspot;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.StackClassifier;
import dev.hotpath.internal.report.stack.StackSummary;
import dev.hotpath.testing.TestApp;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Profiles an ordinary site with Hotpath and with async-profiler's wall-clock mode: {@code
 * -Djmh.main=AsyncProfilerComparison}. Both watch the same requests at the same time, and the same
 * rules read the stacks of both, so only their ways of sampling differ.
 */
public final class AsyncProfilerComparison {

  private AsyncProfilerComparison() {}

  /** One profiler's time in requests, divided in three ways. */
  private static final class Shares {
    final Map<String, Double> byActivity = new HashMap<>();
    final Map<String, Double> byCause = new HashMap<>();
    final Map<String, Double> byInnermostLine = new HashMap<>();

    void add(StackSummary summary, String innermost, double percent) {
      String cause = summary.location().isEmpty() ? summary.call() : summary.location();
      byActivity.merge(summary.activity().key(), percent, Double::sum);
      byCause.merge(
          cause.isEmpty() ? "<" + summary.activity() + ">" : nameOf(cause), percent, Double::sum);
      byInnermostLine.merge(innermost, percent, Double::sum);
    }
  }

  public static void main(String[] arguments) throws Exception {
    try (TestApp app =
        TestApp.mvc(CookbookApplication.class, AsyncProfilerRecording.class)
            .with(CookbookApplication.properties())
            .with("profiling.packages=" + CookbookApplication.class.getPackageName())
            .start()) {
      Recorder recorder = app.bean(Recorder.class);
      StackSampler sampler = app.bean(StackSampler.class);
      AsyncProfilerRecording peer = app.bean(AsyncProfilerRecording.class);
      CookbookVisitor visitor = new CookbookVisitor(app.uri("/"));

      SamplerRuns.warmUp(recorder, visitor::visit);
      peer.start();
      recorder.collector().reset();
      long usedBefore = sampler.usedNs();
      double elapsed = SamplerRuns.repeat(SamplerRuns.MEASURED, visitor::visit);
      long usedNs = sampler.usedNs() - usedBefore;
      Collection<RootProfile> profiles = SamplerRuns.profiles(recorder);
      AsyncProfilerRecording.Result recorded = peer.stop(recorder.applicationCode());

      long stacks = SamplerRuns.stacks(profiles);
      System.out.printf(
          Locale.ROOT,
          """
          Java %d, %,d requests, %.0f frames in a stack on average
          Hotpath:        %,d stacks and %,d paths of timed calls in %.2f%% of the time; \
          all of that is %,d us for each stack
          async-profiler: %,d stacks; by its own count, walking one takes %,d us, \
          without its signal and its timer's thread
          """,
          Runtime.version().feature(),
          profiles.stream().mapToLong(RootProfile::calls).sum(),
          recorded.stacks().stream().mapToInt(List::size).average().orElse(0),
          stacks,
          profiles.stream().mapToLong(RootProfile::samples).sum() - stacks,
          100 * usedNs / elapsed,
          usedNs / Math.max(1, stacks) / 1000,
          recorded.stacks().size(),
          recorded.walkNs() / 1000);
      Shares ours = sharesOf(profiles);
      Shares theirs = sharesOf(recorded.stacks());
      print("Activity", ours.byActivity, theirs.byActivity);
      print("The application's line, or else the library's call", ours.byCause, theirs.byCause);
      print("The innermost line", ours.byInnermostLine, theirs.byInnermostLine);
    }
  }

  private static Shares sharesOf(Collection<RootProfile> profiles) {
    double totalNs = profiles.stream().mapToDouble(RootProfile::totalNs).sum();
    Shares shares = new Shares();
    for (RootProfile root : profiles) {
      for (CallPath path : root.paths()) {
        String innermost =
            path.isTimed() || path.frames().isEmpty()
                ? "<" + path.activity() + ", not sampled>"
                : nameOf(path.frames().get(0).location());
        shares.add(path.summary(), innermost, 100 * path.ns() / totalNs);
      }
    }
    return shares;
  }

  private static Shares sharesOf(List<List<CodeFrame>> stacks) {
    Shares shares = new Shares();
    for (List<CodeFrame> stack : stacks) {
      StackSummary summary = StackClassifier.classify(stack, false, frame -> false);
      shares.add(summary, nameOf(stack.get(0).location()), 100.0 / stacks.size());
    }
    return shares;
  }

  /** A recording of async-profiler's has lines, but no names of files. */
  private static String nameOf(String location) {
    return Hotspot.withoutPackage(location)
        .replaceFirst("\\(.*:([1-9]\\d*)\\)$", ":$1")
        .replaceFirst("\\(.*", "");
  }

  /** Prints the ten largest of each profiler, with their rank and share in both. */
  private static void print(String title, Map<String, Double> ours, Map<String, Double> theirs) {
    List<String> ourOrder = largestFirst(ours);
    List<String> theirOrder = largestFirst(theirs);
    System.out.printf("%n%14s %14s  %s%n", "Hotpath", "async-profiler", title);
    Stream.concat(ourOrder.stream().limit(10), theirOrder.stream().limit(10))
        .distinct()
        .forEach(
            name ->
                System.out.printf(
                    "%14s %14s  %s%n",
                    cell(name, ourOrder, ours), cell(name, theirOrder, theirs), name));
  }

  private static String cell(String name, List<String> order, Map<String, Double> shares) {
    return shares.containsKey(name)
        ? String.format(Locale.ROOT, "%d. %5.1f%%", order.indexOf(name) + 1, shares.get(name))
        : "-";
  }

  private static List<String> largestFirst(Map<String, Double> shares) {
    return shares.entrySet().stream()
        .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
        .map(Map.Entry::getKey)
        .toList();
  }
}
