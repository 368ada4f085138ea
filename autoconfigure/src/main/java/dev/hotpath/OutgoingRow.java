package dev.hotpath;

import java.util.List;

/** An SQL statement without its literals, or an outgoing HTTP call's method and URI template. */
public interface OutgoingRow extends Timing {

  /**
   * The measured methods and the routes that made the calls, the largest total first. A call from a
   * measured method within a route is listed under both.
   */
  List<Caller> callers();

  /** A row that made some of the calls. */
  interface Caller {

    /** The section that holds it, such as {@code functions} or {@code routes}. */
    String section();

    /** Its id in that section. */
    String id();

    /** Its name in that section. */
    String name();

    /** The calls that it made. */
    long calls();

    /** The time in those calls. */
    long totalNs();
  }
}
