package dev.hotpath.internal.instrument.hook;

import java.lang.reflect.Method;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Recognises Mockito's mocks and spies without calling them, and without depending on Mockito. */
final class Mocks {

  /** Mockito adds this class to the boot class path before it first mocks without a subclass. */
  private static final String INLINE_MOCKING =
      "org.mockito.internal.creation.bytebuddy.inject.MockMethodDispatcher";

  private Mocks() {}

  /** A spy is a mock too. */
  static boolean isMock(Object object) {
    return ask(object, "isMock");
  }

  static boolean isSpy(Object object) {
    return ask(object, "isSpy");
  }

  private static boolean ask(Object object, String question) {
    // Any question would make a Mockito that is not in use attach its agent to the JVM.
    if (!object.getClass().getName().contains("$MockitoMock$")
        && !ClassUtils.isPresent(INLINE_MOCKING, ClassLoader.getPlatformClassLoader())) {
      return false;
    }
    try {
      Method details =
          ClassUtils.forName("org.mockito.Mockito", null).getMethod("mockingDetails", Object.class);
      return Boolean.TRUE.equals(
          ReflectionUtils.invokeMethod(
              details.getReturnType().getMethod(question),
              ReflectionUtils.invokeMethod(details, null, object)));
    } catch (ClassNotFoundException | NoSuchMethodException notInThisApplication) {
      return false;
    }
  }
}
