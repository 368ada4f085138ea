package dev.hotpath.internal.instrument.sql.text;

import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Splits SQL into tokens in one pass. Wherever the end of a literal is in doubt, it takes all the
 * rest for the literal, because a wrong guess would turn text into names.
 */
public final class SqlLexer {

  public enum Token {
    /** White space or a comment. */
    GAP,
    /** A keyword or a name, quoted or not. */
    WORD,
    /** A literal or a parameter. */
    VALUE,
    /** Any other single character. */
    SYMBOL,
    /** A literal whose end is not known. Nothing follows it. */
    REST
  }

  private static final List<String> BEFORE_TABLE =
      List.of("from", "join", "into", "update", "table");
  private static final List<String> TEXT_PREFIXES = List.of("e", "n", "x", "b", "r");

  private final String sql;
  private final Supplier<Dialect> database;
  private @Nullable Dialect dialect;
  private int start;
  private int end;
  private boolean afterEscapeKeyword;
  private boolean nameExpected;

  /** The dialect is asked for only if the text depends on it. */
  public SqlLexer(String sql, Supplier<Dialect> database) {
    this.sql = sql;
    this.database = database;
  }

  /** Null at the end. */
  public @Nullable Token next() {
    start = end;
    if (start >= sql.length()) {
      return null;
    }
    Token token = scan(sql.charAt(start));
    if (token != Token.GAP) {
      afterEscapeKeyword = is("escape");
      nameExpected = is(".") || isAny(BEFORE_TABLE);
    }
    return token;
  }

  /** Whether the token is this text, in any letter case. */
  boolean is(String text) {
    return end - start == text.length() && sql.regionMatches(true, start, text, 0, end - start);
  }

  public String text() {
    return sql.substring(start, end);
  }

  String lowerCase() {
    return text().toLowerCase(Locale.ROOT);
  }

  /** Whether a dot follows the token, which shows that it names a table or a schema. */
  boolean isQualifier() {
    return at(end) == '.';
  }

  char first() {
    return sql.charAt(start);
  }

  private boolean isAny(List<String> texts) {
    for (String text : texts) {
      if (is(text)) {
        return true;
      }
    }
    return false;
  }

  private Token scan(char c) {
    char next = at(start + 1);
    if (c <= ' ' || Character.isSpaceChar(c) || c == '\uFEFF') {
      return upTo(start + 1, Token.GAP);
    }
    if (startsLineComment(c, next)) {
      return lineComment();
    }
    if (c == '/' && next == '*') {
      return blockComment();
    }
    if (c == '\'' || (c == '"' && dialect() == Dialect.MYSQL)) {
      return text(start, false);
    }
    if (c == '"' || c == '`') {
      Token name = quotedName(c);
      boolean mayBeText =
          c == '"' && !nameExpected && !isQualifier() && dialect() == Dialect.SQLITE;
      return name == Token.WORD && mayBeText ? Token.VALUE : name;
    }
    if (c == '[' && (dialect() == Dialect.SQL_SERVER || dialect() == Dialect.SQLITE)) {
      return quotedName(']');
    }
    if (c == '$') {
      return dollar();
    }
    if (isDigit(c) || (c == '.' && isDigit(next) && !followsName())) {
      return number(start);
    }
    if (isNamePart(c)) {
      return word();
    }
    return upTo(start + 1, c == '?' ? Token.VALUE : Token.SYMBOL);
  }

  private boolean startsLineComment(char c, char next) {
    if (c == '-' && next == '-') {
      return at(start + 2) <= ' ' || dialect() != Dialect.MYSQL;
    }
    return (c == '/' && next == '/') || (c == '#' && dialect() == Dialect.MYSQL);
  }

  private Token lineComment() {
    int i = start;
    while (i < sql.length() && at(i) != '\n' && (at(i) != '\r' || dialect() == Dialect.MYSQL)) {
      i++;
    }
    return upTo(i, Token.GAP);
  }

  private Token blockComment() {
    int depth = 1;
    int i = start + 2;
    while (i < sql.length() && depth > 0) {
      if (at(i) == '*' && at(i + 1) == '/') {
        depth--;
        i += 2;
      } else if (at(i) == '/' && at(i + 1) == '*' && commentsNest()) {
        depth++;
        i += 2;
      } else {
        i++;
      }
    }
    return upTo(i, Token.GAP);
  }

  private boolean commentsNest() {
    return dialect() != Dialect.ORACLE && dialect() != Dialect.MYSQL;
  }

  /** Whether a backslash escapes a quote depends on the session's settings, unless it is E'...'. */
  private Token text(int opening, boolean backslashEscapes) {
    char quote = at(opening);
    if (afterEscapeKeyword && sql.startsWith("'\\'", opening) && at(opening + 3) != quote) {
      return upTo(opening + 3, Token.VALUE);
    }
    String triple = quote == '"' ? "\"\"\"" : "'''";
    if (sql.startsWith(triple, opening)
        && sql.indexOf(triple, opening + 3) > 0
        && dialect() == Dialect.MYSQL) {
      // BigQuery's text in triple quotes may hold single ones, which MySQL would read differently.
      return rest();
    }
    for (int i = opening + 1; i < sql.length(); i++) {
      char c = at(i);
      if (c == '\\') {
        if (at(i + 1) == quote && !backslashEscapes) {
          return sql.indexOf(quote, i + 2) < 0 ? upTo(i + 2, Token.VALUE) : rest();
        }
        i++;
      } else if (c == quote && at(++i) != quote) {
        return upTo(i, Token.VALUE);
      }
    }
    return rest();
  }

  /** Oracle's q'[...]', where any character may be the bracket. */
  private Token bracketedText(int opening) {
    char open = at(opening + 1);
    int pair = "[({<".indexOf(open);
    String closing = (pair < 0 ? open : "])}>".charAt(pair)) + "'";
    return through(closing, opening + 2);
  }

  private Token quotedName(char quote) {
    for (int i = start + 1; i < sql.length(); i++) {
      if (at(i) == quote && at(++i) != quote) {
        return upTo(i, Token.WORD);
      }
    }
    return rest();
  }

  /** A parameter such as $1, an amount of money, or text between $tag$ and $tag$. */
  private Token dollar() {
    int i = start + 1;
    if (isDigit(at(i)) || (at(i) == '.' && isDigit(at(i + 1)))) {
      return number(i);
    }
    while (at(i) != '$' && isNamePart(at(i))) {
      i++;
    }
    return at(i) == '$' ? through(sql.substring(start, i + 1), i + 1) : upTo(i, Token.WORD);
  }

  /** Letters that touch the digits belong to them, as in 0x1F, 1e9, 1_000 and 2.5f. */
  private Token number(int from) {
    boolean hex = at(from) == '0' && (at(from + 1) | ' ') == 'x';
    int letters = 0;
    boolean point = false;
    int i = from;
    for (; ; i++) {
      char c = at(i);
      if (c == '.') {
        point = true;
      } else if (c == '+' || c == '-') {
        if (hex || (at(i - 1) | ' ') != 'e' || !isDigit(at(i + 1))) {
          break;
        }
      } else if (c == '$' || !isNamePart(c)) {
        break;
      } else if (!isDigit(c) && c != '_') {
        letters++;
      }
    }
    boolean name = letters > 1 && !hex && !point && dialect() == Dialect.MYSQL;
    return upTo(i, name ? Token.WORD : Token.VALUE);
  }

  private Token word() {
    int i = start;
    while (isNamePart(at(i))) {
      i++;
    }
    end = i;
    if (is("u") && at(i) == '&' && at(i + 1) == '\'') {
      return text(i + 1, false);
    }
    if (at(i) != '\'') {
      return Token.WORD;
    }
    if (is("q") || is("nq")) {
      return bracketedText(i);
    }
    boolean prefix = isAny(TEXT_PREFIXES) || first() == '_';
    return prefix ? text(i, is("e")) : Token.WORD;
  }

  private boolean followsName() {
    char before = start == 0 ? ' ' : at(start - 1);
    return (isNamePart(before) || before == '`') && dialect() == Dialect.MYSQL;
  }

  private Token through(String closing, int from) {
    int found = sql.indexOf(closing, from);
    return found < 0 ? rest() : upTo(found + closing.length(), Token.VALUE);
  }

  private Token rest() {
    return upTo(sql.length(), Token.REST);
  }

  private Token upTo(int index, Token token) {
    end = index;
    return token;
  }

  private Dialect dialect() {
    if (dialect == null) {
      dialect = database.get();
    }
    return dialect;
  }

  private char at(int index) {
    return index < sql.length() ? sql.charAt(index) : '\0';
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static boolean isNamePart(char c) {
    return c < 128
        ? Character.isLetterOrDigit(c) || c == '_' || c == '$'
        : !Character.isSpaceChar(c) && c != '\uFEFF';
  }
}
