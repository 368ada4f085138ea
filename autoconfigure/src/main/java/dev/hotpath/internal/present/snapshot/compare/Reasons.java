package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.sampling.CallPath;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.TreeSection;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says which statements, calls and methods make up the change of one root. */
final class Reasons {

  /** A smaller part of the change is not listed. */
  private static final double LEAST_SHARE = 0.1;

  private static final int MOST = 5;
  private static final int MOST_FRAMES = 4;

  /** A count must move by this much for each call of the root, beside the threshold. */
  private static final double LEAST_CALLS = 0.2;

  /** One side of the comparison. */
  record Side(ComparedRun run, Section section, String id, long calls) {

    List<CallPath> paths() {
      RootProfile profile = run.roots().get(id);
      return profile == null ? List.of() : profile.paths();
    }
  }

  private record Callee(Section section, String id) {}

  private final Side slow;
  private final Side fast;
  private final boolean gotSlower;
  private final double leastNs;
  private final Thresholds rules;
  private final List<Reason> found = new ArrayList<>();

  private Reasons(Side before, Side after, double addedNs, Thresholds rules) {
    this.gotSlower = addedNs > 0;
    this.leastNs = LEAST_SHARE * Math.abs(addedNs);
    this.slow = gotSlower ? after : before;
    this.fast = gotSlower ? before : after;

    this.rules = rules;
  }

  /** The largest first. A measured method includes its callees, so reasons may overlap. */
  static List<Reason> of(Side before, Side after, double addedNs, Thresholds rules) {
    Reasons reasons = new Reasons(before, after, addedNs, rules);
    reasons.addTimed();
    reasons.addSampled();
    return reasons.found.stream()
        .filter(
            reason ->
                reason.addedNs() / addedNs
                    >= (reason.section() != null && reason.isOtherCode()
                        ? LEAST_SHARE / 5
                        : LEAST_SHARE))
        .sorted(
            Comparator.comparingDouble((Reason reason) -> -reason.addedNs() / addedNs)
                .thenComparing(Reason::subject))
        .limit(MOST)
        .toList();
  }

  private void add(
      @Nullable Section section,
      String subject,
      List<String> callPath,
      Reason.Share onSlow,
      Reason.Share onFast,
      boolean isOtherCode) {
    found.add(
        new Reason(
            section,
            subject,
            callPath,
            gotSlower ? onFast : onSlow,
            gotSlower ? onSlow : onFast,
            isOtherCode));
  }

  private void addTimed() {
    Map<Callee, Reason.Share> onFast = calleesOf(fast);
    calleesOf(slow)
        .forEach(
            (callee, total) -> {
              Reason.Share otherTotal = onFast.getOrDefault(callee, Reason.Share.NONE);
              Reason.Share more = total.per(slow.calls);
              Reason.Share less = otherTotal.per(fast.calls);
              boolean moreCalls =
                  more.calls() - less.calls()
                          >= Math.max(LEAST_CALLS, less.calls() * rules.thresholdPercent() / 100)
                      && rules
                              .significance()
                              .ofRates(
                                  otherTotal.calls(),
                                  (double) fast.calls,
                                  total.calls(),
                                  (double) slow.calls)
                          < Changes.FALSE_ALARMS;
              add(
                  callee.section,
                  slow.run.nameOf(callee.id),
                  lineOf(callee),
                  more,
                  less,
                  moreCalls);
            });
  }

  /** The tree has a limit, so statements and remote calls are taken from their own rows. */
  private static Map<Callee, Reason.Share> calleesOf(Side side) {
    Map<Callee, Reason.Share> callees = new HashMap<>();
    for (Row root : side.run.stored(Sections.TREE)) {
      if (root.require(Fields.ID).equals(side.id)
          && side.section.name().equals(root.get(Fields.SECTION))) {
        root.get(TreeSection.CHILDREN, List.of()).forEach(child -> addNode(child, callees));
      }
    }
    for (Section section : Sections.TIMED) {
      for (Row row :
          section instanceof OutgoingSection ? side.run.stored(section) : List.<Row>of()) {
        for (Row link : row.get(Fields.CALLERS, List.of())) {
          if (side.section == Sections.ROUTES
              && link.require(Fields.ID).equals(side.id)
              && side.section.name().equals(link.get(Fields.SECTION))) {
            callees.put(
                new Callee(section, row.require(Fields.ID)),
                new Reason.Share(
                    ComparedRun.amount(link, Fields.CALLS),
                    ComparedRun.amount(link, Fields.TOTAL)));
          }
        }
      }
    }
    return callees;
  }

  /** Returns the node's total time. */
  private static double addNode(Row node, Map<Callee, Reason.Share> callees) {
    double totalNs = ComparedRun.amount(node, Fields.SELF);
    for (Row child : node.get(TreeSection.CHILDREN, List.of())) {
      totalNs += addNode(child, callees);
    }
    Section section = Sections.named(node.get(Fields.SECTION, "")).orElse(null);
    if (section != null && !section.equals(Sections.TRANSACTIONS)) {
      callees.merge(
          new Callee(section, node.require(Fields.ID)),
          new Reason.Share(ComparedRun.amount(node, Fields.CALLS), totalNs),
          Reason.Share::plus);
    }
    return totalNs;
  }

  private List<String> lineOf(Callee callee) {
    Row row = slow.run.outgoing(callee.id);
    return slow.paths().stream()
        .filter(path -> path.target().equals(callee.id) && !framesOf(path).isEmpty())
        .max(Comparator.comparingDouble(CallPath::ns))
        .map(path -> locations(framesOf(path)))
        .orElseGet(
            () ->
                Stream.ofNullable(row == null ? null : row.get(OutgoingSection.LOCATION)).toList());
  }

  /** Lines move between releases, so frames are matched by their methods. */
  private void addSampled() {
    Set<String> seen = new HashSet<>();
    fast.paths().forEach(path -> framesOf(path).forEach(frame -> seen.add(frame.method())));
    Map<String, List<CallPath>> unseen = new HashMap<>();
    List<CallPath> known = new ArrayList<>();
    for (CallPath path : sampled(slow)) {
      framesOf(path).stream()
          .map(CodeFrame::method)
          .filter(method -> !seen.contains(method))
          .reduce((inner, outer) -> outer)
          .ifPresentOrElse(
              outermost -> unseen.computeIfAbsent(outermost, first -> new ArrayList<>()).add(path),
              () -> known.add(path));
    }
    unseen.forEach(
        (method, paths) -> {
          if (samplesOf(paths) >= RootProfile.LEAST_SAMPLES && shareOf(paths).ns() >= leastNs) {
            addUnseen(method, paths);
          } else {
            known.addAll(paths);
          }
        });
    addGrown(known, new ArrayList<>(sampled(fast)));
  }

  /** Names the innermost method that still holds most of the growth, and then looks at the rest. */
  private void addGrown(List<CallPath> onSlow, List<CallPath> onFast) {
    for (int round = 0; round < MOST && !onSlow.isEmpty(); round++) {
      Map<String, Double> more = inclusiveNs(onSlow, slow.calls);
      Map<String, Double> less = inclusiveNs(onFast, fast.calls);
      ToDoubleFunction<String> growth = m -> more.getOrDefault(m, 0.0) - less.getOrDefault(m, 0.0);
      double most = more.keySet().stream().mapToDouble(growth).max().orElse(0);
      if (most < leastNs) {
        return;
      }
      String method =
          more.keySet().stream()
              .filter(each -> growth.applyAsDouble(each) >= 0.7 * most)
              .min(
                  Comparator.<String>comparingDouble(each -> -depthOf(each, onSlow))
                      .thenComparing(each -> each))
              .orElseThrow();
      List<CallPath> paths = through(method, onSlow);
      if (samplesOf(paths) >= RootProfile.LEAST_SAMPLES) {
        List<CodeFrame> frames = framesOf(heaviest(paths));
        int at = frames.isEmpty() ? 0 : methodsOf(heaviest(paths)).indexOf(method);
        Reason.Share other = new Reason.Share(0, less.getOrDefault(method, 0.0));
        add(
            null,
            method,
            locations(frames.subList(at, frames.size())),
            shareOf(paths),
            other,
            false);
      }
      onSlow.removeIf(path -> methodsOf(path).contains(method));
      onFast.removeIf(path -> methodsOf(path).contains(method));
    }
  }

  private static Map<String, Double> inclusiveNs(List<CallPath> paths, long calls) {
    Map<String, Double> byMethod = new HashMap<>();
    for (CallPath path : paths) {
      Set.copyOf(methodsOf(path))
          .forEach(m -> byMethod.merge(m, path.ns() / (double) calls, Double::sum));
    }
    return byMethod;
  }

  private static int depthOf(String method, List<CallPath> paths) {
    List<String> methods = methodsOf(heaviest(through(method, paths)));
    return methods.size() - methods.lastIndexOf(method);
  }

  private static List<CallPath> through(String method, List<CallPath> paths) {
    return paths.stream().filter(path -> methodsOf(path).contains(method)).toList();
  }

  private void addUnseen(String outermost, List<CallPath> paths) {

    Reason.Share share = shareOf(paths);
    List<CodeFrame> frames = framesOf(heaviest(paths));
    // It must have taken so long that the other side's samples, or its whole time, would show it.
    RootProfile other = fast.run.roots().get(fast.id);
    double otherNs =
        other == null ? Double.POSITIVE_INFINITY : other.untimedNs() / (double) fast.calls;
    long otherSamples = samplesOf(sampled(fast));
    boolean isSure =
        share.ns() > otherNs
            || (double) otherSamples * share.ns() / otherNs >= RootProfile.LEAST_SAMPLES;
    int named = frames.stream().map(CodeFrame::method).toList().lastIndexOf(outermost);
    // Without samples on the other side, every method is unseen, so the one at work is named.
    while (otherSamples == 0 && named > 0 && holdsMostOf(frames.get(named - 1), paths)) {
      named--;
    }
    add(
        null,
        frames.get(named).method(),
        locations(frames.subList(named, frames.size())),
        share,
        Reason.Share.NONE,
        isSure);
  }

  private static boolean holdsMostOf(CodeFrame frame, List<CallPath> paths) {
    return nanosOf(through(frame.method(), paths)) >= 0.8 * nanosOf(paths);
  }

  private static List<CallPath> sampled(Side side) {
    return side.paths().stream().filter(path -> !path.isTimed() && !path.isWarmUp()).toList();
  }

  private static List<CodeFrame> framesOf(CallPath path) {
    return path.frames().stream().filter(CodeFrame::isApplication).toList();
  }

  /** The application's methods from the inside outwards, or else the library's. */
  private static List<String> methodsOf(CallPath path) {
    List<String> own = framesOf(path).stream().map(CodeFrame::method).toList();
    return own.isEmpty() && !path.summary().call().isEmpty() ? List.of(path.summary().call()) : own;
  }

  private static List<String> locations(List<CodeFrame> frames) {
    return frames.stream().limit(MOST_FRAMES).map(CodeFrame::location).toList();
  }

  private static CallPath heaviest(List<CallPath> paths) {
    return Collections.max(paths, Comparator.comparingDouble(CallPath::ns));
  }

  private Reason.Share shareOf(List<CallPath> paths) {
    return new Reason.Share(0, nanosOf(paths)).per(slow.calls);
  }

  private static double nanosOf(List<CallPath> paths) {
    return paths.stream().mapToDouble(CallPath::ns).sum();
  }

  private static long samplesOf(List<CallPath> paths) {
    return paths.stream().mapToLong(CallPath::samples).sum();
  }
}
