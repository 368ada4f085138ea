/** Profiles Spring Boot tests. It needs JUnit Jupiter, Spring's test support and AssertJ. */
@NullMarked
package dev.hotpath.test;

import org.jspecify.annotations.NullMarked;
