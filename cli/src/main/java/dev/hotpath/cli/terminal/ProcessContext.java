package dev.hotpath.cli.terminal;

import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.table.Printable;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jline.terminal.spi.SystemStream;
import org.jline.terminal.spi.TerminalProvider;
import org.jspecify.annotations.Nullable;

/**
 * The process around a command.
 *
 * @param out for the result, and nothing else
 * @param isTerminal whether a stream leads to a person's terminal
 */
public record ProcessContext(
    OutputStream out,
    PrintStream err,
    Map<String, String> environment,
    Predicate<SystemStream> isTerminal) {

  public static ProcessContext system() {
    return new ProcessContext(
        new FileOutputStream(FileDescriptor.out),
        System.err,
        System.getenv(),
        ProcessContext::probe);
  }

  /** System.console() cannot tell the streams apart, and some Java versions always have one. */
  private static boolean probe(SystemStream stream) {
    for (String provider : List.of("jni", "exec")) {
      try {
        return TerminalProvider.load(provider).isSystemStream(stream);
      } catch (IOException | RuntimeException | LinkageError unavailable) {
        // Try the next provider, which needs no native library.
      }
    }
    return false;
  }

  /** An empty variable counts as unset. */
  public @Nullable String variable(String name) {
    String value = environment.get(name);
    return value == null || value.isEmpty() ? null : value;
  }

  public boolean allowsColour() {
    return variable("NO_COLOR") == null && !"dumb".equals(variable("TERM"));
  }

  public boolean printsColour() {
    return allowsColour() && isTerminal.test(SystemStream.Output);
  }

  /** A terminal gets its own encoding; a pipe or a file always gets UTF-8. */
  public Charset charset() {
    String own = System.getProperty("stdout.encoding", System.getProperty("sun.stdout.encoding"));
    return own != null && Charset.isSupported(own) && isTerminal.test(SystemStream.Output)
        ? Charset.forName(own)
        : StandardCharsets.UTF_8;
  }

  public void print(String result) {
    Charset charset = charset();
    print(Printable.encodable(result, charset).getBytes(charset));
  }

  public void print(byte[] result) {
    try {
      out.write(result);
      out.flush();
    } catch (IOException failure) {
      // A reader such as head may close the pipe early. Any other failure must be reported.
      if (!String.valueOf(failure.getMessage()).contains("pipe")) {
        throw new CommandException(
            "The result could not be written: " + failure.getMessage(), failure);
      }
    }
  }

  /** Prints one line on standard error. */
  public void printError(String message) {
    err.println("hotpath: " + Printable.of(message));
    err.flush();
  }
}
