package dev.hotpath;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.util.ClassUtils;

/** Holds the README and the manual to the product. */
class DocsTests {

  private static final Path README = Path.of("../README.md");
  private static final Path DOCS = Path.of("../docs");

  @Test
  void readmeExampleGivesItsTable(@TempDir Path folder) throws Exception {
    String readme = Files.readString(README);
    Path source = Files.writeString(folder.resolve("OrderService.java"), block(readme, "java"));
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, source.toString()))
        .isZero();

    ClassLoader before = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()}, before)) {
      ClassUtils.overrideThreadContextClassLoader(loader);
      Class<?> service = loader.loadClass("OrderService");
      try (TestApp app =
          TestApp.mvc(service)
              .with("profiling.enabled=false", "management.endpoints.web.exposure.include=")
              .with(block(readme, "properties").lines().toArray(String[]::new))
              .start()) {
        service.getMethod("place", String.class).invoke(app.bean(service), "lamp");

        String table = app.get(matches(readme, "curl '[^']*(/actuator[^']*)'").get(0)).body();
        assertThat(table).containsPattern("OrderService\\.place +1 ").contains("p99.9");
      }
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  @Test
  void readmeNamesThisBuildsStarter() throws IOException {
    String pom = Files.readString(Path.of("../starter/pom.xml"));

    assertThat(matches(block(Files.readString(README), "xml"), "(<\\w+>[^<\n]+</\\w+>)"))
        .hasSize(3)
        .allSatisfy(element -> assertThat(pom).contains(element));
  }

  @Test
  void everyPropertyIsDocumentedAndNoOther() throws IOException {
    JsonNode metadata =
        new ObjectMapper()
            .readTree(
                Path.of("target/classes/META-INF/spring-configuration-metadata.json").toFile());
    List<String> known = new ArrayList<>();
    metadata.get("properties").forEach(property -> known.add(property.get("name").asText()));
    known.removeIf(name -> !name.startsWith("profiling."));

    assertThat(matches(Files.readString(DOCS.resolve("properties.md")), "(?m)^\\| `([^`]+)`"))
        .map("profiling."::concat)
        .containsExactlyInAnyOrderElementsOf(known);
  }

  @Test
  void linksLeadToFilesAndHeadings() throws IOException {
    List<String> broken = new ArrayList<>();
    for (Path page : Stream.concat(Stream.of(README), pages().stream()).toList()) {
      for (String link : matches(Files.readString(page), "\\]\\((?!https?:)([^) ]+)\\)")) {
        String[] parts = link.split("#", -1);
        Path target = parts[0].isEmpty() ? page : page.resolveSibling(parts[0]);
        if (!Files.exists(target) || (parts.length > 1 && !anchors(target).contains(parts[1]))) {
          broken.add(page.getFileName() + ": " + link);
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  @Test
  void readmeListsEveryPage() throws IOException {
    assertThat(Files.readString(README))
        .contains(pages().stream().map(page -> "(docs/" + page.getFileName() + ")").toList());
  }

  private static List<Path> pages() throws IOException {
    try (Stream<Path> files = Files.list(DOCS)) {
      return files.filter(file -> file.toString().endsWith(".md")).toList();
    }
  }

  private static List<String> anchors(Path page) throws IOException {
    return matches(Files.readString(page), "(?m)^#+ (.*)").stream()
        .map(title -> title.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-'))
        .toList();
  }

  private static String block(String markdown, String language) {
    return matches(markdown, "(?s)```" + language + "\\R(.*?)```").get(0);
  }

  private static List<String> matches(String text, String regex) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }
}
