package dev.hotpath.cli.console;

import dev.hotpath.internal.present.error.CommandException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import org.jline.keymap.BindingReader;
import org.jline.keymap.KeyMap;
import org.jline.terminal.Attributes;
import org.jline.terminal.Size;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jline.utils.AttributedString;
import org.jline.utils.InfoCmp.Capability;
import org.jline.utils.NonBlockingReader;
import org.jspecify.annotations.Nullable;

/** Controls the terminal, and restores it when it is closed or the JVM shuts down. */
final class Screen implements AutoCloseable {

  /** A key, and the characters that the terminal sent for it. */
  record Press(Key key, String text) {}

  private static final int POLL_MILLIS = 50;

  private final Terminal terminal;
  private final Attributes original;
  private final BindingReader reader;
  private final KeyMap<Key> keys = Key.map();
  private final Thread restorer = new Thread(this::restore, "hotpath-restore");
  private volatile boolean stale = true;
  private volatile boolean interrupted;
  private List<AttributedString> shown = List.of();
  private boolean restored;

  /** The default applies to a terminal that does not report its size. */
  private Size size = new Size(80, 24);

  Screen(Charset charset) throws IOException {
    // The stty provider comes first, because the native one sets the line's speed to 0.
    terminal =
        TerminalBuilder.builder()
            .system(true)
            .providers("exec,jni")
            .dumb(true)
            .encoding(charset)
            .build();
    if (terminal.getStringCapability(Capability.cursor_address) == null) {
      terminal.close();
      throw new CommandException(
          "This terminal cannot move its cursor. Set TERM, or use 'report'.");
    }
    reader = new BindingReader(terminal.reader());
    original = terminal.getAttributes();
    Runtime.getRuntime().addShutdownHook(restorer);
    terminal.handle(Terminal.Signal.WINCH, signal -> stale = true);
    terminal.handle(Terminal.Signal.INT, signal -> interrupted = true);
    terminal.handle(Terminal.Signal.QUIT, signal -> interrupted = true);
    // Suspending would leave the shell with our settings.
    terminal.handle(Terminal.Signal.TSTP, signal -> {});
    terminal.enterRawMode();
    terminal.puts(Capability.enter_ca_mode);
    terminal.puts(Capability.cursor_invisible);
    terminal.puts(Capability.exit_am_mode);
  }

  /** The size for the next drawing, which starts from an empty screen if the size changed. */
  synchronized Size measure() {
    if (stale && !restored) {
      stale = false;
      Size now = terminal.getSize();
      size = now.getColumns() > 0 && now.getRows() > 0 ? now : size;
      shown = List.of();
      terminal.puts(Capability.clear_screen);
    }
    return size;
  }

  /** Whether the size changed since the last drawing. */
  boolean isStale() {
    return stale;
  }

  /** Waits briefly for a key, and returns null if none was pressed. */
  @Nullable Press poll() {
    int next = interrupted ? NonBlockingReader.EOF : reader.peekCharacter(POLL_MILLIS);
    if (next == NonBlockingReader.READ_EXPIRED) {
      return null;
    }
    Key key = next == NonBlockingReader.EOF ? null : reader.readBinding(keys);
    return key == null ? new Press(Key.INTERRUPT, "") : new Press(key, reader.getLastBinding());
  }

  /** Rewrites whole lines, so that a character of unexpected width harms no other line. */
  synchronized void draw(List<AttributedString> lines) {
    for (int row = 0; row < lines.size() && !restored; row++) {
      if (row >= shown.size() || !lines.get(row).equals(shown.get(row))) {
        terminal.puts(Capability.cursor_address, row, 0);
        terminal.puts(Capability.clr_eol);
        terminal.writer().print(lines.get(row).toAnsi(terminal));
      }
    }
    shown = lines;
    terminal.flush();
  }

  private synchronized void restore() {
    if (!restored) {
      restored = true;
      terminal.puts(Capability.enter_am_mode);
      terminal.puts(Capability.cursor_normal);
      terminal.puts(Capability.exit_ca_mode);
      terminal.flush();
      terminal.setAttributes(original);
    }
  }

  @Override
  public void close() throws IOException {
    restore();
    terminal.close();
  }
}
