package dev.hotpath.internal.report.finding.repeat;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.RepeatFields;
import dev.hotpath.internal.report.database.WriteObstacle;
import dev.hotpath.internal.report.section.FindingsSection;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Why writes are not batched, and what to do about each reason. */
final class WriteTexts {

  private static final String ORDER =
      "Set spring.jpa.properties.hibernate.order_inserts=true and"
          + " spring.jpa.properties.hibernate.order_updates=true.";

  private WriteTexts() {}

  static String reasons(List<Row> stored) {
    List<String> reasons = obstacles(stored).stream().map(WriteTexts::reason).toList();
    return reasons.isEmpty()
        ? ""
        : " They are not batched, because " + String.join(", and ", reasons) + ".";
  }

  static String remedy(List<Row> stored) {
    Set<WriteObstacle> obstacles = obstacles(stored);
    boolean deletes =
        stored.get(0).get(FindingsSection.CALLEE, "").regionMatches(true, 0, "delete", 0, 6);
    List<String> steps = new ArrayList<>();
    obstacles.forEach(obstacle -> steps.add(remedy(obstacle, deletes)));
    // Writes to several tables would go on to interrupt each other's batches.
    boolean byHibernate =
        !obstacles.contains(WriteObstacle.OWN_STATEMENTS)
            && !obstacles.contains(WriteObstacle.OTHER_ORM);
    if (byHibernate
        && !deletes
        && !obstacles.contains(WriteObstacle.UNORDERED)
        && stored.stream().map(row -> row.get(FindingsSection.CALLEE)).distinct().count() > 1) {
      steps.add(ORDER);
    }
    steps.add("In a batch, a row's failure shows only when the whole batch is sent.");
    return String.join(" ", steps);
  }

  /** Those that hold for at least half of one statement's writes. */
  private static Set<WriteObstacle> obstacles(List<Row> stored) {
    Set<WriteObstacle> obstacles = EnumSet.noneOf(WriteObstacle.class);
    for (Row row : stored) {
      for (Row reason : row.get(RepeatFields.REASONS, List.of())) {
        if (reason.get(Fields.CALLS, 0L) >= row.get(Fields.CALLS, 0L) / 2) {
          Stream.of(WriteObstacle.values())
              .filter(obstacle -> obstacle.key().equals(reason.get(RepeatFields.REASON)))
              .forEach(obstacles::add);
        }
      }
    }
    return obstacles;
  }

  private static String reason(WriteObstacle obstacle) {
    return switch (obstacle) {
      case TRANSACTION_FOR_EACH -> "each row has a transaction of its own";
      case FLUSH_FOR_EACH -> "the session is flushed after each row";
      case GENERATED_KEYS ->
          "Hibernate reads back an identity key or another generated value for each row";
      case NO_BATCH_SIZE -> "Hibernate has no batch size";
      case NOT_BATCHABLE -> "Hibernate does not use its batch size for this statement";
      case UNORDERED ->
          "the writes are not ordered by table, so that other statements interrupt each batch";
      case OTHER_ORM -> "the JPA provider sends each on its own";
      case OWN_STATEMENTS -> "the application executes each on its own";
    };
  }

  private static String remedy(WriteObstacle obstacle, boolean deletes) {
    return switch (obstacle) {
      case TRANSACTION_FOR_EACH ->
          "Write all the rows in one transaction, as with saveAll or @Transactional around the loop."
              + " One failure then rolls back all of them.";
      case FLUSH_FOR_EACH ->
          "Flush once, after the loop: call save instead of saveAndFlush, and move queries out of"
              + " the loop, because a query flushes first.";
      case GENERATED_KEYS ->
          "Take the keys from a sequence, with @GeneratedValue(strategy = SEQUENCE), and make sure"
              + " that spring.jpa.properties.hibernate.jdbc.batch_size is set, such as to 50. The"
              + " sequence must increment by 50 and start above the existing keys. A @Generated"
              + " column prevents batches too.";
      case NO_BATCH_SIZE -> "Set spring.jpa.properties.hibernate.jdbc.batch_size=50.";
      case NOT_BATCHABLE ->
          "Remove @DynamicInsert or @DynamicUpdate from the entity if it has one, or else change all"
              + " the rows with one statement. Without those annotations, every column is written.";
      case UNORDERED ->
          deletes
              ? "Delete each table's rows with one statement, as with deleteAllInBatch. That skips"
                  + " cascades and entity listeners."
              : ORDER + " That changes the order in which rows are written and locked.";
      case OTHER_ORM ->
          "Turn on the provider's batch writing, such as eclipselink.jdbc.batch-writing=JDBC.";
      case OWN_STATEMENTS ->
          "Send them as one JDBC batch, as with JdbcTemplate.batchUpdate, or write one statement"
              + " for all the rows.";
    };
  }
}
