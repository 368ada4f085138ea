package dev.hotpath.internal.instrument.plan.statement;

import java.util.Locale;
import java.util.Set;

/**
 * The words that may stand before a bracket in a statement that is explained. A database can run a
 * function while it plans, so a statement with any other function is left alone.
 */
public final class BuiltIns {

  private static final Set<String> KEYWORDS =
      words(
          """
          all and any array as between by case distinct else escape except exists filter first from
          group having ilike in index intersect is join key lateral like limit materialized next not
          offset on or over partition row select set some then union using values when where""");

  private static final Set<String> FUNCTIONS =
      words(
          """
          abs age array_agg array_length array_to_string avg bool_and bool_or cardinality cast ceil
          ceiling char_length character_length coalesce concat concat_ws convert count curdate
          current_date current_timestamp date date_add date_format date_part date_sub date_trunc
          dateadd datediff day dense_rank every extract first_value floor greatest group_concat hour
          if ifnull instr json_agg json_arrayagg json_build_object json_contains json_extract
          json_object json_unquote json_value jsonb_agg jsonb_build_object jsonb_extract_path_text
          lag last_value lead least left length listagg localtimestamp locate lower lpad ltrim max
          min minute mod month now nullif plainto_tsquery position power rank regexp_replace replace
          right round row_number rpad rtrim sign split_part sqrt string_agg strpos substr substring
          sum timestampadd timestampdiff to_char to_date to_timestamp to_tsquery to_tsvector trim
          trunc unnest upper year""");

  private static final Set<String> TYPES =
      words("binary char character datetime decimal float numeric time timestamp varchar varying");

  private static final Set<String> AGGREGATES =
      words(
          """
          array_agg avg bool_and bool_or count every group_concat json_agg json_arrayagg jsonb_agg
          listagg max min string_agg sum""");

  private BuiltIns() {}

  static boolean contains(Word word) {
    return has(KEYWORDS, word) || has(FUNCTIONS, word) || isType(word);
  }

  /** Whether it is a type that may have a length. */
  static boolean isType(Word word) {
    return has(TYPES, word);
  }

  public static boolean isAggregate(Word word) {
    return has(AGGREGATES, word);
  }

  private static boolean has(Set<String> names, Word word) {
    return names.contains(word.text().toLowerCase(Locale.ROOT));
  }

  private static Set<String> words(String text) {
    return Set.of(text.split("\\s+", -1));
  }
}
