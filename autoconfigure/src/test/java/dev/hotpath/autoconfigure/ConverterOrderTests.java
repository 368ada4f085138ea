package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.JsonPath;
import dev.hotpath.Profiler;
import dev.hotpath.testing.TestApp;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;

class ConverterOrderTests {

  @Test
  void answerStaysJsonWhenTheApplicationPutsJacksonFirst() {
    try (TestApp app = TestApp.mvc().start()) {
      List<HttpMessageConverter<?>> converters =
          app.bean(RequestMappingHandlerAdapter.class).getMessageConverters();
      converters.sort(
          Comparator.comparing(converter -> !converter.getClass().getName().contains("Jackson")));
      app.bean(Profiler.class).record("größe \"1\"", Duration.ofNanos(1));

      String body = app.get("/actuator/hotpath").body();

      assertThat(converters.get(0).getClass().getName()).contains("Jackson");
      assertThat(JsonPath.<String>read(body, "$.functions[0].name")).isEqualTo("größe \"1\"");
    }
  }
}
