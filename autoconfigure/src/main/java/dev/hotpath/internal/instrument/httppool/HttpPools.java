package dev.hotpath.internal.instrument.httppool;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.report.saturation.LimitedResource;
import java.net.URI;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Gives {@code saturation} a row for each HTTP library and host that calls have gone to. */
public final class HttpPools {

  private static final int MOST_HOSTS = 50;

  private final Recorder recorder;
  private final PoolFinder finder = new PoolFinder();
  private final Map<String, HttpPoolMeter> meters = new ConcurrentHashMap<>();

  public HttpPools(Recorder recorder) {
    this.recorder = recorder;
  }

  /**
   * Watches a call that has just begun. It never throws.
   *
   * @param sender the request, or whatever else delegates to the library's client
   */
  public void watch(OutgoingCall call, Object sender, URI uri) {
    try (OwnWork own = recorder.ownAllocation()) {
      ClientPool pool = finder.poolOf(sender);
      if (pool != null) {
        Destination destination = Destination.of(uri);
        HttpPoolMeter meter = meterOf(pool.library().poolName(destination.authority()));
        if (meter != null) {
          meter.add(call, pool, destination);
        }
      }
    } catch (Throwable fault) {
      recorder.warnings().fault = fault;
    }
  }

  private @Nullable HttpPoolMeter meterOf(String name) {
    HttpPoolMeter known = meters.get(name);
    if (known != null) {
      return known;
    }
    if (meters.size() >= MOST_HOSTS) {
      recorder
          .warnings()
          .warn(
              "saturation-limit",
              "http",
              "Waits for an HTTP client's pool are measured only for the first "
                  + MOST_HOSTS
                  + " hosts.");
      return null;
    }
    HttpPoolMeter meter = meters.computeIfAbsent(name, absent -> new HttpPoolMeter());
    recorder.saturation().watch(LimitedResource.HTTP_POOL, name, meter);
    return meter;
  }
}
