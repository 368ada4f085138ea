package dev.hotpath.internal.instrument.hook;

import static org.springframework.asm.Opcodes.ACC_PUBLIC;
import static org.springframework.asm.Opcodes.ACC_SYNTHETIC;
import static org.springframework.asm.Opcodes.V17;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.ClassWriter;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.Type;
import org.springframework.util.ClassUtils;

/**
 * A wrapper's class while it is being generated. The proxies of the JDK and of Spring will not do:
 * they wrap checked exceptions that a method does not declare, which Kotlin and Lombok throw, and
 * they box the arguments of every call.
 */
final class WrapperClass {

  /**
   * Spring, weavers and agents take a class with this in its name for a proxy, and look past it.
   */
  static final String MARK = "$$SpringCGLIB$$Hotpath";

  private static final AtomicInteger COUNT = new AtomicInteger();

  private final ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
  private final String name;
  private final Class<?> host;
  private final boolean inHostsPackage;

  /**
   * @param host gives the class loader, and also the package if the class can be defined there
   */
  WrapperClass(Class<?> superclass, List<Class<?>> interfaces, Class<?> host) {
    this.host = host;
    this.inHostsPackage =
        !ForwardingWrapper.class.isAssignableFrom(superclass)
            && host.getModule().isOpen(host.getPackageName(), WrapperClass.class.getModule())
            && interfaces.stream()
                .allMatch(type -> ClassUtils.isVisible(type, host.getClassLoader()));
    Class<?> namesake =
        inHostsPackage ? host : superclass == Object.class ? Wrappers.class : superclass;
    // Two applications in one server may each have a Hotpath, and share the host's class loader.
    this.name =
        "%s%s%x_%d"
            .formatted(
                Type.getInternalName(namesake), MARK, COUNT.hashCode(), COUNT.incrementAndGet());
    String[] names = interfaces.stream().map(Type::getInternalName).toArray(String[]::new);
    writer.visit(V17, ACC_PUBLIC, name, null, Type.getInternalName(superclass), names);
  }

  /** The interfaces of a class that one in another package can implement. */
  static List<Class<?>> publicInterfacesOf(Class<?> type) {
    return accessible(ClassUtils.getAllInterfacesForClass(type)).distinct().toList();
  }

  static boolean isAccessible(Class<?> type) {
    return Modifier.isPublic(type.getModifiers())
        && !type.isSealed()
        && type.getModule().isExported(type.getPackageName());
  }

  static String signature(Method method) {
    return method.getName() + Type.getMethodDescriptor(method);
  }

  String name() {
    return name;
  }

  void field(int access, String field, Class<?> type) {
    writer.visitField(access | ACC_SYNTHETIC, field, Type.getDescriptor(type), null, null);
  }

  MethodVisitor constructor(String descriptor) {
    return writer.visitMethod(ACC_PUBLIC, "<init>", descriptor, null, null);
  }

  MethodVisitor override(Method method) {
    int kept = ACC_PUBLIC | Opcodes.ACC_PROTECTED | Opcodes.ACC_VARARGS | Opcodes.ACC_BRIDGE;
    return writer.visitMethod(
        method.getModifiers() & kept,
        method.getName(),
        Type.getMethodDescriptor(method),
        null,
        Stream.of(method.getExceptionTypes()).map(Type::getInternalName).toArray(String[]::new));
  }

  Class<?> define() {
    byte[] code = writer.toByteArray();
    try {
      return inHostsPackage
          ? MethodHandles.privateLookupIn(host, MethodHandles.lookup()).defineClass(code)
          : new WrapperLoader(host.getClassLoader()).define(code);
    } catch (IllegalAccessException refused) {
      throw new IllegalStateException(refused);
    }
  }

  /** Replaces each interface that we cannot implement with those that it extends. */
  private static Stream<Class<?>> accessible(Class<?>[] interfaces) {
    return Stream.of(interfaces)
        .flatMap(type -> isAccessible(type) ? Stream.of(type) : accessible(type.getInterfaces()));
  }

  /** Sees both a library's classes and ours, which may come from different class loaders. */
  private static final class WrapperLoader extends ClassLoader {

    WrapperLoader(@Nullable ClassLoader library) {
      super(library);
    }

    Class<?> define(byte[] code) {
      return defineClass(null, code, 0, code.length);
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      return name.startsWith("dev.hotpath.internal.")
          ? findClass(name)
          : super.loadClass(name, resolve);
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
      return Class.forName(name, false, WrapperClass.class.getClassLoader());
    }
  }
}
