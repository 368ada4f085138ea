package dev.hotpath.internal.instrument.hook;

import static org.springframework.asm.Opcodes.ACONST_NULL;
import static org.springframework.asm.Opcodes.ALOAD;
import static org.springframework.asm.Opcodes.CHECKCAST;
import static org.springframework.asm.Opcodes.GETFIELD;
import static org.springframework.asm.Opcodes.ILOAD;
import static org.springframework.asm.Opcodes.INVOKEINTERFACE;
import static org.springframework.asm.Opcodes.INVOKESPECIAL;
import static org.springframework.asm.Opcodes.INVOKESTATIC;
import static org.springframework.asm.Opcodes.INVOKEVIRTUAL;
import static org.springframework.asm.Opcodes.IRETURN;
import static org.springframework.asm.Opcodes.RETURN;

import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Type;

/**
 * Completes a subclass of {@link ForwardingWrapper}. Each method that it does not implement becomes
 * {@code return exposed(target.method(targetOf(argument)), argument)}. The two helpers are called
 * only for types that can hold a wrapper.
 */
final class ForwardingClasses {

  private static final String WRAPPER = Type.getInternalName(ForwardingWrapper.class);
  private static final String OBJECT = Type.getDescriptor(Object.class);

  private final Class<?> base;
  private final Predicate<Class<?>> isWrapped;

  ForwardingClasses(Class<?> base, Predicate<Class<?>> isWrapped) {
    this.base = base;
    this.isWrapped = isWrapped;
  }

  Constructor<?> generate(Class<?> targetClass) {
    List<Class<?>> interfaces = WrapperClass.publicInterfacesOf(targetClass);
    WrapperClass generated = new WrapperClass(base, interfaces, targetClass);
    writeConstructor(generated);
    Set<String> implemented = new HashSet<>();
    Stream.of(base.getMethods())
        .filter(method -> !method.getDeclaringClass().isInterface())
        .forEach(method -> implemented.add(WrapperClass.signature(method)));
    for (Class<?> owner : interfaces) {
      for (Method method : owner.getMethods()) {
        if (!Modifier.isStatic(method.getModifiers())
            && implemented.add(WrapperClass.signature(method))) {
          writeMethod(generated.override(method), Type.getInternalName(owner), method);
        }
      }
    }
    return generated.define().getConstructors()[0];
  }

  private void writeConstructor(WrapperClass generated) {
    Constructor<?> inherited = base.getDeclaredConstructors()[0];
    String descriptor = Type.getConstructorDescriptor(inherited);
    MethodVisitor code = generated.constructor(descriptor);
    for (int slot = 0; slot <= inherited.getParameterCount(); slot++) {
      code.visitVarInsn(ALOAD, slot);
    }
    code.visitMethodInsn(INVOKESPECIAL, Type.getInternalName(base), "<init>", descriptor, false);
    code.visitInsn(RETURN);
    code.visitMaxs(0, 0);
  }

  private void writeMethod(MethodVisitor code, String owner, Method method) {
    Class<?> result = method.getReturnType();
    if (method.getName().startsWith("set")
        && method.getParameterCount() > 1
        && method.getParameterTypes()[0] == int.class) {
      code.visitVarInsn(ALOAD, 0);
      code.visitVarInsn(ILOAD, 1);
      code.visitMethodInsn(INVOKEVIRTUAL, Type.getInternalName(base), "settingAt", "(I)V", false);
    }
    if (canHoldWrapper(result)) {
      code.visitVarInsn(ALOAD, 0);
    }
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(GETFIELD, WRAPPER, "target", OBJECT);
    int classOrStringSlot = writeArguments(code, method);
    code.visitMethodInsn(
        INVOKEINTERFACE, owner, method.getName(), Type.getMethodDescriptor(method), true);
    if (canHoldWrapper(result)) {
      if (classOrStringSlot > 0) {
        code.visitVarInsn(ALOAD, classOrStringSlot);
      } else {
        code.visitInsn(ACONST_NULL);
      }
      String exposed = "(" + OBJECT + OBJECT + ")" + OBJECT;
      code.visitMethodInsn(INVOKEVIRTUAL, Type.getInternalName(base), "exposed", exposed, false);
      code.visitTypeInsn(CHECKCAST, Type.getInternalName(result));
    }
    code.visitInsn(Type.getType(result).getOpcode(IRETURN));
    code.visitMaxs(0, 0);
  }

  /** Returns the slot of a {@code Class} argument, or else of a leading string, or else 0. */
  private int writeArguments(MethodVisitor code, Method method) {
    int classOrStringSlot = 0;
    int slot = 1;
    for (Class<?> parameter : method.getParameterTypes()) {
      Type type = Type.getType(parameter);
      code.visitVarInsn(type.getOpcode(ILOAD), slot);
      if (canHoldWrapper(parameter)) {
        code.visitMethodInsn(INVOKESTATIC, WRAPPER, "targetOf", "(" + OBJECT + ")" + OBJECT, false);
        code.visitTypeInsn(CHECKCAST, type.getInternalName());
      } else if (parameter == Class.class || (parameter == String.class && slot == 1)) {
        classOrStringSlot = slot;
      }
      slot += type.getSize();
    }
    return classOrStringSlot;
  }

  private boolean canHoldWrapper(Class<?> type) {
    return type == Object.class
        || (isWrapped.test(type) && type.isInterface() && WrapperClass.isAccessible(type));
  }
}
