/** The Actuator endpoint, over HTTP and JMX. */
@NullMarked
package dev.hotpath.internal.present.endpoint;

import org.jspecify.annotations.NullMarked;
