/** Times the calls of Spring's HTTP clients. */
@NullMarked
package dev.hotpath.internal.instrument.http;

import org.jspecify.annotations.NullMarked;
