package dev.hotpath.internal.instrument.repeat;

import dev.hotpath.internal.report.database.WriteObstacle;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Who sends a statement. That is read from the stack, when its text is first seen. */
public enum Sender {
  /** Hibernate writes an entity or a collection. */
  ENTITY_WRITE,
  /** The same, and it reads back what the database has generated. */
  WRITE_WITH_GENERATED_KEY,
  /** Hibernate loads an association that does not refer to its target's id. */
  UNIQUE_KEY_LOAD,
  OTHER_ORM,
  APPLICATION;

  private static final int MOST_FRAMES = 48;

  private static final List<Map.Entry<String, Sender>> BY_CLASS =
      List.of(
          Map.entry("org.hibernate.id.insert.", WRITE_WITH_GENERATED_KEY),
          Map.entry("org.hibernate.generator.values.", WRITE_WITH_GENERATED_KEY),
          Map.entry("org.hibernate.engine.jdbc.mutation.", ENTITY_WRITE),
          Map.entry("org.hibernate.engine.jdbc.batch.", ENTITY_WRITE),
          Map.entry("org.hibernate.loader.ast.internal.SingleUniqueKey", UNIQUE_KEY_LOAD),
          Map.entry("org.hibernate.loader.", APPLICATION),
          Map.entry("org.hibernate.query.", APPLICATION),
          Map.entry("org.springframework.jdbc.core.", APPLICATION),
          Map.entry("org.eclipse.persistence.", OTHER_ORM));

  public static Sender onThisThread() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .limit(MOST_FRAMES)
                    .map(frame -> of(frame.getClassName()))
                    .filter(Objects::nonNull)
                    .findFirst())
        .orElse(APPLICATION);
  }

  /** Why its single write is in no batch with others. */
  public WriteObstacle obstacle(boolean inBatchOfOne, boolean hasBatchSize) {
    return switch (this) {
      case WRITE_WITH_GENERATED_KEY -> WriteObstacle.GENERATED_KEYS;
      case ENTITY_WRITE ->
          inBatchOfOne
              ? WriteObstacle.UNORDERED
              : hasBatchSize ? WriteObstacle.NOT_BATCHABLE : WriteObstacle.NO_BATCH_SIZE;
      case OTHER_ORM -> WriteObstacle.OTHER_ORM;
      default -> WriteObstacle.OWN_STATEMENTS;
    };
  }

  private static @Nullable Sender of(String className) {
    for (Map.Entry<String, Sender> known : BY_CLASS) {
      if (className.startsWith(known.getKey())) {
        return known.getValue();
      }
    }
    return null;
  }
}
