package dev.hotpath.internal.report.finding.code;

import dev.hotpath.internal.report.cause.Symptom;
import dev.hotpath.internal.report.remedy.Risks;
import dev.hotpath.internal.report.stack.Activity;
import java.util.Map;

/** What to do about a cause, by what its stacks show. Where they show too little, it says so. */
final class Remedies {

  static final String WORK_DONE_TWICE =
      "If those lines compute the same thing, compute it once and use the result for all of them."
          + " The stacks do not show the arguments, so check that first.";

  private static final String LOOKUP =
      "The same lookup runs again and again, and a failed one is the slowest. Look it up once and"
          + " keep the result, a failure too. What appears later is then missed until a restart.";

  private static final String REMOTE =
      "The time is spent in the other service. Cache its answer, ask it for less, or make the call"
          + " after the response has been sent. A cached answer can be out of date, and a later call"
          + " can fail without the client knowing.";

  private static final Map<Symptom, String> BY_SYMPTOM =
      Map.of(
          Symptom.READING_TO_SKIP,
          "Seek instead of reading: call skip or skipNBytes on the stream, or set a channel's"
              + " position. Every stream that wraps it must pass skip on, because InputStream's own"
              + " skip reads. A compressed or encrypted stream cannot seek.",
          Symptom.SORT_KEY,
          "Compute each element's key once, before the sort, and sort by the kept key. Or let the"
              + " database return the rows in order, whose order of text may differ from Java's.",
          Symptom.LIST_SEARCH,
          "Put the elements in a set, or in a map by their key, once before the loop, and look them"
              + " up there. They then need a hashCode that agrees with equals, and a set drops"
              + " duplicates.",
          Symptom.LOOKUP,
          LOOKUP,
          Symptom.EXCEPTION,
          "Check the condition first, rather than throwing and catching in the ordinary case.",
          Symptom.SPREAD_WORK,
          "No single method under this call stands out. Look at whether the call is needed each"
              + " time, or whether its input has often not changed since the last one.",
          Symptom.CONSTRUCTION,
          "This object is built anew on each use. If it is built from the same arguments, build it"
              + " once and keep it. Check first that threads can share it.");

  private static final Map<Activity, String> BY_ACTIVITY =
      Map.ofEntries(
          Map.entry(
              Activity.APPLICATION,
              "The stacks show where this time goes, but not whether the work is needed. Look at the busiest lines, and at how often the callers ask for it."),
          Map.entry(
              Activity.SLEEP,
              "Remove the sleep. If it waits for something, wait for that event instead, or"
                  + " retry off the request's thread. Keep it if it spares another system, as a"
                  + " back-off or a rate limit does."),
          Map.entry(
              Activity.LOCK_WAIT,
              "Hold the lock for less time: move I/O and computation out of it, use one lock"
                  + " for each key, or use a concurrent collection. What moves out is no longer"
                  + " guarded, and steps that were atomic together may not be."),
          Map.entry(
              Activity.FUTURE_WAIT,
              "The thread waits for another one. Start that work earlier, run its parts side"
                  + " by side if they are independent, or make it faster. The stacks show it under"
                  + " <other threads> if its executor is watched."),
          Map.entry(
              Activity.FILE,
              "Read the file once and keep its contents, buffer small reads and writes, and"
                  + " sync less often. A kept copy misses later changes, and a crash loses what is"
                  + " not yet synced."),
          Map.entry(
              Activity.NETWORK,
              "The thread waits for a socket. Reuse the connection, make fewer round trips,"
                  + " send less, or cache the answer."
                  + Risks.CACHE),
          Map.entry(
              Activity.LOGGING,
              "Log less here: raise the logger's level, move the statement out of the loop,"
                  + " or use an asynchronous appender. Such an appender loses its queue in a crash,"
                  + " and Logback's by default drops INFO and below when it is 80% full."),
          Map.entry(
              Activity.SERIALIZATION,
              "Convert less data: return a page or a smaller type, leave out unused fields,"
                  + " or cache the converted form. Clients may rely on what you leave out."
                  + Risks.CACHE),
          Map.entry(
              Activity.TEMPLATE,
              "Render less: show a page of the rows, compute values in the controller, or"
                  + " cache the fragments that do not change."
                  + Risks.CACHE),
          Map.entry(
              Activity.ORM,
              "Load fewer entities: ask for a page or a projection." + Risks.READ_ONLY),
          Map.entry(
              Activity.SQL,
              "Fetch fewer rows and columns, and use prepared statements with parameters."),
          Map.entry(
              Activity.CONNECTION_WAIT,
              "If the connections section lists waiters, hold connections for less time. Otherwise they are slow to open: use a pool, and get one connection for the whole transaction."),
          Map.entry(
              Activity.VALIDATION,
              "Validate each object once, at the edge, and limit the size of the collections"
                  + " that are validated. Objects that come in by another way then need a check of"
                  + " their own."),
          Map.entry(
              Activity.SECURITY,
              "Cache what authentication looks up, and do not authenticate again within a"
                  + " session. A locked account or a revoked role then keeps working until the entry"
                  + " or the session ends."),
          Map.entry(
              Activity.INSTRUMENTATION,
              "This time goes to measuring, and grows with the number of calls. Make fewer"
                  + " calls here, or turn off the metrics, traces or profiling of them that nobody"
                  + " reads. Check first that no alert rests on them."),
          Map.entry(Activity.CLASS_LOADING, LOOKUP),
          Map.entry(
              Activity.FRAMEWORK,
              "The stacks show that this library's call takes the time, but not whether its work is needed. Look at how often it is called and with how much data, and at the flame graph below it."));

  private Remedies() {}

  static String of(Symptom symptom, Activity activity) {
    return BY_SYMPTOM.getOrDefault(symptom, BY_ACTIVITY.getOrDefault(activity, REMOTE));
  }
}
