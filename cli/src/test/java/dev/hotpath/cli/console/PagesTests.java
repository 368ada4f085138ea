package dev.hotpath.cli.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class PagesTests {

  private static final List<String> TABLE =
      """
      Slowest calls
      Call                                                Duration
      --------------------------------------------------  --------
      注文                                                  534 ms
        insert into orders (customer, cents) values (?)    11.4 ms
      """
          .lines()
          .toList();

  @Test
  void namesGiveWayToFiguresOnANarrowScreen() {
    List<String> fitted = Pages.fitted(TABLE, 50);

    assertThat(fitted.subList(0, 4))
        .containsExactly(
            "Slowest calls",
            "Call                              Duration",
            "--------------------------------  --------",
            "注文                                534 ms");
    assertThat(fitted.get(4)).hasSize(42).startsWith("  insert into").endsWith("(?)   11.4 ms");
  }

  @Test
  void tableThatFitsIsLeftAloneAndOtherTextIsWrapped() {
    assertThat(Pages.fitted(TABLE, 60)).isEqualTo(TABLE);
    assertThat(Pages.fitted(List.of("no call has ended", ""), 12))
        .containsExactly("no call has", "ended", "");
  }
}
