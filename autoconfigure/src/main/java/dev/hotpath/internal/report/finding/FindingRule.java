package dev.hotpath.internal.report.finding;

import java.util.List;

/**
 * Looks for one kind of finding. A rule changes nothing and knows of no other rule, so the order in
 * which they run does not matter.
 */
interface FindingRule {

  List<Claim> claims(Evidence evidence);
}
