package dev.hotpath.internal.report;

import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * An immutable list that makes an element each time it is asked for, and keeps none. A report of
 * thousands of rows can so be written with the details of only a few in memory. What the elements
 * are made from must not change.
 */
public final class MappedList<T> extends AbstractList<T> implements RandomAccess {

  private final int size;
  private final IntFunction<T> element;

  private MappedList(int size, IntFunction<T> element) {
    this.size = size;
    this.element = element;
  }

  public static <S, T> List<T> of(List<S> source, Function<S, T> mapping) {
    return byIndex(source.size(), index -> mapping.apply(source.get(index)));
  }

  public static <T> List<T> byIndex(int size, IntFunction<T> element) {
    return size == 0 ? List.of() : new MappedList<>(size, element);
  }

  @Override
  public T get(int index) {
    return element.apply(Objects.checkIndex(index, size));
  }

  @Override
  public int size() {
    return size;
  }
}
