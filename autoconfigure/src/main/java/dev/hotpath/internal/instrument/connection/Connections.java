package dev.hotpath.internal.instrument.connection;

import dev.hotpath.internal.instrument.flow.FlowRows;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.saturation.Saturation;
import dev.hotpath.internal.report.saturation.LimitedResource;
import dev.hotpath.internal.report.section.Sections;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The rows of the {@code connections} section. */
public final class Connections {

  private final FlowRows<ConnectionSource> rows;
  private final Saturation saturation;

  /** The supplier gives the application's line that the current thread is running. */
  public Connections(Recorder recorder, Supplier<@Nullable String> lines) {
    this.saturation = recorder.saturation();
    this.rows =
        FlowRows.register(
            recorder, Sections.CONNECTIONS, id -> new ConnectionSource(recorder, id, lines));
  }

  /** The row of the data source or connection factory with this name. */
  public ConnectionSource source(String name) {
    ConnectionSource source = rows.acquire(name);
    saturation.watch(LimitedResource.DATABASE_POOL, source.id(), source::measure);
    return source;
  }
}
