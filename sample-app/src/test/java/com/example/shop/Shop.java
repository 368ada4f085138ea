package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.DocumentContext;
import com.jayway.jsonpath.JsonPath;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The running shop, as a client sees it. */
record Shop(int port) {

  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  HttpResponse<String> get(String path) {
    return send("GET", path, "").join();
  }

  HttpResponse<String> checkout(String zone, String payment) {
    String basket =
        """
        {"customer": "ada", "items": {"1": 2}, "zone": "%s", "payment": "%s"}
        """;
    return send("POST", "/checkout", basket.formatted(zone, payment)).join();
  }

  CompletableFuture<HttpResponse<String>> send(String method, String path, String json) {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
            .timeout(Duration.ofSeconds(60))
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(json))
            .build();
    return HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofString());
  }

  DocumentContext report() {
    return json("/actuator/hotpath");
  }

  /** The details of the function with this name. */
  DocumentContext calls(String name) {
    List<String> ids = report().read("$.functions[?(@.name == '" + name + "')].id");
    assertThat(ids).as("ids of %s", name).hasSize(1);
    return json(
        "/actuator/hotpath/calls?id=" + URLEncoder.encode(ids.get(0), StandardCharsets.UTF_8));
  }

  void reset() {
    assertThat(send("DELETE", "/actuator/hotpath", "").join().statusCode()).isBetween(200, 204);
  }

  private DocumentContext json(String path) {
    HttpResponse<String> response = get(path);
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return JsonPath.parse(response.body());
  }
}
