package dev.hotpath.internal.instrument.sql.text;

import dev.hotpath.internal.instrument.sql.text.SqlLexer.Token;
import dev.hotpath.internal.instrument.sql.text.SqlSecrets.Action;
import dev.hotpath.internal.report.StatementTable;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Matcher;

/**
 * Gives a statement its name, in linear time: comments go, each literal, secret or generated name
 * becomes {@code ?}, equal neighbours in an IN list or an array become one, and VALUES keeps its
 * first row.
 */
public final class SqlNormaliser {

  private static final int HEAD = 1200;
  private static final int TAIL = 750;
  private static final int LONGEST_TABLE = 75;
  private static final int LONGEST_JOINS = 1000;

  /** After these words, as after an operator, a sign belongs to the number. */
  private static final List<String> BEFORE_OPERAND =
      List.of("select", "where", "and", "or", "between", "when", "then", "else", "limit", "offset");

  private static final int NONE = -1;

  private enum Previous {
    OPERAND,
    OPERATOR,
    /** IN or ARRAY. */
    LIST_KEYWORD,
    /** IS or NOT, after which TRUE is no value. */
    TEST_KEYWORD,
    VALUES_KEYWORD
  }

  private final SqlLexer lexer;
  private final SqlSecrets secrets;
  private final GeneratedNames names;
  private final StringBuilder out = new StringBuilder();
  private Previous previous = Previous.OPERATOR;
  private boolean gap;
  private int depth;

  /** Where the signs start that the output ends with, if they could belong to a number. */
  private int sign = NONE;

  /** The innermost list: its depth, its last kept item, and the start of the current one. */
  private int listDepth = NONE;

  private int keptStart;
  private int keptEnd;
  private int itemStart;

  /** The depth at which VALUES rows stand, and where the first of them ends. */
  private int rowsDepth = NONE;

  private int firstRowEnd;

  private SqlNormaliser(String sql, Supplier<Dialect> dialect) {
    this.lexer = new SqlLexer(sql, dialect);
    this.names = new GeneratedNames(lexer, dialect);
    this.secrets = new SqlSecrets(lexer);
  }

  public static String nameOf(String sql, Supplier<Dialect> dialect) {
    return abbreviated(new SqlNormaliser(sql, dialect).run());
  }

  /** Long statements often differ only in the middle or at the end, and must stay apart. */
  private static String abbreviated(String name) {
    if (name.length() <= HEAD + TAIL) {
      return name.isEmpty() ? "<empty>" : name;
    }
    int tail = name.length() - TAIL;
    tail += Character.isLowSurrogate(name.charAt(tail)) ? 1 : 0;
    StatementTable table = StatementTable.in(name);
    String middle = "";
    int head = HEAD;
    if (table != null && table.start() < tail && table.end() - table.start() <= LONGEST_TABLE) {
      middle = table.end() > HEAD ? name.substring(table.start(), table.end()) + " ... " : "";
      String joins = joinsBetween(name, Math.max(HEAD, table.end()), tail);
      if (!joins.isEmpty()) {
        // The joins take their room from the columns.
        head = Math.min(table.start(), HEAD - LONGEST_JOINS);
        middle =
            name.substring(table.start(), table.end())
                + " ... "
                + joinsBetween(name, table.end(), tail);
      }
    }
    head -= Character.isLowSurrogate(name.charAt(head)) ? 1 : 0;
    return "%s ...%08x... %s%s"
        .formatted(name.substring(0, head), name.hashCode(), middle, name.substring(tail));
  }

  private static String joinsBetween(String name, int from, int to) {
    StringBuilder joins = new StringBuilder();
    Matcher table = StatementTable.allIn(name).region(from, name.length());
    while (table.find() && table.start() < to) {
      if (table.group().toLowerCase(Locale.ROOT).contains("join ")
          && joins.length() + table.group().length() + " ... ".length() <= LONGEST_JOINS) {
        joins.append(table.group()).append(" ... ");
      }
    }
    return joins.toString();
  }

  private String run() {
    for (Token token = lexer.next(); token != null; token = lexer.next()) {
      if (token == Token.GAP) {
        gap = true;
        continue;
      }
      Action action = secrets.actionFor(token);
      if (action == Action.DROP) {
        gap = false;
        continue;
      }
      boolean symbol = token == Token.SYMBOL && action == Action.KEEP;
      if (depth == rowsDepth && !(symbol && (lexer.is("(") || lexer.is(",")))) {
        rowsDepth = NONE;
      }
      if (symbol) {
        symbol(lexer.first());
      } else if (token == Token.WORD && action == Action.KEEP && !isTruthValue()) {
        word();
      } else {
        value(token == Token.REST ? "? ..." : "?");
      }
      names.advance();
    }
    return out.toString();
  }

  private boolean isTruthValue() {
    return previous != Previous.TEST_KEYWORD && (lexer.is("true") || lexer.is("false"));
  }

  private void value(String mark) {
    if (sign != NONE) {
      out.setLength(sign);
      gap = false;
    }
    space();
    out.append(mark);
    written(Previous.OPERAND);
  }

  private void word() {
    space();
    out.append(names.word());
    if (lexer.is("select")) {
      listDepth = depth == listDepth ? NONE : listDepth;
    }
    written(roleOfWord());
  }

  private Previous roleOfWord() {
    if (lexer.is("in") || lexer.is("array")) {
      return Previous.LIST_KEYWORD;
    }
    if (lexer.is("is") || lexer.is("not")) {
      return Previous.TEST_KEYWORD;
    }
    if (lexer.is("values")) {
      return Previous.VALUES_KEYWORD;
    }
    for (String keyword : BEFORE_OPERAND) {
      if (lexer.is(keyword)) {
        return Previous.OPERATOR;
      }
    }
    return Previous.OPERAND;
  }

  private void symbol(char c) {
    switch (c) {
      case '(', '[' -> open(c);
      case ')', ']' -> close(c);
      case ',' -> comma();
      default -> operator(c);
    }
  }

  private void operator(char c) {
    space();
    boolean unary = (c == '-' || c == '+') && previous != Previous.OPERAND;
    int signStart = !unary ? NONE : sign != NONE ? sign : out.length();
    out.append(c);
    written(Previous.OPERATOR);
    sign = signStart;
  }

  private void open(char bracket) {
    if (previous == Previous.VALUES_KEYWORD && rowsDepth == NONE) {
      rowsDepth = depth;
      firstRowEnd = NONE;
    }
    space();
    out.append(bracket);
    depth++;
    if (previous == Previous.LIST_KEYWORD) {
      listDepth = depth;
      keptStart = keptEnd = itemStart = out.length();
    }
    written(Previous.OPERATOR);
  }

  private void close(char bracket) {
    if (depth == listDepth) {
      endItem();
      listDepth = NONE;
    }
    gap = false;
    out.append(bracket);
    depth = Math.max(0, depth - 1);
    if (depth == rowsDepth) {
      firstRowEnd = firstRowEnd == NONE ? out.length() : firstRowEnd;
      out.setLength(firstRowEnd);
    }
    written(Previous.OPERAND);
  }

  private void comma() {
    if (depth == listDepth) {
      endItem();
      itemStart = out.length() + ", ".length();
    }
    out.append(',');
    gap = true;
    written(Previous.OPERATOR);
  }

  /** Drops the list's current item, with its comma, if it repeats the one before. */
  private void endItem() {
    int length = out.length() - itemStart;
    boolean same = itemStart > keptEnd && length == keptEnd - keptStart;
    for (int i = 0; same && i < length; i++) {
      same = out.charAt(keptStart + i) == out.charAt(itemStart + i);
    }
    if (same) {
      out.setLength(keptEnd);
    } else {
      keptStart = itemStart;
      keptEnd = out.length();
    }
  }

  private void space() {
    char last = out.isEmpty() ? '(' : out.charAt(out.length() - 1);
    if (gap && last != '(' && last != '[') {
      out.append(' ');
    }
    gap = false;
  }

  private void written(Previous role) {
    previous = role;
    sign = NONE;
  }
}
