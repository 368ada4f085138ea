package dev.hotpath.internal.instrument.plan.statement;

/** Says why a statement has no plan, in a sentence that the report shows. */
public final class NotExplainedException extends Exception {

  public NotExplainedException(String reason) {
    super(reason, null, false, false);
  }
}
