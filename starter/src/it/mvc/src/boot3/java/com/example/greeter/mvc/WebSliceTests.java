package com.example.greeter.mvc;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.greeter.Greeter;
import dev.hotpath.Profiler;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.autoconfigure.web.servlet.WebMvcTest;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.test.web.servlet.assertj.MockMvcTester;

@WebMvcTest
@Import(Greeter.class)
class WebSliceTests {

  @Test
  void beanThatInjectsTheProfilerRunsInASliceWithProfilingOff(
      @Autowired MockMvcTester mvc, @Autowired ApplicationContext context) {
    assertThat(mvc.get().uri("/greetings/Ada")).hasBodyTextEqualTo("Hello, Ada");
    assertThat(context.getBeanNamesForType(Profiler.class)).isEmpty();
  }
}
