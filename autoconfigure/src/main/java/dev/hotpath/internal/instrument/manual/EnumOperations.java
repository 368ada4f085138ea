package dev.hotpath.internal.instrument.manual;

import dev.hotpath.Category;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.RowCategory;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The operations that enum constants name. */
final class EnumOperations {

  private final Recorder recorder;
  private final Map<Enum<?>, Operation> known = new ConcurrentHashMap<>();

  EnumOperations(Recorder recorder) {
    this.recorder = recorder;
  }

  Operation of(Enum<?> constant) {
    Operation operation = known.get(constant);
    return operation != null ? operation : recorder.unattributed(() -> declare(constant));
  }

  private Operation declare(Enum<?> constant) {
    String id = constant.getDeclaringClass().getName() + "." + constant.name();
    Operation operation = recorder.functions().declared(id, true, groupOf(constant));
    known.put(constant, operation);
    return operation;
  }

  private static @Nullable RowCategory groupOf(Enum<?> constant) {
    Class<?> type = constant.getDeclaringClass();
    Category category =
        Stream.of(type.getFields())
            .filter(field -> field.getName().equals(constant.name()))
            .map(field -> field.getAnnotation(Category.class))
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(type.getAnnotation(Category.class));
    return category == null || category.value().isEmpty()
        ? null
        : new RowCategory(category.value(), category.description(), category.priority());
  }
}
