package dev.hotpath.internal.report.database;

import java.util.Locale;

/** Why writes are sent one by one. Several can hold at once, and then each must go. */
public enum WriteObstacle {
  TRANSACTION_FOR_EACH,
  FLUSH_FOR_EACH,
  GENERATED_KEYS,
  NO_BATCH_SIZE,
  /** Hibernate has a batch size, and does not use it for this statement. */
  NOT_BATCHABLE,
  UNORDERED,
  OTHER_ORM,
  OWN_STATEMENTS;

  /** Its name in a snapshot. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
