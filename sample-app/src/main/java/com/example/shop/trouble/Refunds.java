package com.example.shop.trouble;

import dev.hotpath.Measure;
import dev.hotpath.Profiler;
import io.micrometer.core.annotation.Timed;
import org.springframework.stereotype.Service;

/** The hang: a refund waits for an approval that nobody gives. */
@Service
class Refunds {

  private final Rescue rescue;
  private final Profiler profiler;

  Refunds(Rescue rescue, Profiler profiler) {
    this.rescue = rescue;
    this.profiler = profiler;
  }

  @Timed
  @Measure(category = "Trouble")
  String refund(long orderId) {
    profiler.checkpoint("order loaded", orderId);
    profiler.checkpoint("approval requested");
    return rescue.expect().join();
  }
}
