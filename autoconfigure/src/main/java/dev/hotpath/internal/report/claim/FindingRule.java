package dev.hotpath.internal.report.claim;

import java.util.List;

/**
 * Looks for one kind of finding. A rule changes nothing and knows of no other rule, so the order in
 * which they run does not matter.
 */
public interface FindingRule {

  List<Claim> claims(Evidence evidence);
}
