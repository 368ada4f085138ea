package dev.hotpath;

/** Something that looks wrong. */
public interface Warning {

  /** A fixed word for the kind of problem, such as {@code too-many-names}. */
  String kind();

  /** The row, bean or section that it is about. */
  String subject();

  /** What is wrong and what to try. */
  String message();
}
