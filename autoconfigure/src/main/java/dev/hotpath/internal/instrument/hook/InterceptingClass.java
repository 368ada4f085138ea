package dev.hotpath.internal.instrument.hook;

import static org.springframework.asm.Opcodes.AALOAD;
import static org.springframework.asm.Opcodes.AASTORE;
import static org.springframework.asm.Opcodes.ACC_PRIVATE;
import static org.springframework.asm.Opcodes.ACC_STATIC;
import static org.springframework.asm.Opcodes.ALOAD;
import static org.springframework.asm.Opcodes.ANEWARRAY;
import static org.springframework.asm.Opcodes.CHECKCAST;
import static org.springframework.asm.Opcodes.DUP;
import static org.springframework.asm.Opcodes.GETFIELD;
import static org.springframework.asm.Opcodes.GETSTATIC;
import static org.springframework.asm.Opcodes.ILOAD;
import static org.springframework.asm.Opcodes.INVOKEINTERFACE;
import static org.springframework.asm.Opcodes.INVOKESTATIC;
import static org.springframework.asm.Opcodes.INVOKEVIRTUAL;
import static org.springframework.asm.Opcodes.IRETURN;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.RawTargetAccess;
import org.springframework.aop.support.AopUtils;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Type;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.objenesis.instantiator.ObjectInstantiator;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * A generated class whose methods all call an {@link InvocationHandler}. It has no constructor, so
 * making an instance runs none of its superclass's code.
 */
final class InterceptingClass {

  private static final String HANDLER = "hotpath$handler";
  private static final String METHODS = "hotpath$methods";
  private static final Method INVOKE =
      ClassUtils.getMethod(
          InvocationHandler.class, "invoke", Object.class, Method.class, Object[].class);
  private static final SpringObjenesis OBJENESIS = new SpringObjenesis();

  private final ObjectInstantiator<?> instantiator;
  private final Field handler;

  InterceptingClass(Class<?> superclass, List<Class<?>> interfaces, Class<?> host) {
    WrapperClass generated = new WrapperClass(superclass, interfaces, host);
    generated.field(ACC_PRIVATE, HANDLER, InvocationHandler.class);
    generated.field(ACC_PRIVATE | ACC_STATIC, METHODS, Method[].class);
    Method[] methods = methodsOf(superclass, interfaces);
    for (int index = 0; index < methods.length; index++) {
      writeMethod(generated, methods[index], index);
    }
    Class<?> type = generated.define();
    ReflectionUtils.setField(PrivateFields.find(type, METHODS), null, methods);
    this.handler = PrivateFields.find(type, HANDLER);
    this.instantiator = OBJENESIS.getInstantiatorOf(type);
  }

  Object newInstance(InvocationHandler calls) {
    Object wrapper = instantiator.newInstance();
    ReflectionUtils.setField(handler, wrapper, calls);
    return wrapper;
  }

  /** Returns null if the object is not of such a class. */
  static @Nullable Object handlerOf(Object object) {
    Class<?> type = object.getClass();
    return type.getName().contains(WrapperClass.MARK)
            && ReflectionUtils.findField(type, HANDLER) != null
        ? PrivateFields.get(object, type, HANDLER)
        : null;
  }

  /** Of the declarations of one method, the handler is given the first that is listed here. */
  private static Method[] methodsOf(Class<?> superclass, List<Class<?>> interfaces) {
    List<Method> ofInterfaces =
        interfaces.stream().flatMap(type -> Stream.of(type.getMethods())).toList();
    List<Method> declarations = new ArrayList<>();
    ofInterfaces.stream()
        .filter(method -> RawTargetAccess.class.isAssignableFrom(method.getDeclaringClass()))
        .forEach(declarations::add);
    for (Class<?> type = superclass; type != Object.class; type = type.getSuperclass()) {
      declarations.addAll(List.of(type.getDeclaredMethods()));
    }
    declarations.addAll(List.of(superclass.getMethods()));
    declarations.addAll(ofInterfaces);

    Map<String, Method> bySignature = new LinkedHashMap<>();
    for (Method method : declarations) {
      if ((method.getModifiers() & (Modifier.STATIC | Modifier.PRIVATE)) == 0) {
        bySignature.putIfAbsent(WrapperClass.signature(method), method);
      }
    }
    return bySignature.values().stream()
        .filter(InterceptingClass::canBeForwarded)
        .map(InterceptingClass::asDeclaredByObjectIfIdentity)
        .toArray(Method[]::new);
  }

  private static boolean canBeForwarded(Method method) {
    return !Modifier.isFinal(method.getModifiers())
        && !AopUtils.isFinalizeMethod(method)
        && (method.trySetAccessible() || Modifier.isPublic(method.getModifiers()));
  }

  private static Method asDeclaredByObjectIfIdentity(Method method) {
    return AopUtils.isEqualsMethod(method) || AopUtils.isHashCodeMethod(method)
        ? ClassUtils.getMethod(Object.class, method.getName(), method.getParameterTypes())
        : method;
  }

  /** Writes {@code return handler.invoke(this, methods[index], new Object[] {arguments})}. */
  private static void writeMethod(WrapperClass generated, Method method, int index) {
    MethodVisitor code = generated.override(method);
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(
        GETFIELD, generated.name(), HANDLER, Type.getDescriptor(InvocationHandler.class));
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(GETSTATIC, generated.name(), METHODS, Type.getDescriptor(Method[].class));
    code.visitLdcInsn(index);
    code.visitInsn(AALOAD);
    writeArguments(code, method.getParameterTypes());
    code.visitMethodInsn(
        INVOKEINTERFACE,
        Type.getInternalName(InvocationHandler.class),
        INVOKE.getName(),
        Type.getMethodDescriptor(INVOKE),
        true);
    writeReturn(code, method.getReturnType());
    code.visitMaxs(0, 0);
  }

  private static void writeArguments(MethodVisitor code, Class<?>[] parameters) {
    code.visitLdcInsn(parameters.length);
    code.visitTypeInsn(ANEWARRAY, Type.getInternalName(Object.class));
    int slot = 1;
    for (int i = 0; i < parameters.length; i++) {
      Type type = Type.getType(parameters[i]);
      code.visitInsn(DUP);
      code.visitLdcInsn(i);
      code.visitVarInsn(type.getOpcode(ILOAD), slot);
      if (parameters[i].isPrimitive()) {
        Type box = boxOf(parameters[i]);
        String descriptor = Type.getMethodDescriptor(box, type);
        code.visitMethodInsn(INVOKESTATIC, box.getInternalName(), "valueOf", descriptor, false);
      }
      code.visitInsn(AASTORE);
      slot += type.getSize();
    }
  }

  private static void writeReturn(MethodVisitor code, Class<?> result) {
    Type type = Type.getType(result);
    if (result != void.class) {
      String box = boxOf(result).getInternalName();
      code.visitTypeInsn(CHECKCAST, box);
      if (result.isPrimitive()) {
        String descriptor = Type.getMethodDescriptor(type);
        code.visitMethodInsn(INVOKEVIRTUAL, box, result.getName() + "Value", descriptor, false);
      }
    }
    code.visitInsn(type.getOpcode(IRETURN));
  }

  private static Type boxOf(Class<?> type) {
    return Type.getType(ClassUtils.resolvePrimitiveIfNecessary(type));
  }
}
