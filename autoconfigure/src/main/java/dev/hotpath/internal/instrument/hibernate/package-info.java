/** Says which association or query a statement of Hibernate's belongs to. */
@NullMarked
package dev.hotpath.internal.instrument.hibernate;

import org.jspecify.annotations.NullMarked;
