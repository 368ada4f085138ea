package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.support.OwnClasses;
import dev.hotpath.internal.record.support.Texts;
import dev.hotpath.internal.report.stack.ApplicationCode;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.lang.StackWalker.StackFrame;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Looks on the current thread's stack for the code that it runs, by {@link ApplicationCode}. */
public final class CallingLine {
  private static final StackWalker WALKER =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  private final ApplicationCode code;

  public CallingLine(ApplicationCode code) {
    this.code = code;
  }

  /** The application's line, as in a stack trace. */
  public @Nullable String find() {
    return ApplicationCode.lineOf(
        WALKER.walk(
            all ->
                all.map(this::read)
                    .takeWhile(frame -> frame.role() != CodeFrame.Role.FILTER_CHAIN)
                    .toList()));
  }

  /** All the application's lines, from the innermost outwards. */
  List<String> all() {
    return WALKER.walk(
        all ->
            all.map(this::read)
                .takeWhile(frame -> frame.role() != CodeFrame.Role.FILTER_CHAIN)
                .filter(frame -> frame.role() == CodeFrame.Role.APPLICATION)
                .map(CodeFrame::location)
                .toList());
  }

  /** The innermost frame that matches, whether it is the application's or not. */
  public @Nullable CodeFrame innermost(Predicate<CodeFrame> wanted) {
    return WALKER.walk(all -> all.map(this::read).filter(wanted).findFirst()).orElse(null);
  }

  /** Here the class is at hand, and tells the application's code in our package from our own. */
  private CodeFrame read(StackFrame element) {
    CodeFrame frame = code.frameOf(Texts.describe(element.toStackTraceElement()));
    return frame.isWrapper() && OwnClasses.onlySharesPackage(element.getDeclaringClass())
        ? new CodeFrame(frame.location(), frame.method(), CodeFrame.Role.APPLICATION, null)
        : frame;
  }
}
