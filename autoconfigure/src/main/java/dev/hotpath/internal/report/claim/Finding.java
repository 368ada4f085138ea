package dev.hotpath.internal.report.claim;

import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.remedy.FindingKind;

/**
 * One cause of lost time.
 *
 * @param subject the root, statement, lock or executor that it is about
 * @param location the application's line, or empty if that is not known
 * @param lostNs for a risk, the time for which connections were held needlessly
 * @param roots the roots that it slows, each with its part of {@code lostNs}
 * @param cause what makes it the same finding in another snapshot, where a line may have moved
 * @param details the fields that only this kind has
 */
public record Finding(
    FindingKind kind,
    String subject,
    String location,
    long lostNs,
    String message,
    String remedy,
    RootLosses roots,
    String cause,
    Row details) {

  public Finding(
      FindingKind kind,
      String subject,
      String location,
      long lostNs,
      String message,
      String remedy,
      RootLosses roots,
      String cause) {
    this(kind, subject, location, lostNs, message, remedy, roots, cause, Row.builder().build());
  }
}
