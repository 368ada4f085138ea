package dev.hotpath.internal.report.stack;

import java.util.Set;

/**
 * What a part of a root's time counts as. It is no enum, because an integration or a later
 * release's snapshot may bring one of its own.
 *
 * @param key its name in reports and snapshots
 */
public record Activity(String key) {
  public static final Activity APPLICATION = new Activity("application");
  public static final Activity SQL = new Activity("sql");
  public static final Activity CONNECTION_WAIT = new Activity("connection-wait");
  public static final Activity HTTP = new Activity("http");
  public static final Activity HTTP_POOL_WAIT = new Activity("http-pool-wait");
  public static final Activity REDIS = new Activity("redis");
  public static final Activity MONGODB = new Activity("mongodb");
  public static final Activity MESSAGING = new Activity("messaging");
  public static final Activity ORM = new Activity("orm");
  public static final Activity TEMPLATE = new Activity("template");
  public static final Activity SERIALIZATION = new Activity("serialization");
  public static final Activity SECURITY = new Activity("security");
  public static final Activity VALIDATION = new Activity("validation");
  public static final Activity LOGGING = new Activity("logging");
  public static final Activity LOCK_WAIT = new Activity("lock-wait");
  public static final Activity FUTURE_WAIT = new Activity("future-wait");
  public static final Activity CPU_WAIT = new Activity("cpu-wait");
  public static final Activity SLEEP = new Activity("sleep");
  public static final Activity NETWORK = new Activity("network");
  public static final Activity FILE = new Activity("file");
  public static final Activity GC = new Activity("gc");
  public static final Activity CLASS_LOADING = new Activity("class-loading");
  public static final Activity INSTRUMENTATION = new Activity("instrumentation");
  public static final Activity FRAMEWORK = new Activity("framework");
  public static final Activity UNKNOWN = new Activity("unknown");

  private static final Set<Activity> SERVICES = Set.of(HTTP, REDIS, MONGODB, MESSAGING);

  /** Whether it is a call to another service, other than the database. */
  public boolean isServiceCall() {
    return SERVICES.contains(this);
  }

  public boolean isDatabase() {
    return equals(SQL) || equals(CONNECTION_WAIT);
  }

  /** Whether it is a wait for a lock or for a result that another thread of this JVM holds up. */
  public boolean isWaitForThread() {
    return equals(LOCK_WAIT) || equals(FUTURE_WAIT);
  }

  /** Whether it is a wait for a thread, or for a connection that other threads have in use. */
  public boolean isQueueing() {
    return isWaitForThread() || equals(CONNECTION_WAIT) || equals(HTTP_POOL_WAIT);
  }

  @Override
  public String toString() {
    return key;
  }
}
