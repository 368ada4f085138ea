package dev.hotpath.internal.instrument.plan.statement;

import dev.hotpath.internal.instrument.sql.text.Dialect;
import dev.hotpath.internal.instrument.sql.text.SqlLexer;
import dev.hotpath.internal.instrument.sql.text.SqlLexer.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * One token of a statement or of a line of a plan.
 *
 * @param spaced whether white space or a comment stood before it
 */
public record Word(Token token, String text, boolean spaced) {

  private static final String OPERATORS = "<>=!~:|";

  /** Comments are left out, and an operator such as {@code <=} is one word. */
  public static List<Word> split(String sql, Dialect dialect) {
    List<Word> words = new ArrayList<>();
    SqlLexer lexer = new SqlLexer(sql, () -> dialect);
    boolean spaced = false;
    for (Token token = lexer.next(); token != null; token = lexer.next()) {
      if (token != Token.GAP) {
        Word word = new Word(token, lexer.text(), spaced);
        int last = words.size() - 1;
        if (!spaced && last >= 0 && word.isOperator() && words.get(last).isOperator()) {
          Word first = words.remove(last);
          word = new Word(token, first.text + word.text, first.spaced);
        }
        words.add(word);
      }
      spaced = token == Token.GAP;
    }
    return words;
  }

  /** The index of the first of these words that stands outside all brackets, or -1. */
  public static int find(List<Word> words, String... texts) {
    int depth = 0;
    for (int i = 0; i < words.size(); i++) {
      if (depth == 0 && words.get(i).is(texts)) {
        return i;
      }
      depth += words.get(i).nesting();
    }
    return -1;
  }

  /** The parts between the separators that stand outside all brackets. */
  public static List<List<Word>> parts(List<Word> words, String... separators) {
    List<List<Word>> parts = new ArrayList<>();
    List<Word> rest = words;
    for (int at = find(rest, separators); at >= 0; at = find(rest, separators)) {
      parts.add(rest.subList(0, at));
      rest = rest.subList(at + 1, rest.size());
    }
    parts.add(rest);
    return parts;
  }

  /** Removes the brackets that enclose all of the words. */
  public static List<Word> unwrap(List<Word> words) {
    int depth = 0;
    for (int i = 0; i < words.size() - 1; i++) {
      depth += words.get(i).nesting();
      if (depth == 0) {
        return words;
      }
    }
    return words.size() > 1 ? unwrap(words.subList(1, words.size() - 1)) : words;
  }

  /** The word at this index, or an empty one if there is none. */
  public static Word at(List<Word> words, int index) {
    return index >= 0 && index < words.size() ? words.get(index) : new Word(Token.GAP, "", false);
  }

  public boolean is(String... texts) {
    return Stream.of(texts).anyMatch(text::equalsIgnoreCase);
  }

  public boolean isName() {
    return token == Token.WORD;
  }

  public boolean isValue() {
    return token == Token.VALUE;
  }

  public boolean isQuoted() {
    return text.startsWith("\"") || text.startsWith("`");
  }

  /** The name without its quotes. */
  public String name() {
    if (!isQuoted()) {
      return text;
    }
    String quote = text.substring(0, 1);
    return text.substring(1, text.length() - 1).replace(quote + quote, quote);
  }

  public int nesting() {
    return is("(", "[") ? 1 : is(")", "]") ? -1 : 0;
  }

  private boolean isOperator() {
    return token == Token.SYMBOL && OPERATORS.indexOf(text.charAt(0)) >= 0;
  }
}
