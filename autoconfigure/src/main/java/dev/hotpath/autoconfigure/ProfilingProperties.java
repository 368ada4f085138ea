package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.method.ClassPatterns;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.query.AcceptedFindings;
import dev.hotpath.internal.report.stack.ApplicationCode;
import java.util.List;
import java.util.regex.Pattern;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * What is measured, and how much of it is kept.
 *
 * @param enabled Whether to profile. When off, the library adds no bean, proxy or thread.
 * @param include Beans to measure without an annotation: a package with those below it, a class, or
 *     a pattern with '*'.
 * @param exclude Beans never to measure, annotated or not; written like 'include'.
 * @param packages Packages whose frames are the application's own. The default is the main class's
 *     organisation, such as com.acme, and the packages that the application scans.
 * @param percentiles Percentiles to report.
 * @param precision Significant digits of percentiles, from 1 to 3. Each digit takes eight times the
 *     memory.
 * @param maxNames Maximum number of run-time names per section. The rest share one row.
 * @param order Order of the measuring advice. The default lies outside transactions, caches and
 *     retries.
 */
@ConfigurationProperties("profiling")
record ProfilingProperties(
    @DefaultValue("false") boolean enabled,
    @DefaultValue List<String> include,
    @DefaultValue List<String> exclude,
    @DefaultValue List<String> packages,
    @DefaultValue({"50", "95", "99", "99.9"}) List<String> percentiles,
    @DefaultValue("2") int precision,
    @DefaultValue("2000") int maxNames,
    @DefaultValue("-1000") int order,
    @DefaultValue Tree tree,
    @DefaultValue AllocationTracking allocation,
    @DefaultValue CpuTracking cpu,
    @DefaultValue FindingSettings findings) {

  private static final Pattern PACKAGE =
      Pattern.compile("[\\p{L}\\p{N}_$]+(\\.[\\p{L}\\p{N}_$]+)*");

  ProfilingProperties {
    PropertyChecks.parse("include", include, ClassPatterns::new);
    PropertyChecks.parse("exclude", exclude, ClassPatterns::new);
    for (String name : packages) {
      PropertyChecks.require(
          PACKAGE.matcher(name).matches(),
          "packages",
          name,
          "Use package names without wildcards, such as com.acme.shop.");
    }
    PropertyChecks.parse("percentiles", percentiles, Percentile::parseAll);
    PropertyChecks.requireBetween("precision", precision, 1, 3);
    PropertyChecks.requireBetween("max-names", maxNames, 1, 1_000_000);
  }

  ApplicationCode applicationCodeIn(ConfigurableListableBeanFactory beans) {
    return new ApplicationCode(packages.isEmpty() ? ApplicationPackages.of(beans) : packages);
  }

  List<Percentile> parsedPercentiles() {
    return Percentile.parseAll(percentiles);
  }

  /**
   * Findings.
   *
   * @param accepted Findings that come last, are not logged and fail no check. Each is
   *     KIND:PATTERN, such as 'n-plus-one:com.acme.Import.*'. The pattern is held against the
   *     finding's subject, location and roots, and '*' stands for any text.
   */
  record FindingSettings(@DefaultValue List<String> accepted) {

    FindingSettings {
      for (String entry : accepted) {
        PropertyChecks.parse("findings.accepted", List.of(entry), AcceptedFindings::parse);
      }
    }
  }

  /**
   * The limits of the call tree.
   *
   * @param maxDepth Maximum depth of the call tree. Deeper calls share one node.
   * @param maxNodes Maximum number of paths in the call tree. The rest share one node per caller.
   */
  record Tree(@DefaultValue("64") int maxDepth, @DefaultValue("5000") int maxNodes) {

    Tree {
      PropertyChecks.requireBetween("tree.max-depth", maxDepth, 1, 200);
      PropertyChecks.requireBetween("tree.max-nodes", maxNodes, 1, 1_000_000);
    }
  }

  /**
   * Allocation per call and per line.
   *
   * @param enabled Whether to count the bytes that each call and each route allocates.
   * @param sites Whether to sample allocations by line with the JDK's flight recorder.
   */
  record AllocationTracking(
      @DefaultValue("false") boolean enabled, @DefaultValue("false") boolean sites) {}

  /**
   * CPU time per call.
   *
   * @param enabled Whether to measure each call's CPU time, which costs two system calls.
   * @param waits Whether to measure how long threads wait for a processor.
   */
  record CpuTracking(@DefaultValue("false") boolean enabled, @DefaultValue("true") boolean waits) {}
}
