package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Adds to each reported row of {@code routes} where its time goes. */
public final class RouteActivities {

  private RouteActivities() {}

  public static List<Row> addTo(List<Row> routes, Presentation presentation) {
    RootProfiles profiles = RootProfiles.of(presentation);
    return routes.stream().map(route -> addTo(route, profiles)).toList();
  }

  private static Row addTo(Row route, RootProfiles profiles) {
    RootProfile profile = profiles.byId().get(route.require(Fields.ID));
    if (profile == null) {
      return route;
    }
    List<RootProfile.ActivityTime> activities = profile.activities();
    String main =
        activities.stream()
            .limit(3)
            .filter(part -> part.ns() >= profile.totalNs() / 20 && part.ns() > 0)
            .map(
                part ->
                    part.activity() + " " + Math.round(100.0 * part.ns() / profile.totalNs()) + "%")
            .collect(Collectors.joining(", "));
    return route.toBuilder()
        .put(SampleNodes.SAMPLES, profile.samples())
        .put("limitedByBudget", profiles.isLimitedByBudget(profile) ? Boolean.TRUE : null)
        .put(
            RoutesSection.MAIN_ACTIVITIES,
            main.isEmpty() || main.equals("unknown 100%") ? null : main)
        .put("activities", toRows(activities, profile.totalNs()))
        .put(
            "slowActivities",
            profile.tail().calls() == 0
                ? null
                : toRows(profile.slowActivities(), profile.tail().nanos()))
        .build();
  }

  private static List<Row> toRows(List<RootProfile.ActivityTime> activities, long wholeNs) {
    List<Row> rows = new ArrayList<>(activities.size());
    for (RootProfile.ActivityTime part : activities) {
      boolean mixed = part.timedNs() > 0 && part.timedNs() < part.ns();
      rows.add(
          Row.builder()
              .put(RoutesSection.ACTIVITY, part.activity().key())
              .put(RoutesSection.NANOS, part.ns())
              .put("percent", 100.0 * part.ns() / wholeNs)
              .put("sampled", part.timedNs() < part.ns() - part.timedNs())
              .put("timedNs", mixed ? part.timedNs() : null)
              .build());
    }
    return rows;
  }
}
