package dev.hotpath.internal.instrument.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.OutgoingRow;
import dev.hotpath.Report;
import dev.hotpath.RouteRow;
import dev.hotpath.internal.instrument.http.BlockingClients;
import dev.hotpath.internal.instrument.http.HttpCalls;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.sql.MeasuredDataSources;
import dev.hotpath.internal.instrument.sql.SqlCalls;
import dev.hotpath.testing.TestProfiler;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.http.HttpMethod;
import org.springframework.http.client.observation.ClientRequestObservationContext;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.mock.http.client.MockClientHttpRequest;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;

@Tag("slow")
class BoundedGrowthTests {

  private final TestProfiler test = new TestProfiler();
  private final RepeatedCalls repeats = new RepeatedCalls(test.recorder, 10);
  private final RouteFilter filter =
      new RouteFilter(
          new Routes(new Roots(test.recorder, repeats, List.of())), new ActuatorRequests(List::of));
  private final BlockingClients clients = new BlockingClients(new HttpCalls(test.recorder));
  private final DataSource database =
      new MeasuredDataSources(new SqlCalls(test.recorder))
          .measured(new DriverManagerDataSource("jdbc:h2:mem:"), "database");

  @Test
  void hundredThousandDistinctUrlsAndStatementsLeaveRowsAndMemoryBounded() throws Exception {
    long early;
    try (Connection connection = database.getConnection()) {
      Statement statement = connection.createStatement();
      serve(statement, 0, 10_000);
      early = heapInUse();
      serve(statement, 10_000, 100_000);
    }

    // Keeping even one short text for each would take more.
    assertThat(heapInUse() - early).isLessThan(3_000_000);
    Report report = test.profiler.report();
    assertThat(report.routes()).extracting(RouteRow::calls).containsExactly(100_000L);
    assertThat(report.http()).hasSize(2001);
    assertThat(report.http().stream().mapToLong(OutgoingRow::calls).sum()).isEqualTo(100_000);
    assertThat(report.sql()).hasSize(2002);
    assertThat(report.sql().stream().mapToLong(OutgoingRow::calls).sum()).isEqualTo(100_001);
  }

  private void serve(Statement statement, int from, int to) throws Exception {
    MockHttpServletRequest request = new MockHttpServletRequest("GET", "/");
    MockHttpServletResponse response = new MockHttpServletResponse();
    for (int i = from; i < to; i++) {
      String name = "n" + i;
      request.setServletPath("/" + name);
      filter.doFilter(request, response, (in, out) -> callOut(statement, name));
    }
  }

  private void callOut(Statement statement, String name) throws IOException {
    URI uri = URI.create("http://shop.test/" + name);
    var call = new ClientRequestObservationContext(new MockClientHttpRequest(HttpMethod.GET, uri));
    clients.onStart(call);
    clients.onStop(call);
    try {
      statement.execute("select 1 as " + name);
    } catch (SQLException failure) {
      throw new IOException(failure);
    }
  }

  private static long heapInUse() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
