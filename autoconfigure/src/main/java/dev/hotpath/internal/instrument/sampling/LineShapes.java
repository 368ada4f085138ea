package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.internal.report.stack.ApplicationCode;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.LineShape;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.Handle;
import org.springframework.asm.Label;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;

/**
 * Reads from the application's class files what a stack cannot show: which lines are in a loop, and
 * which methods have only one line. It loads no class. Its owner guards it.
 */
final class LineShapes {
  private static final int MOST_CLASSES = 1000;

  private final ApplicationCode code;
  private final @Nullable ClassLoader loader;

  /** By class, and then by a method's name and line. Ordinary lines are left out. */
  private final Map<String, Map<String, LineShape>> byClass = new HashMap<>();

  LineShapes(ApplicationCode code, @Nullable ClassLoader loader) {
    this.code = code;
    this.loader = loader;
  }

  /** Null for an ordinary line, a library's, and one whose class file cannot be read. */
  @Nullable LineShape of(String location) {
    CodeFrame frame = code.frameOf(location);
    if (!frame.isApplication()) {
      return null;
    }
    if (byClass.size() >= MOST_CLASSES) {
      byClass.clear();
    }
    return byClass
        .computeIfAbsent(frame.className(), this::read)
        .get(frame.methodName() + ":" + frame.line());
  }

  private Map<String, LineShape> read(String className) {
    Map<String, LineShape> shapes = new HashMap<>();
    String path = className.replace('.', '/') + ".class";
    try (InputStream file = loader == null ? null : loader.getResourceAsStream(path)) {
      if (file != null) {
        new ClassReader(file).accept(new Methods(shapes), ClassReader.SKIP_FRAMES);
      }
    } catch (IOException | RuntimeException unreadable) {
      // A finding then names the innermost line, which is true but less helpful.
      return Map.of();
    }
    return Map.copyOf(shapes);
  }

  private static final class Methods extends ClassVisitor {
    private final Map<String, LineShape> shapes;

    Methods(Map<String, LineShape> shapes) {
      super(SpringAsmInfo.ASM_VERSION);
      this.shapes = shapes;
    }

    @Override
    public MethodVisitor visitMethod(
        int access,
        String name,
        String descriptor,
        @Nullable String signature,
        String @Nullable [] exceptions) {
      return new Calls(name, shapes);
    }
  }

  /** Numbers a method's calls in order. A jump backwards encloses those of a loop. */
  private static final class Calls extends MethodVisitor {
    private final String method;
    private final Map<String, LineShape> shapes;
    private final List<Integer> linesOfCalls = new ArrayList<>();
    private final BitSet looped = new BitSet();
    private final Map<Label, Integer> callsBeforeLabel = new HashMap<>();
    private final Set<Integer> lines = new HashSet<>();
    private int line;
    private boolean endsInBareReturn;
    private boolean branches;

    Calls(String method, Map<String, LineShape> shapes) {
      super(SpringAsmInfo.ASM_VERSION);
      this.method = method;
      this.shapes = shapes;
    }

    @Override
    public void visitLabel(Label label) {
      callsBeforeLabel.put(label, linesOfCalls.size());
    }

    @Override
    public void visitLineNumber(int number, Label start) {
      line = number;
      lines.add(number);
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String descriptor, boolean isInterface) {
      linesOfCalls.add(line);
    }

    @Override
    public void visitInvokeDynamicInsn(
        String name, String descriptor, Handle bootstrap, Object... arguments) {
      linesOfCalls.add(line);
    }

    @Override
    public void visitInsn(int opcode) {
      endsInBareReturn = opcode == Opcodes.RETURN && !linesOfCalls.contains(line);
    }

    @Override
    public void visitJumpInsn(int opcode, Label target) {
      branches = true;
      Integer first = callsBeforeLabel.get(target);
      if (first != null) {
        looped.set(first, linesOfCalls.size());
      }
    }

    /** A loop's header also calls what it goes through, once, so all of a line's calls count. */
    @Override
    public void visitEnd() {
      Map<Integer, Boolean> allLooped = new HashMap<>();
      for (int call = 0; call < linesOfCalls.size(); call++) {
        allLooped.merge(linesOfCalls.get(call), looped.get(call), Boolean::logicalAnd);
      }
      boolean delegates =
          !branches && linesOfCalls.size() == 1 && lines.size() == (endsInBareReturn ? 2 : 1);
      allLooped.forEach(
          (number, inLoop) -> {
            if (inLoop || delegates) {
              shapes.put(method + ":" + number, inLoop ? LineShape.IN_LOOP : LineShape.DELEGATE);
            }
          });
    }
  }
}
