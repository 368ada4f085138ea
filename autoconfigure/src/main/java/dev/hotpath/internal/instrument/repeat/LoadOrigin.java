package dev.hotpath.internal.instrument.repeat;

import dev.hotpath.internal.report.Row;
import java.util.List;

/** Why an ORM sent a statement. Those of one reason in a call of a root are equal. */
public interface LoadOrigin {

  /** The associations that it can stand for. Ask when the root ends, and their owners are known. */
  List<Row> associations();
}
