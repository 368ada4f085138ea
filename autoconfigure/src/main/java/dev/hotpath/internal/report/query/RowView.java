package dev.hotpath.internal.report.query;

import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.RepeatFields;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Proxy;
import java.lang.reflect.Type;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Puts a reported row behind an API interface whose accessors have the names of its fields, so that
 * the typed report cannot drift from the JSON one.
 */
final class RowView implements InvocationHandler {

  private final Row row;

  private RowView(Row row) {
    this.row = row;
  }

  static <T> T of(Row row, Class<T> type) {
    return type.cast(
        Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, new RowView(row)));
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) {
    return switch (method.getName()) {
      case "toString" -> row.toString();
      case "hashCode" -> row.hashCode();
      case "equals" -> isSameRow(Objects.requireNonNull(arguments)[0]);
      case "estimated", "partlyFollowed" -> row.values().containsKey(method.getName());
      case "accepted" -> AcceptedFindings.isAccepted(row);
      case "reachesRepeatThreshold" -> row.get(RepeatFields.REACHES_THRESHOLD, false);
      case "noTimeout" -> row.values().containsKey("noTimeout");
      case "waitTime" -> convert(row.values().get("wait"), method.getGenericReturnType());
      default -> convert(row.values().get(method.getName()), method.getGenericReturnType());
    };
  }

  private boolean isSameRow(@Nullable Object other) {
    return other != null
        && Proxy.isProxyClass(other.getClass())
        && Proxy.getInvocationHandler(other) instanceof RowView view
        && row.equals(view.row);
  }

  static @Nullable Object convert(@Nullable Object value, Type type) {
    if (type instanceof ParameterizedType list && list.getRawType() == List.class) {
      Type element = list.getActualTypeArguments()[0];
      return value instanceof List<?> items
          ? items.stream().map(item -> convert(item, element)).toList()
          : List.of();
    }
    if (value instanceof Row nested) {
      return type instanceof Class<?> view ? of(nested, view) : nested.values();
    }
    return value instanceof String text && type == Instant.class ? Instant.parse(text) : value;
  }
}
