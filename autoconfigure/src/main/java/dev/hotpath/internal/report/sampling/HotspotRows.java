package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of {@code hotspots}. */
public final class HotspotRows {
  private static final double LEAST_PERCENT = 1;

  private HotspotRows() {}

  public static List<Row> of(Presentation presentation) {
    List<Row> rows = new ArrayList<>();
    for (RootProfile root : RootProfile.allOf(presentation).values()) {
      for (Hotspot hotspot : root.hotspots()) {
        double percent = Math.min(100, 100 * hotspot.time().ns() / Math.max(1, root.totalNs()));
        long calls = Math.round(hotspot.time().calls());
        if (percent >= LEAST_PERCENT) {
          rows.add(
              Row.builder()
                  .put(Fields.NAME, hotspot.name())
                  .put(HotspotsSection.ROOT, root.name())
                  .put(RoutesSection.ACTIVITY, hotspot.activity().key())
                  .put(HotspotsSection.LOCATION, orNull(hotspot.location()))
                  .put("call", orNull(hotspot.call()))
                  .put("under", orNull(hotspot.under()))
                  .put("target", orNull(hotspot.target()))
                  .put(Fields.CALLS, calls == 0 ? null : calls)
                  .put(SampleNodes.SAMPLES, hotspot.time().samples())
                  .put(HotspotsSection.ESTIMATED, Math.round(hotspot.time().ns()))
                  .put(HotspotsSection.PERCENT, percent)
                  .build());
        }
      }
    }
    return rows;
  }

  private static @Nullable String orNull(String text) {
    return text.isEmpty() ? null : text;
  }
}
