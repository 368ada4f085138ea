package dev.hotpath.internal.present.format;

import com.jayway.jsonpath.DocumentContext;
import com.jayway.jsonpath.JsonPath;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.testing.TestProfiler;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.minidev.json.parser.JSONParser;
import net.minidev.json.parser.ParseException;

/** A real profiler on a fake clock, and its reports. */
final class Shop {

  static final long MS = 1_000_000;

  final TestProfiler test = new TestProfiler();

  /** A call with this much self time. */
  void call(String name, long nanos, Runnable... callees) {
    test.profiler.measure(
        name,
        () -> {
          test.clock.advance(nanos);
          List.of(callees).forEach(Runnable::run);
        });
  }

  Shop checkout() {
    call(
        "checkout",
        MS,
        () -> call("pay", 2 * MS, () -> call("bank", 4 * MS)),
        () -> call("tax", MS),
        () -> call("tax", 2 * MS));
    return this;
  }

  /** The request is written like the end of a URL, but is not decoded. */
  static Options options(String request) {
    String[] parts = request.split("[?&]", -1);
    Map<String, String> parameters = new HashMap<>();
    Stream.of(parts).skip(1).map(p -> p.split("=", 2)).forEach(p -> parameters.put(p[0], p[1]));
    Options defaults = Options.of(Format.TABLE, Query.everything(Percentile.DEFAULTS));
    return Parameters.parse(
        parameters, defaults.withSection(parts[0].isEmpty() ? null : Parameters.section(parts[0])));
  }

  String show(String request) {
    return show(options(request));
  }

  String show(Options options) {
    return Content.toString(options.show(test.recorder.collector().read(options.scope())));
  }

  /** Without the headline, which has the time of day. */
  String tables(String request) {
    return show(request).split("\n\n", 2)[1];
  }

  DocumentContext json(String request) {
    Options o = options(request);
    return parse(
        show(
            new Options(
                Format.JSON,
                o.query(),
                o.unit(),
                o.window(),
                o.section(),
                o.row(),
                o.charset(),
                null)));
  }

  static DocumentContext parse(String json) {
    try {
      return JsonPath.parse(new JSONParser(JSONParser.MODE_RFC4627).parse(json));
    } catch (ParseException invalid) {
      throw new AssertionError(json, invalid);
    }
  }
}
