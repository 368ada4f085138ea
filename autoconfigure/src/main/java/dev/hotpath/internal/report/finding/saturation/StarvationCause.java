package dev.hotpath.internal.report.finding.saturation;

import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.saturation.SaturationSection;
import org.jspecify.annotations.Nullable;

/** Why threads had no processor. */
enum StarvationCause {
  CONTAINER_LIMIT(
      "container limit",
      " The container used up its CPU limit, and was stopped until its next period.",
      "Raise the container's CPU limit, which is resources.limits.cpu in Kubernetes and --cpus in"
          + " Docker, or run more instances. A higher limit leaves less for the other containers"
          + " on the machine, and the JVM sizes its thread pools by it. More threads would only"
          + " use up the limit sooner."),
  OTHER_PROCESSES(
      "other processes",
      " Other processes on the machine used most of the processors' time.",
      "Find those processes with top, and move them or the application to another machine. In"
          + " Kubernetes, raise resources.requests.cpu, which can keep the pod from being"
          + " scheduled on a full node. Then measure again, before you change any code."),
  OWN_LOAD(
      "own load",
      " The application itself used most of the processors' time.",
      "Give the application more processors or run more instances, or make the code that computes"
          + " the most cheaper: the hotspots show it. More instances also open more database"
          + " connections. More threads would only wait longer."),
  UNKNOWN(
      "processor",
      "",
      "Check the container's CPU limit, and look with top at what else runs on the machine. Then"
          + " measure again, before you change any code.");

  final String subject;
  final String explanation;
  final String remedy;

  StarvationCause(String subject, String explanation, String remedy) {
    this.subject = subject;
    this.explanation = explanation;
    this.remedy = remedy;
  }

  /** The one with the most of the wait, if the causes of at least half of it are known. */
  static StarvationCause of(@Nullable Row processor) {
    if (processor == null) {
      return UNKNOWN;
    }
    double limit = (double) processor.get(SaturationSection.WAIT_FOR_LIMIT, 0L);
    double others = (double) processor.get(SaturationSection.WAIT_FOR_OTHERS, 0L);
    double own = (double) processor.get(SaturationSection.WAIT_FOR_OWN, 0L);
    if (2 * (limit + others + own) <= (double) processor.get(SaturationSection.WAIT, 0L)) {
      return UNKNOWN;
    }
    return limit >= Math.max(others, own)
        ? CONTAINER_LIMIT
        : others > own ? OTHER_PROCESSES : OWN_LOAD;
  }
}
