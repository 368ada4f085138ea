package com.example.checks;

import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.JsonPath;
import java.util.List;

/** Assertions on a report in JSON. */
final class Reports {

  private Reports() {}

  static void assertGreetings(String report, int calls) {
    for (String name : List.of("Greeter.greet", "strip", "join")) {
      assertCalls(report, "functions", name, calls);
    }
  }

  static void assertCalls(String report, String section, String name, int calls) {
    assertThat(report).as("the report").isNotEmpty();
    List<Integer> found =
        JsonPath.read(report, "$." + section + "[?(@.name == '" + name + "')].calls");
    assertThat(found).as("calls of %s in %s", name, report).containsExactly(calls);
  }
}
