package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.read.History;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.report.section.CallsSection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * An operation's slowest calls in every window, and the slowest of each period, so that the slow
 * calls of start-up do not hide today's. Every list here has the slowest first. Its operation's
 * lock guards it.
 */
final class SlowCalls {

  private static final int SIZE = CallsSection.MOST_SLOWEST;

  private final History<List<EndedCall>> history = new History<>(SlowCalls::slowestOf);
  private final List<EndedCall> ofSlice = new ArrayList<>();

  void offer(EndedCall call) {
    insert(call, ofSlice);
  }

  /** A call that takes longer than this is worth offering. */
  long threshold() {
    return threshold(ofSlice);
  }

  /**
   * Every window ends now, so a window that holds a period also holds all later ones. A call is
   * therefore dropped once those have enough slower calls.
   */
  void seal(Slices slices) {
    history.seal(slices, ofSlice.isEmpty() ? null : List.copyOf(ofSlice));
    ofSlice.clear();
    List<EndedCall> fromHereOn = new ArrayList<>();
    history.replaceLatestFirst(
        calls -> {
          calls.forEach(call -> insert(call, fromHereOn));
          long least = threshold(fromHereOn);
          int needed = (int) calls.stream().filter(call -> call.duration() >= least).count();
          return needed == calls.size()
              ? calls
              : List.copyOf(calls.subList(0, Math.max(1, needed)));
        });
  }

  /** The slowest in the reading's span, followed by the slowest of each other period in it. */
  List<EndedCall> toList(Reading reading) {
    Set<EndedCall> calls = Collections.newSetFromMap(new IdentityHashMap<>());
    List<EndedCall> slowest = history.read(reading, ofSlice);
    if (slowest != null) {
      calls.addAll(slowest);
    }
    history.periods(reading).forEach(period -> calls.add(period.value().get(0)));
    ofSlice.stream().findFirst().ifPresent(calls::add);
    return calls.stream()
        .sorted(EndedCall.SLOWEST_FIRST.thenComparingLong(EndedCall::end))
        .toList();
  }

  private static void insert(EndedCall call, List<EndedCall> slowest) {
    int at = slowest.size();
    while (at > 0 && slowest.get(at - 1).duration() < call.duration()) {
      at--;
    }
    if (at < SIZE) {
      if (slowest.size() == SIZE) {
        slowest.remove(SIZE - 1);
      }
      slowest.add(at, call);
    }
  }

  private static long threshold(List<EndedCall> slowest) {
    return slowest.size() < SIZE ? -1 : slowest.get(SIZE - 1).duration();
  }

  private static List<EndedCall> slowestOf(List<EndedCall> left, List<EndedCall> right) {
    return Stream.concat(left.stream(), right.stream())
        .sorted(EndedCall.SLOWEST_FIRST)
        .limit(SIZE)
        .toList();
  }
}
