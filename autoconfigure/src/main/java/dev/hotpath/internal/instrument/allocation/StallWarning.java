package dev.hotpath.internal.instrument.allocation;

import com.sun.management.GarbageCollectionNotificationInfo;
import dev.hotpath.internal.record.read.Warnings;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import javax.management.ListenerNotFoundException;
import javax.management.Notification;
import javax.management.NotificationEmitter;
import javax.management.NotificationListener;
import javax.management.openmbean.CompositeData;

/**
 * Warns when ZGC stalls threads that allocate. Only the flight recorder can time those stalls, but
 * the JVM names them as the cause of a collection.
 */
public final class StallWarning implements AutoCloseable {

  private final List<NotificationEmitter> collectors = new ArrayList<>();
  private final NotificationListener listener;

  public StallWarning(Warnings warnings) {
    listener = (notification, handback) -> check(notification, warnings);
    for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
      if (collector.getName().matches("ZGC.*Cycles")
          && collector instanceof NotificationEmitter emitter) {
        emitter.addNotificationListener(listener, null, null);
        collectors.add(emitter);
      }
    }
  }

  @Override
  public void close() throws ListenerNotFoundException {
    for (NotificationEmitter collector : collectors) {
      collector.removeNotificationListener(listener);
    }
    collectors.clear();
  }

  private static void check(Notification notification, Warnings warnings) {
    if (notification.getUserData() instanceof CompositeData data
        && "Allocation Stall".equals(GarbageCollectionNotificationInfo.from(data).getGcCause())) {
      warnings.warn(
          "gc-stalls",
          "ZGC",
          "ZGC ran out of free memory and stalled the threads that allocate. That time is counted"
              + " as the time of their lines, which may be innocent. Set"
              + " profiling.allocation.sites=true to count it as gc, and to see what allocates.");
    }
  }
}
