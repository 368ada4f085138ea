package dev.hotpath.internal.report.remedy;

/** What a change would break, for the changes that several remedies suggest. Each ends a remedy. */
public final class Risks {

  public static final String CACHE =
      " A cached value can be out of date, and must not be shared between users who"
          + " may see different things.";

  public static final String READ_ONLY =
      " Use a read-only transaction only where nothing is written, because Hibernate"
          + " silently drops its changes to entities.";

  public static final String NO_OPEN_IN_VIEW =
      " That applies to every route: lazy loading outside a transaction, as in a view"
          + " or in JSON, then throws LazyInitializationException. So first load what each"
          + " response needs inside its transaction, with a join fetch, an entity graph or a"
          + " projection. An entity that is changed outside one must be saved explicitly.";

  public static final String SHORTER_TRANSACTION =
      " What moves out of a transaction no longer rolls it back by failing, and runs"
          + " without its locks.";

  private Risks() {}
}
