/** Shows the budgets in Actuator's health endpoint. */
@NullMarked
package dev.hotpath.internal.present.health;

import org.jspecify.annotations.NullMarked;
