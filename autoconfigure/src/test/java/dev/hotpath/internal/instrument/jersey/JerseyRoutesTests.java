package dev.hotpath.internal.instrument.jersey;

import static dev.hotpath.testing.Requests.awaitRoute;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hotpath.RouteRow;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import jakarta.ws.rs.ApplicationPath;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import java.net.http.HttpResponse;
import java.util.List;
import org.glassfish.jersey.server.ResourceConfig;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
public class JerseyRoutesTests {

  @ApplicationPath("/api")
  static class Api extends ResourceConfig {
    Api() {
      register(Books.class);
    }
  }

  @Path("/books/")
  public static class Books {
    @GET
    @Path("{id}")
    public String book(@PathParam("id") int id) {
      if (id == 0) {
        throw new IllegalStateException("There is no such book.");
      }
      return "book " + id;
    }

    @Path("{id}/reviews")
    public Reviews reviews() {
      return new Reviews();
    }
  }

  public static class Reviews {
    @GET
    public String all() {
      return "none";
    }
  }

  @ParameterizedTest
  @CsvSource({"'', /api", "/v2/*, /v2"})
  void requestsAreNamedByApplicationPathAndTemplates(String property, String base) {
    OffAndOn.of(
            () ->
                TestApp.mvc(Api.class)
                    .with(
                        "test.with=start-up,jersey", "spring.jersey.application-path=" + property))
        .whenOn(
            app -> {
              awaitRoute(app, "GET " + base + "/books/{id}", 3);
              awaitRoute(app, "GET " + base + "/books/{id}/reviews", 1);
              awaitRoute(app, "<unmatched>", 1);
              assertThat(app.report().routes())
                  .extracting(RouteRow::name, RouteRow::calls, RouteRow::errors)
                  .containsExactlyInAnyOrder(
                      tuple("<start-up>", 1L, 0L),
                      tuple("GET " + base + "/books/{id}", 3L, 1L),
                      tuple("GET " + base + "/books/{id}/reviews", 1L, 0L),
                      tuple("<unmatched>", 1L, 0L));
            })
        .assertSame(
            (app, seen) -> {
              for (String path :
                  List.of("/books/1", "/books/2", "/books/0", "/books/1/reviews", "/x")) {
                HttpResponse<String> response = app.get(base + path);
                seen.value(
                    path, response.statusCode() == 200 ? response.body() : response.statusCode());
              }
            });
  }
}
