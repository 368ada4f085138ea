package dev.hotpath.internal.instrument.sql.text;

import dev.hotpath.internal.instrument.repeat.CallDetails.Effect;
import dev.hotpath.internal.instrument.repeat.CallDetails.Portion;
import dev.hotpath.internal.instrument.repeat.Sender;
import dev.hotpath.internal.instrument.repeat.StatementShape;
import dev.hotpath.internal.instrument.sql.text.SqlLexer.Token;
import java.util.BitSet;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Works out a statement's shape in one pass. Whatever is in doubt is no read. */
public final class ShapeParser {

  private static final Set<String> LIMITS =
      Set.of("limit", "offset", "fetch", "top", "rownum", "row_number", "dense_rank");
  private static final Set<String> BEFORE_BOUND = Set.of("limit", "offset", "first", "next", "top");
  private static final Set<String> WRITES_OR_LOCKS =
      Set.of("insert", "update", "delete", "merge", "into", "updlock", "holdlock");

  /** These functions do something, or give another answer each time. */
  private static final Pattern VOLATILE =
      Pattern.compile(
          "rand(om)?|newid|.*uuid.*|clock_timestamp|setval|set_config|(pg_)?sleep|pg_notify|.*_lock.*");

  private static final int NONE = -1;

  private final SqlLexer lexer;

  /** These three are indexed by values, which are both parameters and literals. */
  private final BitSet parameters = new BitSet();

  private final BitSet inLists = new BitSet();
  private final BitSet bounds = new BitSet();
  private int values;

  private String verb = "";
  private String previous = "";
  private String beforeName = "";
  private int depth;
  private int listDepth = NONE;
  private int listStart;
  private boolean listHasSeveral;
  private boolean inValues;
  private boolean hasRows;
  private boolean boundExpected;
  private boolean inKeyset;
  private boolean limited;
  private boolean hasTable;
  private boolean callsFunction;
  private boolean doubtful;
  private boolean sequence;
  private int joins;

  private ShapeParser(String sql, Supplier<Dialect> dialect) {
    this.lexer = new SqlLexer(sql, dialect);
  }

  public static StatementShape shapeOf(String sql, Supplier<Dialect> dialect) {
    return new ShapeParser(sql, dialect).run();
  }

  private StatementShape run() {
    for (Token token = lexer.next(); token != null && !hasRows; token = lexer.next()) {
      if (token == Token.GAP) {
        continue;
      }
      String text = token == Token.WORD || token == Token.SYMBOL ? lexer.lowerCase() : "?";
      doubtful |= token == Token.REST || previous.equals(";");
      switch (token) {
        case WORD -> word(text);
        case SYMBOL -> symbol(text);
        default -> value();
      }
      previous = text;
    }
    return shape();
  }

  private void word(String word) {
    verb = verb.isEmpty() ? word : verb;
    beforeName = previous.equals(".") ? beforeName : previous;
    boundExpected = BEFORE_BOUND.contains(word);
    inValues &= depth > 0;
    if (word.equals("nextval")
        || word.equals("next_val")
        || (word.equals("value") && previous.equals("next"))) {
      sequence = true;
    } else if (!previous.equals(".")) {
      limited |= LIMITS.contains(word);
      hasTable |= word.equals("from");
      joins += word.equals("join") ? 1 : 0;
      doubtful |= WRITES_OR_LOCKS.contains(word) || word.equals("share");
      // A keyset of several columns reads: a > ? or (a = ? and b > ?).
      inKeyset |= word.equals("or") && !bounds.isEmpty();
      listDepth = word.equals("select") ? NONE : listDepth;
    }
  }

  private void symbol(String symbol) {
    switch (symbol) {
      case "(" -> open();
      case ")" -> close();
      case "," -> {
        listHasSeveral |= depth == listDepth;
        hasRows = inValues && depth == 0;
      }
      case "<" -> boundExpected = true;
      case ">" -> boundExpected = !previous.equals("<") && !previous.equals("-");
      default -> {}
    }
  }

  private void open() {
    depth++;
    boolean array = previous.equals("any") || previous.equals("unnest");
    if (previous.equals("values") && verb.equals("insert")) {
      inValues = true;
    } else if (array || previous.equals("in")) {
      listDepth = depth;
      listStart = values;
      listHasSeveral = array;
    } else if (!previous.isEmpty() && Character.isLetter(previous.charAt(0))) {
      callsFunction = true;
      boolean asTable = beforeName.equals("from") && !previous.equals("lateral");
      doubtful |= asTable || VOLATILE.matcher(previous).matches();
    }
    beforeName = "";
  }

  private void close() {
    if (depth == listDepth) {
      inLists.set(listStart, listHasSeveral ? values : listStart);
      listDepth = NONE;
    }
    depth--;
    boundExpected = false;
  }

  private void value() {
    parameters.set(values, lexer.is("?"));
    bounds.set(values++, boundExpected || inKeyset);
  }

  private StatementShape shape() {
    BitSet chosen = new BitSet();
    int count = 0;
    boolean otherLiterals = false;
    for (int i = 0; i < values && !hasRows; i++) {
      boolean choosesPortion = inLists.get(i) || (limited && bounds.get(i));
      if (parameters.get(i)) {
        chosen.set(count++, choosesPortion);
      } else {
        otherLiterals |= !choosesPortion;
      }
    }
    Effect effect = effect();
    Portion portion =
        hasRows || !inLists.isEmpty() ? Portion.LIST : limited ? Portion.PAGE : Portion.WHOLE;
    // A text with its values in it is new each time, and a stack for each would cost too much.
    Sender sender = count > 0 ? Sender.onThisThread() : Sender.APPLICATION;
    return new StatementShape(
        effect,
        portion,
        ThreadLocalRandom.current().nextLong() | 1,
        count,
        chosen,
        otherLiterals && count == 0,
        limited,
        joins,
        sender);
  }

  private Effect effect() {
    return switch (verb) {
      case "insert" -> Effect.INSERT;
      case "update" -> sequence ? Effect.SEQUENCE : Effect.CHANGE;
      case "delete", "merge", "replace" -> Effect.CHANGE;
      case "select", "with" ->
          sequence
              ? Effect.SEQUENCE
              : doubtful || (callsFunction && !hasTable) ? Effect.UNKNOWN : Effect.READ;
      default -> sequence ? Effect.SEQUENCE : Effect.UNKNOWN;
    };
  }
}
