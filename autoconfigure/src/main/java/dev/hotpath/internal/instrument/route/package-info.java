/** Times requests and scheduled runs, and adds up the SQL and HTTP calls that each one makes. */
@NullMarked
package dev.hotpath.internal.instrument.route;

import org.jspecify.annotations.NullMarked;
