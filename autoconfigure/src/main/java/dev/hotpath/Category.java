package dev.hotpath;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Groups the operations that an enum names. On a constant, it overrides the enum's own. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.FIELD})
public @interface Category {

  /** The group's name. */
  String value();

  /** Shown beside the name. */
  String description() default "";

  /** Groups with a higher priority are listed first. */
  int priority() default 0;
}
