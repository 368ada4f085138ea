@MeasureAll
package dev.hotpath.internal.instrument.method.whole;

import dev.hotpath.MeasureAll;
