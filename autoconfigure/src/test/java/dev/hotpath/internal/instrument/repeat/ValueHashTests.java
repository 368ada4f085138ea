package dev.hotpath.internal.instrument.repeat;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.sql.Timestamp;
import java.util.List;
import org.junit.jupiter.api.Test;

class ValueHashTests {

  @Test
  void differentValuesAndOrdersHaveDifferentHashes() {
    SeenReads reads = new SeenReads();
    for (int a = 0; a < 60; a++) {
      for (int b = 0; b < 60; b++) {
        assertThat(reads.add(ValueHash.join(ValueHash.of(a), ValueHash.of(b)))).isTrue();
      }
    }
    for (String text : List.of("Aa", "BB", "", "\0", "1", "AaAaAaAa", "BBBBBBBB")) {
      assertThat(reads.add(ValueHash.of(text))).as(text).isTrue();
    }

    assertThat(reads.add(ValueHash.join(ValueHash.of(7), ValueHash.of(8L)))).isFalse();
    assertThat(ValueHash.of(new BigDecimal("1.5")))
        .isEqualTo(ValueHash.of(new BigDecimal("1.5")))
        .isNotEqualTo(ValueHash.of(new BigDecimal("15")));
  }

  @Test
  void applicationsObjectIsNeverCalledAndEqualsNothing() {
    Timestamp own =
        new Timestamp(0) {
          @Override
          public long getTime() {
            throw new AssertionError("called");
          }
        };
    SeenReads reads = new SeenReads();

    long hash = ValueHash.join(ValueHash.of(1), ValueHash.of(own));

    assertThat(List.of(reads.add(hash), reads.add(hash))).containsOnly(true);
  }
}
