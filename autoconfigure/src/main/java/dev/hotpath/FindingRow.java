package dev.hotpath;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One cause of lost time, and what to do about it. */
public interface FindingRow {

  /** What sort of cause it is, such as {@code hotspot} or {@code n-plus-one}. */
  String kind();

  /** The root, statement, lock or executor that it is about. */
  String subject();

  /** The application's line, as in a stack trace, if it is known. */
  @Nullable String location();

  /** About how much time removing the cause would have saved. */
  long lostNs();

  /** That time as a share of all roots' time. It is null if the time was lost outside them. */
  @Nullable Double percent();

  /** The evidence, as a sentence. */
  String message();

  /** What to change. */
  String remedy();

  /** The names of the roots that it slows, the most affected first. */
  List<String> roots();

  /**
   * The application's frames from the costly call outwards, each as in a stack trace. The location
   * is one of them. The list is empty if they are not known.
   */
  default List<String> callPath() {
    return List.of();
  }

  /** The lines of a cause that has several, or its roots where their counts of repeats differ. */
  default List<Site> sites() {
    return List.of();
  }

  /** How many stacks the finding rests on. It is null if the finding was timed. */
  default @Nullable Long samples() {
    return null;
  }

  /** Whether {@code profiling.findings.accepted} matches it, so that it fails no assertion. */
  default boolean accepted() {
    return false;
  }

  /** The associations that it is about, if Hibernate loads them. */
  default List<Association> associations() {
    return List.of();
  }

  /**
   * Whether a {@code repeated-call} or {@code unbatched-writes} has as many calls as {@code
   * profiling.routes.repeat-threshold}, and so is also held to be an N+1 in assertions.
   */
  default boolean reachesRepeatThreshold() {
    return false;
  }

  /** An association of an entity. */
  interface Association {

    /** Such as {@code Owner.pets}. */
    String name();

    /** How it is mapped: {@code eager} or {@code lazy}. */
    String fetch();
  }

  /** One of the places in which a cause shows. */
  interface Site {

    /** The application's line, as in a stack trace, if it is known. */
    @Nullable String location();

    /** Its share of the finding's lost time, if it is known. */
    @Nullable Double percent();

    /** For a repeated call, the root that repeats it here. */
    @Nullable String root();

    /** For a repeated call, how often one call of that root makes it here. */
    @Nullable Double callsPerRequest();
  }
}
