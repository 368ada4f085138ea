package dev.hotpath.benchmark;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The ways in which a whole application is run. Each is compared with {@link #OFF}. */
enum Contender {
  OFF("Off", List.of()),
  HOTPATH("Hotpath", List.of()),

  /** The agent is at its cheapest when it exports nothing. */
  OPEN_TELEMETRY(
      "OpenTelemetry's agent",
      List.of(
          "-javaagent:" + System.getProperty("otel.agent"),
          "-Dotel.traces.exporter=none",
          "-Dotel.metrics.exporter=none",
          "-Dotel.logs.exporter=none")),
  FLIGHT_RECORDING(
      "A flight recording", List.of("-XX:StartFlightRecording:settings=profile,maxsize=100m"));

  /** Student's t at 95%, by the degrees of freedom from one on. */
  private static final double[] T = {12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26, 2.23};

  final String title;

  @SuppressWarnings("ImmutableEnumChecker") // The lists are unmodifiable.
  private final List<String> flags;

  Contender(String title, List<String> flags) {
    this.title = title;
    this.flags = flags;
  }

  ServerProcess start(Class<?> main) throws IOException {
    return new ServerProcess(main, flags, "profiling.enabled=" + (this == HOTPATH));
  }

  /** The mean of one value from each fresh JVM, with the range that holds it at 95% confidence. */
  static String meanOf(double[] values, String unit) {
    int count = values.length;
    double mean = Arrays.stream(values).average().orElseThrow();
    double squares = Arrays.stream(values).map(value -> (value - mean) * (value - mean)).sum();
    double error =
        count == 1
            ? Double.NaN
            : T[Math.min(count - 2, T.length - 1)] * Math.sqrt(squares / (count - 1) / count);
    return String.format(
        Locale.ROOT, "%+.1f%s (%+.1f to %+.1f)", mean, unit, mean - error, mean + error);
  }
}
