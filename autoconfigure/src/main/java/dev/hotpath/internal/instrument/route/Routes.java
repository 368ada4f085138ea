package dev.hotpath.internal.instrument.route;

import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Operation;
import dev.hotpath.internal.record.Operations;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.RoutesSection;
import dev.hotpath.internal.report.Sections;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The rows of the {@code routes} section, and where requests begin. */
public final class Routes {

  /** A client can send any word as its method, and must not be able to use up the names. */
  private static final Set<String> METHODS =
      Set.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "QUERY");

  final Recorder recorder;
  final RepeatedCalls repeats;
  final boolean withSql;
  final boolean withHttp;
  final List<Field<Long>> counters;

  /** Stands for a request whose handler is not known yet. It never gets a sample. */
  final Operation undecided;

  final Operation unmatched;
  private final Operations rows;

  /** The flags say which outgoing calls are measured; the figures of the others stay absent. */
  public Routes(Recorder recorder, RepeatedCalls repeats, boolean withSql, boolean withHttp) {
    this.recorder = recorder;
    this.repeats = repeats;
    this.withSql = withSql;
    this.withHttp = withHttp;
    List<Field<Long>> fields =
        new ArrayList<>(List.of(RoutesSection.STATUS_4XX, RoutesSection.STATUS_5XX));
    if (withSql) {
      fields.addAll(List.of(RoutesSection.SQL_CALLS, RoutesSection.SQL_NS));
    }
    if (withHttp) {
      fields.addAll(List.of(RoutesSection.HTTP_CALLS, RoutesSection.HTTP_NS));
    }
    this.counters = List.copyOf(fields);
    this.rows = recorder.addSection(Sections.ROUTES, counters);
    this.undecided = declared("<filters>");
    this.unmatched = declared("<unmatched>");
  }

  /** Opens a request on this thread's stack. Null while paused. */
  @Nullable ServedRequest enter() {
    return served(recorder.enterRoot(undecided), true);
  }

  /** Opens a request that is on no stack. Null while paused. */
  @Nullable ServedRequest begin() {
    return served(recorder.begin(undecided, null), false);
  }

  Operation route(String method, Object template) {
    String path = template.toString();
    return rows.named(
        (METHODS.contains(method) ? method : "OTHER") + " " + (path.isEmpty() ? "/" : path));
  }

  Operation declared(String id) {
    return rows.declared(id, false, null);
  }

  private @Nullable ServedRequest served(@Nullable Frame frame, boolean onStack) {
    return frame == null ? null : new ServedRequest(this, frame, onStack);
  }
}
