package dev.hotpath.cli.console;

import dev.hotpath.cli.source.Endpoint;
import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.terminal.Colours;
import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.report.query.AcceptedFindings;
import java.io.IOException;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.Objects;
import org.jline.terminal.Size;
import org.jline.terminal.spi.SystemStream;

/** The console's loop: draw, wait for a key or new figures, and draw again. */
public final class Console {

  private Console() {}

  /** Returns when the user quits. Fails before it touches the terminal if no instance answers. */
  public static void run(
      Fleet<Endpoint> fleet,
      ReportRequest options,
      AcceptedFindings accepted,
      Duration interval,
      ProcessContext process)
      throws IOException {
    // The first answer has every section, so that the console can choose the tab to open on.
    BackgroundFetcher.Request first = new BackgroundFetcher.Request(options, null);
    try (BackgroundFetcher fetcher = new BackgroundFetcher(fleet, first, accepted, interval)) {
      if (!process.isTerminal().test(SystemStream.Input)
          || !process.isTerminal().test(SystemStream.Output)) {
        throw new CommandException(
            "The console needs a terminal. Use ssh -t, or 'report' in a script.");
      }
      Session session = new Session(fetcher, options);
      Charset charset = process.charset();
      try (Screen screen = new Screen(charset)) {
        fetcher.start();
        loop(session, screen, new Colours(process.allowsColour()), charset);
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // Each fetch makes a new answer; comparing rows is waste.
  private static void loop(Session session, Screen screen, Colours colours, Charset charset) {
    while (true) {
      Size size = screen.measure();
      String outcome = session.fetcher.outcome();
      session.refresh();
      screen.draw(
          new ScreenLayout(session, size.getColumns(), size.getRows(), colours, charset).paint());
      Screen.Press press;
      do {
        press = screen.poll();
      } while (press == null
          && !screen.isStale()
          && session.fetcher.latest() == session.answer
          && Objects.equals(outcome, session.fetcher.outcome()));
      int page = Math.max(1, size.getRows() - ScreenLayout.FRAME_LINES);
      if (press != null && !session.press(press.key(), press.text(), page)) {
        return;
      }
    }
  }
}
