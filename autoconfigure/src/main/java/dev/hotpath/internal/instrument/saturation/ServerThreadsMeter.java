package dev.hotpath.internal.instrument.saturation;

import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.saturation.ResourceMeter;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.saturation.SaturationSection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The requests that wait for one of the server's threads, and the roots that hold those. */
final class ServerThreadsMeter implements ResourceMeter {

  private static final int MOST_HOLDERS = 100;

  private final ServerPool pool;
  private final Recorder recorder;
  private final Set<String> holders = new HashSet<>();

  ServerThreadsMeter(ServerPool pool, Recorder recorder) {
    this.pool = pool;
    this.recorder = recorder;
    recorder.collector().onReset(removed -> forgetHolders());
  }

  @Override
  public Row.Builder measure(long elapsedNs) {
    ServerPool.Level level = pool.level().get();
    return ResourceMeter.ofPool(elapsedNs, level.limit(), level.inUse(), level.waiting())
        .put(SaturationSection.HOLDERS, level.waiting() > 0 ? holders(elapsedNs) : null);
  }

  private synchronized void forgetHolders() {
    holders.clear();
  }

  private synchronized List<Row> holders(long elapsedNs) {
    Map<String, Long> heldNs = new HashMap<>();
    for (CallStack stack : recorder.stacks()) {
      RootCall root = RootCall.of(stack);
      if (root != null && root.isOn(stack) && root.durationNs() < 0) {
        String name = root.operation().id();
        // Jobs and listeners are named after their annotations, and have threads of their own.
        if (!name.startsWith("@") && !root.runsOnce()) {
          if (holders.size() < MOST_HOLDERS) {
            holders.add(name);
          }
          heldNs.merge(holders.contains(name) ? name : Fields.OTHER, elapsedNs, Long::sum);
        }
      }
    }
    return heldNs.entrySet().stream()
        .map(
            held ->
                Row.builder()
                    .put(SaturationSection.ROOT, held.getKey())
                    .put(SaturationSection.BUSY, held.getValue())
                    .build())
        .toList();
  }
}
