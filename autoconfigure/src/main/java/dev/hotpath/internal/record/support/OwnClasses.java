package dev.hotpath.internal.record.support;

import java.util.Objects;

/** Tells the profiler's own classes from others in its packages, such as those of its tests. */
public final class OwnClasses {
  private static final String PACKAGE = "dev.hotpath.";

  private OwnClasses() {}

  public static boolean contains(Class<?> type) {
    return type.getName().startsWith(PACKAGE)
        && Objects.equals(type.getProtectionDomain(), OwnClasses.class.getProtectionDomain());
  }

  public static boolean onlySharesPackage(Class<?> type) {
    return type.getName().startsWith(PACKAGE) && !contains(type);
  }
}
