package dev.hotpath.internal.report.finding;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hibernate.cfg.BatchSettings;
import org.hibernate.jpa.SpecHints;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds every text in the main sources to the rules for advice, wherever it is shown. */
class AdviceTests {

  private static final Pattern LITERAL = Pattern.compile("\"(?:[^\"\\\\\\n]++|\\\\.)*+\"");
  private static final Pattern PROPERTY =
      Pattern.compile("(?<![\\w.-])(?:spring|management|server|profiling)(?:\\.[a-z][a-z_-]*)+");

  private static final List<String> texts = new ArrayList<>();

  @BeforeAll
  static void readSources() throws IOException {
    for (String folder : List.of("src/main/java", "../cli/src/main/java")) {
      try (Stream<Path> files = Files.walk(Path.of(folder))) {
        for (Path file : files.filter(path -> path.toString().endsWith(".java")).toList()) {
          String joined =
              Files.readString(file)
                  .replaceAll("\"\\s*\\+\\s*\"", "")
                  .replaceAll("\"\\s*\\+\\s*(Risks\\.\\w+)", " $1\"");
          LITERAL.matcher(joined).results().map(MatchResult::group).forEach(texts::add);
        }
      }
    }
  }

  @Test
  void everyPropertyThatIsNamedExistsAndIsNotDeprecated() throws IOException {
    List<String> named =
        texts.stream()
            // A text without a space is a key in the code, which may be only a prefix.
            .filter(text -> text.contains(" ") || text.startsWith("\"spring.task."))
            .flatMap(text -> PROPERTY.matcher(text).results().map(MatchResult::group))
            .distinct()
            .toList();
    Set<String> known = knownProperties();

    assertThat(named).contains("spring.jpa.open-in-view", "spring.task.scheduling.pool.size");
    assertThat(named).filteredOn(name -> !known.contains(name)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "resource chain off, breaks WebJar links",
    "static-path-pattern, answer 404",
    "read-only transaction, silently drops",
    "open-in-view=false, Risks.NO_OPEN_IN_VIEW",
    "thymeleaf.cache=true, after a restart",
    "asynchronous appender, drops INFO",
    "UseZGC, stalls",
    "Add an index, slows writes"
  })
  void adviceSaysWhatItWouldBreak(String advice, String consequence) {
    assertThat(texts)
        .filteredOn(text -> text.contains(advice))
        .isNotEmpty()
        .allSatisfy(text -> assertThat(text).contains(consequence));
  }

  private static Set<String> knownProperties() throws IOException {
    Set<String> known = new HashSet<>();
    // Boot passes these on to Hibernate, and has no metadata for them.
    Stream.of(
            BatchSettings.STATEMENT_BATCH_SIZE,
            BatchSettings.ORDER_INSERTS,
            BatchSettings.ORDER_UPDATES,
            SpecHints.HINT_SPEC_QUERY_TIMEOUT)
        .forEach(setting -> known.add("spring.jpa.properties." + setting));
    // Spring Cloud is not on this module's classpath.
    known.add("spring.cloud.openfeign.httpclient.max-connections-per-route");
    known.add("spring.cloud.openfeign.client.config.default.read-timeout");
    ClassLoader loader = AdviceTests.class.getClassLoader();
    String name = "META-INF/spring-configuration-metadata.json";
    for (URL metadata : Collections.list(loader.getResources(name))) {
      try (InputStream in = metadata.openStream()) {
        for (JsonNode property : new ObjectMapper().readTree(in).path("properties")) {
          if (!property.has("deprecation")) {
            known.add(property.get("name").asText());
          }
        }
      }
    }
    return known;
  }
}
