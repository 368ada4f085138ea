package dev.hotpath.internal.present.metrics;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.database.ConnectionsSection;
import dev.hotpath.internal.report.database.TransactionsSection;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.ExecutorsSection;
import dev.hotpath.internal.report.section.FunctionsSection;
import dev.hotpath.internal.report.section.FuturesSection;
import dev.hotpath.internal.report.section.LocksSection;
import dev.hotpath.internal.report.section.QueuesSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.StreamsSection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Every metric. Users' dashboards depend on these names. */
final class MetricCatalog {

  static final Metric STUCK =
      new Metric(
          "hotpath.stuck.calls",
          Field.gauge("stuck", Kind.COUNT),
          "Outermost open calls in which something is stuck");

  static final Metric DEADLOCKS =
      new Metric("hotpath.deadlocks", Field.gauge("deadlocks", Kind.COUNT), "Deadlocks");

  static final Map<Section, List<Metric>> OF_ROWS =
      Map.ofEntries(
          Map.entry(
              Sections.FUNCTIONS,
              timed("function")
                  .add("self.time", Fields.SELF, "Time outside measured callees")
                  .add("cpu.time", FunctionsSection.CPU, "CPU time, callees included")
                  .add("allocated", FunctionsSection.ALLOCATED, "Allocation, callees included")
                  .add(
                      "process.cpu.time",
                      FunctionsSection.PROCESS_CPU,
                      "The process's CPU time while a stopwatch ran")
                  .add(
                      "partly.followed",
                      FunctionsSection.PARTLY_FOLLOWED,
                      "Calls whose CPU time and allocation lack some of their work")
                  .build()),
          Map.entry(
              Sections.ROUTES,
              timed("route")
                  .add("client.errors", RoutesSection.STATUS_4XX, "Responses with a 4xx status")
                  .add("server.errors", RoutesSection.STATUS_5XX, "Responses with a 5xx status")
                  .add("sql.calls", Sections.SQL.callsField(), "SQL statements that requests ran")
                  .add("http.calls", Sections.HTTP.callsField(), "HTTP calls that requests made")
                  .build()),
          Map.entry(
              Sections.SQL,
              timed("sql").add("rows", OutgoingSection.ROWS, "Rows read or changed").build()),
          Map.entry(
              Sections.TRANSACTIONS,
              timed("transaction")
                  .add("rollbacks", TransactionsSection.ROLLBACKS, "Transactions rolled back")
                  .add(
                      "sql.calls",
                      TransactionsSection.SQL_CALLS,
                      "SQL statements that transactions ran")
                  .build()),
          Map.entry(
              Sections.CONNECTIONS,
              new Group("connection")
                  .add("acquired", ConnectionsSection.ACQUIRED, "Connections given out")
                  .add("failed", ConnectionsSection.FAILED, "Requests for a connection that failed")
                  .add("active", ConnectionsSection.ACTIVE, "Connections held now")
                  .add("waiting", ConnectionsSection.WAITING, "Callers waiting now")
                  .add("wait", ConnectionsSection.WAIT, "Time that callers waited for a connection")
                  .add("hold", ConnectionsSection.HOLD, "Time that connections were held")
                  .add("idle.time", ConnectionsSection.IDLE, "Time held with no statement running")
                  .build()),
          Map.entry(Sections.HTTP, timed("http").build()),
          Map.entry(Sections.OUTGOING, timed("outgoing").build()),
          Map.entry(
              Sections.FUTURES,
              new Group("future")
                  .add("started", FuturesSection.STARTED, "Futures watched")
                  .add("failed", FuturesSection.FAILED, "Futures that failed")
                  .add("pending", FuturesSection.PENDING, "Futures not done yet")
                  .add("duration", TimingFields.DURATION, "Time until futures were done")
                  .build()),
          Map.entry(
              Sections.STREAMS,
              new Group("stream")
                  .add("items", StreamsSection.ITEMS, "Items emitted")
                  .add("failed", FuturesSection.FAILED, "Streams that failed")
                  .add("active", StreamsSection.ACTIVE, "Streams open now")
                  .add("first.item", StreamsSection.FIRST_ITEM, "Time until the first item")
                  .build()),
          Map.entry(
              Sections.QUEUES,
              new Group("queue")
                  .add("sent", QueuesSection.SENT, "Items put in")
                  .add("sent.bytes", QueuesSection.SENT_BYTES, "Size of the items put in")
                  .add("received", QueuesSection.RECEIVED, "Items taken out")
                  .add("rejected", QueuesSection.REJECTED, "Items refused")
                  .add("queued", QueuesSection.QUEUED, "Items waiting now")
                  .add("capacity", QueuesSection.CAPACITY, "Items that fit")
                  .add("delay", QueuesSection.DELAY, "Time that items spent in the queue")
                  .add("blocked", QueuesSection.BLOCKED, "Time that producers waited for room")
                  .build()),
          Map.entry(
              Sections.EXECUTORS,
              new Group("executor")
                  .add("submitted", ExecutorsSection.SUBMITTED, "Tasks offered")
                  .add("completed", ExecutorsSection.COMPLETED, "Tasks that ended normally")
                  .add("failed", ExecutorsSection.FAILED, "Tasks that threw")
                  .add("rejected", ExecutorsSection.REJECTED, "Tasks refused")
                  .add("active", ExecutorsSection.ACTIVE, "Tasks running now")
                  .add("queued", ExecutorsSection.QUEUED, "Tasks waiting now")
                  .add("wait", ExecutorsSection.WAIT, "Time that tasks waited to start")
                  .add("run", ExecutorsSection.RUN, "Time that tasks ran")
                  .build()),
          Map.entry(
              Sections.LOCKS,
              new Group("lock")
                  .add("acquired", LocksSection.ACQUIRED, "Times the lock was taken")
                  .add("contended", LocksSection.CONTENDED, "Attempts that found the lock taken")
                  .add("waiting", LocksSection.WAITING, "Threads waiting now")
                  .add("wait", LocksSection.WAIT, "Time that contended attempts waited")
                  .add("hold", LocksSection.HOLD, "Time that the lock was held")
                  .build()));

  private MetricCatalog() {}

  private static Group timed(String name) {
    return new Group(name)
        .add("duration", TimingFields.DURATION, "Duration of calls")
        .add("errors", Fields.ERRORS, "Calls that failed")
        .add("cancelled", Fields.CANCELLED, "Calls that were cancelled");
  }

  private static final class Group {
    private final String prefix;
    private final List<Metric> metrics = new ArrayList<>();

    Group(String name) {
      prefix = "hotpath." + name + ".";
    }

    Group add(String name, Field<?> field, String description) {
      metrics.add(new Metric(prefix + name, field, description));
      return this;
    }

    List<Metric> build() {
      return List.copyOf(metrics);
    }
  }
}
