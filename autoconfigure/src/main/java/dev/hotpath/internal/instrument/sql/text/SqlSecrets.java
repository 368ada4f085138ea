package dev.hotpath.internal.instrument.sql.text;

import dev.hotpath.internal.instrument.sql.text.SqlLexer.Token;
import java.util.List;
import java.util.Set;

/**
 * Finds the values that look like names, such as the password in {@code identified by hunter2}.
 * Commands that administer a database accept those, and each vendor has its own grammar for them.
 * So from the first place where such a value may stand, the rest of the command is hidden. Queries
 * and the definitions of tables keep their names, a column named {@code password} among them.
 */
final class SqlSecrets {

  private static final Set<String> COMMANDS =
      words(
          "create alter grant set pragma connect attach backup restore open add change start copy"
              + " unload script runscript administer exec execute");

  /** After one of these, a command defines a part of the schema. */
  private static final Set<String> SCHEMA_WORDS =
      words("table index view sequence trigger function procedure type domain");

  /** A word that contains one of these, such as {@code master_password}, announces a secret. */
  private static final List<String> SECRET_NAMES =
      List.of("password", "passwd", "pwd", "passphrase", "secret", "credential", "token");

  private static final Set<String> BEFORE_SECRET = words("key salt using connect connection");
  private static final Set<String> AFTER_IDENTIFIED = words("by with using via");

  private enum Next {
    ANYTHING,
    /** In a query, a password is followed by a name unless that is in double quotes. */
    SECRET_IF_QUOTED,
    /** The value of a setting. If it is a literal, its end is known. */
    SETTING,
    SECRET,
    /** The rest of a secret, up to the end of the statement. */
    HIDDEN
  }

  /** What becomes of a token in the statement's name. */
  enum Action {
    KEEP,
    REPLACE,
    DROP
  }

  private final SqlLexer lexer;
  private String verb = "";
  private String previous = "";
  private boolean command;
  private Next next = Next.ANYTHING;

  SqlSecrets(SqlLexer lexer) {
    this.lexer = lexer;
  }

  /** Must be given each token in turn, except for white space and comments. */
  Action actionFor(Token token) {
    String text = token == Token.WORD || token == Token.SYMBOL ? lexer.lowerCase() : "";
    if (text.equals(";") && next != Next.SECRET) {
      verb = "";
      next = Next.ANYTHING;
      return Action.KEEP;
    }
    if (next == Next.HIDDEN) {
      return Action.DROP;
    }
    if (next != Next.ANYTHING && text.equals("=")) {
      return Action.KEEP;
    }
    if (next == Next.SECRET || (next == Next.SETTING && token != Token.VALUE)) {
      next = Next.HIDDEN;
      return Action.REPLACE;
    }
    boolean secret = next == Next.SECRET_IF_QUOTED && text.startsWith("\"") && !lexer.isQualifier();
    next = after(text);
    previous = text;
    return secret ? Action.REPLACE : Action.KEEP;
  }

  private Next after(String text) {
    // SQL Server's system procedures take text without quotes, as in sp_addlogin ann, hunter2.
    boolean systemProcedure = text.startsWith("sp_");
    if (verb.isEmpty()) {
      verb = text;
      command = COMMANDS.contains(text) || systemProcedure || isSecretName(text);
    } else if (SCHEMA_WORDS.contains(text)
        && !previous.equals("user")
        && !previous.equals("role")) {
      command = false;
    }
    if (previous.equals("identified") && AFTER_IDENTIFIED.contains(text)) {
      return Next.SECRET;
    }
    if (isSecretName(text)) {
      return command ? Next.SECRET : Next.SECRET_IF_QUOTED;
    }
    if (!command) {
      return Next.ANYTHING;
    }
    if (BEFORE_SECRET.contains(text) || (systemProcedure && !text.equals("sp_executesql"))) {
      return Next.SECRET;
    }
    boolean setting = text.equals("=") || (text.equals("to") && !verb.equals("grant"));
    return setting ? Next.SETTING : Next.ANYTHING;
  }

  private static boolean isSecretName(String text) {
    for (String name : SECRET_NAMES) {
      if (text.contains(name)) {
        return true;
      }
    }
    return false;
  }

  private static Set<String> words(String text) {
    return Set.of(text.split(" ", -1));
  }
}
