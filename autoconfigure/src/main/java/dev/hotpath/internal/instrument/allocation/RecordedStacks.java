package dev.hotpath.internal.instrument.allocation;

import dev.hotpath.internal.record.support.Texts;
import dev.hotpath.internal.report.allocation.AllocationsSection;
import dev.hotpath.internal.report.stack.ApplicationCode;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordedMethod;
import jdk.jfr.consumer.RecordedStackTrace;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.util.ClassUtils;

/**
 * Shortens the flight recorder's stacks to the frames that are worth their memory: the innermost
 * few, the application's, and those by which a library is entered. One thread uses it.
 */
final class RecordedStacks {

  private static final int INNERMOST = 3;
  private static final int MOST_FRAMES = 32;
  private static final int MOST_CACHED = 4000;
  private static final int LONGEST_NAME = 300;

  private final ApplicationCode code;
  private final @Nullable ClassLoader loader = ClassUtils.getDefaultClassLoader();
  private final Map<String, KnownMethod> methods = new HashMap<>();
  private final IdentityHashMap<RecordedMethod, KnownMethod> byIdentity = new IdentityHashMap<>();

  /**
   * @param library what the frames of one library have in common
   * @param file the name of an application's source file, if it is known
   */
  private record KnownMethod(CodeFrame frame, String library, @Nullable String file) {}

  RecordedStacks(ApplicationCode code) {
    this.code = code;
  }

  /** The innermost frame first. Only the application's frames have a line. */
  List<CodeFrame> of(@Nullable RecordedStackTrace trace) {
    if (trace == null) {
      return List.of();
    }
    List<CodeFrame> kept = new ArrayList<>();
    boolean truncated = trace.isTruncated();
    // The frames that wait for their caller to decide whether they are kept.
    KnownMethod working = null;
    KnownMethod dispatcher = null;
    KnownMethod plumbing = null;
    for (RecordedFrame recorded : trace.getFrames()) {
      KnownMethod method = knownAs(recorded.getMethod());
      if (method == null) {
        continue;
      }
      CodeFrame frame = method.frame();
      if (frame.role() == CodeFrame.Role.FILTER_CHAIN) {
        truncated = false;
        break;
      } else if (frame.isPlumbing()) {
        dispatcher = frame.isDispatcher() ? method : dispatcher;
        plumbing = frame.isDispatcher() ? null : method;
        continue;
      } else if (frame.isApplication()) {
        // What a line calls tells the caller of a proxy from an aspect that passes a call on.
        if (kept.size() < MOST_FRAMES) {
          Stream.of(working, dispatcher, plumbing)
              .filter(Objects::nonNull)
              .forEach(callee -> kept.add(callee.frame()));
          kept.add(lineOf(method, recorded.getLineNumber()));
        }
        working = null;
      } else {
        if (kept.size() < INNERMOST || dispatcher != null || entersLibrary(method, working)) {
          keep(working, kept);
        }
        keep(dispatcher, kept);
        working = method;
      }
      dispatcher = null;
      plumbing = null;
    }
    keep(working, kept);
    if (truncated) {
      kept.add(code.frameOf(AllocationsSection.TRUNCATED));
    }
    return kept;
  }

  /** Null for a hidden method. The recorder's parser gives the same object again for a while. */
  private @Nullable KnownMethod knownAs(@Nullable RecordedMethod called) {
    KnownMethod known = byIdentity.get(called);
    if (known == null && called != null && !called.isHidden()) {
      if (byIdentity.size() >= MOST_CACHED) {
        byIdentity.clear();
      }
      known = read(called);
      byIdentity.put(called, known);
    }
    return known;
  }

  private static boolean entersLibrary(KnownMethod caller, @Nullable KnownMethod callee) {
    return callee != null && !callee.frame().isJdk() && !callee.library().equals(caller.library());
  }

  /** A quarter of the room is left for the application's frames, however deep they lie. */
  private static void keep(@Nullable KnownMethod method, List<CodeFrame> kept) {
    if (method != null && kept.size() < MOST_FRAMES * 3 / 4) {
      kept.add(method.frame());
    }
  }

  private static CodeFrame lineOf(KnownMethod method, int line) {
    CodeFrame frame = method.frame();
    String location =
        Texts.describe(
            new StackTraceElement(frame.className(), frame.methodName(), method.file(), line));
    return new CodeFrame(location.intern(), frame.method(), frame.role(), frame.activity());
  }

  private KnownMethod read(RecordedMethod called) {
    String name = Texts.cut(called.getType().getName() + "." + called.getName(), LONGEST_NAME);
    KnownMethod known = methods.get(name);
    if (known == null) {
      if (methods.size() >= MOST_CACHED) {
        methods.clear();
      }
      // Rows of many periods hold these names, and the JVM frees one when the last of them goes.
      CodeFrame frame = code.frameOf(name.intern());
      known =
          new KnownMethod(
              frame,
              ApplicationCode.organisationOf(frame.packageName()) + " " + frame.activity(),
              frame.isApplication() ? sourceFileOf(frame.className()) : null);
      methods.put(name, known);
    }
    return known;
  }

  /** The flight recorder has no names of files, and Kotlin's cannot be told from the class. */
  private @Nullable String sourceFileOf(String className) {
    @Nullable String[] file = new String[1];
    String resource = className.replace('.', '/') + ".class";
    try (InputStream bytes = loader == null ? null : loader.getResourceAsStream(resource)) {
      if (bytes != null) {
        ClassVisitor visitor =
            new ClassVisitor(SpringAsmInfo.ASM_VERSION) {
              @Override
              public void visitSource(@Nullable String source, @Nullable String debug) {
                file[0] = source;
              }
            };
        new ClassReader(bytes).accept(visitor, ClassReader.SKIP_CODE);
      }
    } catch (IOException | RuntimeException unreadable) {
      // The frame then reads as one of a class that was compiled without its file's name.
    }
    return file[0];
  }
}
