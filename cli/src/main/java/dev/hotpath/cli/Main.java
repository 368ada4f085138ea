package dev.hotpath.cli;

import dev.hotpath.cli.source.LocalJvms;
import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.internal.present.error.CommandException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.MissingParameterException;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point: runs one command, and turns any failure into one line and status 2. */
@Command(
    name = "hotpath",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Shows, saves and judges what Hotpath measured.",
    footer = {
      "%nA SOURCE is a snapshot file, a history folder, an application's URL, or a local JVM as pid:1234.",
      "Exit status: 0 success, 1 a regression or a failed check, 2 bad input or no answer."
    })
public final class Main {

  static final int OK = 0;
  static final int FAILED = 1;
  static final int BAD_INPUT = 2;

  /** Matches credentials in an argument that the parser's error message would repeat. */
  private static final Pattern SECRET =
      Pattern.compile("(?<=--(?:user|password|token)=)[^']*|(?<=://)[^/\\s]*(?=@)");

  private Main() {}

  public static void main(String[] arguments) {
    System.exit(run(ProcessContext.system(), arguments));
  }

  public static int run(ProcessContext process, String... arguments) {
    StringWriter help = new StringWriter();
    CommandLine commands =
        new CommandLine(new Main())
            .addSubcommand(new ConsoleCommand(process))
            .addSubcommand(new DashboardCommand(process))
            .addSubcommand(new ReportCommand(process))
            .addSubcommand(new WhyCommand(process))
            .addSubcommand(new CaptureCommand(process))
            .addSubcommand(new RecordCommand(process))
            .addSubcommand(new MergeCommand(process))
            .addSubcommand(new CompareCommand(process))
            .addSubcommand(new ChangesCommand(process))
            .addSubcommand(new CheckCommand(process))
            .addSubcommand(new McpCommand(process))
            .registerConverter(Duration.class, Durations::parse)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setOverwrittenOptionsAllowed(true)
            .setColorScheme(CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
            .setOut(new PrintWriter(help))
            .setParameterExceptionHandler((misuse, given) -> fail(process, explain(misuse)))
            .setExecutionExceptionHandler(
                (fault, command, parsed) -> fail(process, explain(fault)));
    String version = "hotpath " + Main.class.getPackage().getImplementationVersion();
    commands.getCommandSpec().version(version);
    commands.getSubcommands().values().forEach(c -> c.getCommandSpec().version(version));
    try {
      int status = commands.execute(arguments);
      if (!help.toString().isEmpty()) {
        process.print(help.toString());
      }
      return status;
    } catch (RuntimeException | Error fault) {
      // If this were left to the JVM, its exit status of 1 would be taken for a regression.
      return fail(process, explain(fault));
    }
  }

  private static int fail(ProcessContext process, String message) {
    process.printError(message);
    return BAD_INPUT;
  }

  /** Repeats only the name of an unknown option, because its value may be a secret. */
  private static String explain(ParameterException misuse) {
    CommandLine command = misuse.getCommandLine();
    String message = SECRET.matcher(String.valueOf(misuse.getMessage())).replaceAll("***");
    if (misuse instanceof UnmatchedArgumentException unmatched && unmatched.isUnknownOption()) {
      message =
          "Unknown option "
              + unmatched.getUnmatched().get(0).replaceAll("(?s)(?<=^-\\w).*|=.*", "");
    } else if (misuse.getArgSpec() instanceof CommandLine.Model.OptionSpec option
        && option.type() == Duration.class
        && misuse.getCause() instanceof CommandLine.TypeConversionException invalid) {
      message =
          "Invalid duration '%s' for %s. %s"
              .formatted(misuse.getValue(), option.longestName(), invalid.getMessage());
      message = SECRET.matcher(message).replaceAll("***");
    } else if (command.getParent() == null) {
      message = "Give one of the commands " + String.join(", ", command.getSubcommands().keySet());
    } else if (misuse instanceof UnmatchedArgumentException) {
      message = "There are too many arguments";
    }
    String name = command.getCommandSpec().qualifiedName();
    if (misuse instanceof MissingParameterException missing
        && missing.getMissing().stream().anyMatch(ArgSpec::isPositional)) {
      return message + ". See '" + name + " --help'. " + LocalJvms.describe();
    }
    return message.replaceFirst("\\.$", "") + ". See '" + name + " --help'.";
  }

  private static String explain(Throwable fault) {
    if (fault instanceof CommandException) {
      return String.valueOf(fault.getMessage());
    }
    Throwable cause = fault.getCause() == null ? fault : fault.getCause();
    if (cause instanceof OutOfMemoryError) {
      return "The figures do not fit into memory. Give Java more, as in java -Xmx1g -jar.";
    }
    return "The command failed with an internal error: " + cause + ". Please report it.";
  }
}
