package dev.hotpath.internal.instrument.connection;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.bank.Partner;
import dev.hotpath.FindingRow;
import dev.hotpath.testing.Requests;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.Workers;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class H2BankTests extends BankContract {

  @Override
  String url() {
    return "jdbc:h2:mem:bank";
  }

  /** Samples need the real clock. The partner answers once enough of them have been taken. */
  @Test
  void remoteCallOverARawSocketIsFoundFromSamples() {
    try (TestApp sampled =
        start("jdbc:h2:mem:sampled", builder -> builder.with("profiling.sampling.budget=50%"))) {
      sampled
          .bean(Partner.class)
          .setWork(() -> Workers.until(() -> !remoteCalls(sampled).isEmpty()));

      sampled.get("/pay/socket");
      Requests.awaitRoute(sampled, "GET /pay/socket", 1);

      assertThat(remoteCalls(sampled))
          .singleElement()
          .satisfies(
              finding -> {
                assertThat(finding.subject()).isEqualTo("Teller.pay");
                assertThat(finding.location()).startsWith("com.example.bank.Bank.askOverSocket(");
                assertThat(finding.message()).contains("Socket", "stack samples");
              });
    }
  }

  private static List<FindingRow> remoteCalls(TestApp app) {
    return app.report().findings().stream()
        .filter(row -> row.kind().equals("remote-call-in-transaction"))
        .toList();
  }
}
