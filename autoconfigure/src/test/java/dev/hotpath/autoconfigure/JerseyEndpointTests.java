package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.testing.ChildJvm;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;

/** Actuator uses Jersey only where Spring MVC is missing, so this needs a JVM of its own. */
@EnabledIf(ChildJvm.ONCE_IN_CI)
@Tag("slow")
class JerseyEndpointTests {

  @Test
  void readersThatComeTogetherGetAReportOrARefusal(@TempDir Path folder) throws IOException {
    String classPath = ChildJvm.classPathWithout("spring-webmvc");
    try (ChildJvm application = new ChildJvm(getClass(), folder, "-cp", classPath)) {
      assertThat(application.awaitLine("Passed with ")).contains("jerseyServletRegistration");
    }
  }

  public static void main(String[] args) {
    try (TestApp app =
        TestApp.mvc()
            .with("test.with=jersey")
            .with("management.server.port=0", "management.server.address=127.0.0.1")
            .start()) {
      String port = app.context().getEnvironment().getProperty("local.management.port");
      BusyEndpoint.assertReadersGetAReportOrARefusal(
          app, URI.create("http://127.0.0.1:" + port + "/actuator"));
    }
    try (TestApp app = TestApp.mvc().with("test.with=jersey").start()) {
      BusyEndpoint.assertReadersGetAReportOrARefusal(app, app.uri("/actuator"));
      System.out.println("Passed with " + String.join(" ", app.context().getBeanDefinitionNames()));
    }
  }
}
