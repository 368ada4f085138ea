package dev.hotpath.internal.instrument.startup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.report.stack.ApplicationCode;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EarlyMethodsTests {

  private static final String CONDITION = "org.springframework.OnBean.getMatchOutcome";
  private static final String PARSER = "org.springframework.Parser.doProcessConfigurationClass";

  private final EarlyMethods methods = new EarlyMethods(new ApplicationCode(List.of("com.acme")));

  @Test
  void theApplicationsLineComesFirstAndThenTheInnermostStep() {
    EarlyStack own = stack(CONDITION, "com.acme.Secrets.read", PARSER);
    EarlyStack condition = stack("java.io.File.exists", CONDITION, PARSER);

    assertThat(methods.timesOf(List.of(own, own, own, condition, condition)))
        .isEqualTo(Map.of("Secrets.read(File.java:7)", 30L, "OnBean.getMatchOutcome", 20L));
  }

  @Test
  void neitherTheMainMethodNorASingleSampleGetsARow() {
    EarlyStack unknown = stack("java.io.File.exists");

    assertThat(methods.timesOf(List.of(unknown, unknown, stack(CONDITION)))).isEmpty();
  }

  @Test
  void aLongStartKeepsFewStacksAndAllOfItsTime() {
    EarlySamples samples = new EarlySamples();
    samples.close();
    long start = System.nanoTime();
    samples.add(List.of(), start);
    samples.drain();
    for (int i = 1; i <= 10_000; i++) {
      samples.add(List.of(), start + i);
    }

    List<EarlyStack> kept = samples.drain();
    assertThat(kept).hasSizeLessThan(EarlySamples.MOST_STACKS);
    assertThat(kept.stream().mapToLong(EarlyStack::nanos).sum()).isEqualTo(10_000);
  }

  private static EarlyStack stack(String... methods) {
    List<StackTraceElement> frames =
        Stream.concat(
                Stream.of(methods),
                Stream.of("org.springframework.boot.SpringApplication.run", "com.acme.Shop.main"))
            .map(
                name -> {
                  int dot = name.lastIndexOf('.');
                  return new StackTraceElement(
                      name.substring(0, dot), name.substring(dot + 1), "File.java", 7);
                })
            .toList();
    return new EarlyStack(frames, 0, 10);
  }
}
