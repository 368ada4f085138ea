package dev.hotpath.internal.report.finding.statement;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The first page of a query has no offset, so its statement differs from that of later pages. */
final class QueryPages {

  private static final Pattern PAGING =
      Pattern.compile(
          "(?i)(?: offset \\?(?: rows?)?| fetch (?:first|next) \\? rows? only| limit \\?(?:, \\?)?){1,2}(?=\\)|$| for )");

  /** The middle of a very long name is a hash of all of it, and its end has a fixed length. */
  private static final Pattern HASH = Pattern.compile(" \\.\\.\\.\\p{XDigit}{8}\\.\\.\\. ");

  private static final int COMPARED_END = 650;

  private QueryPages() {}

  /** Groups statements that differ only in their paging. The shortest of a group comes first. */
  static <T> Collection<List<T>> group(Collection<T> statements, Function<T, String> name) {
    Map<String, List<T>> groups = new LinkedHashMap<>();
    for (T statement : statements) {
      groups
          .computeIfAbsent(keyOf(name.apply(statement)), absent -> new ArrayList<>())
          .add(statement);
    }
    groups
        .values()
        .forEach(pages -> pages.sort(Comparator.comparingInt(page -> name.apply(page).length())));
    return groups.values();
  }

  private static String keyOf(String sql) {
    String key = PAGING.matcher(sql).replaceAll(" <page>");
    Matcher hash = HASH.matcher(key);
    return key.equals(sql) || !hash.find() || key.length() < COMPARED_END
        ? key
        : key.substring(0, hash.start()) + key.substring(key.length() - COMPARED_END);
  }
}
