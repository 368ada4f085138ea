package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.present.table.Unit;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.TreeFilter;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.SortKey;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the parameters of a report from text. Names and values may be in any letter case. */
public final class Parameters {

  private static final Pattern NUMBER = Pattern.compile("[0-9]{1,9}");
  private static final Pattern MICRO = Pattern.compile("^[\\xb5\\u03bc]");
  private static final Pattern DURATION = Pattern.compile("([0-9]{1,18}(?:\\.[0-9]{1,9})?) ?(.+)");
  private static final Map<String, Long> NANOS =
      Map.of(
          "ns",
          1L,
          "us",
          1_000L,
          "ms",
          1_000_000L,
          "s",
          1_000_000_000L,
          "m",
          60_000_000_000L,
          "h",
          3_600_000_000_000L);

  private final Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Options defaults;

  private Parameters(Map<String, ? extends @Nullable String> given, Options defaults) {
    this.defaults = defaults;
    given.forEach(
        (name, value) -> {
          if (value != null && !value.isEmpty()) {
            values.put(name, value);
          }
        });
  }

  /**
   * Reads {@code format, sort, limit, filter, category, percentiles, unit, window, from, to,
   * release, steady, root, slow} and {@code min}, and for the {@code calls} section {@code id} and
   * {@code section}. An empty value counts as none.
   *
   * @param defaults also settles the section to show and the charset
   * @throws BadParameterException naming the value and what is allowed
   */
  public static Options parse(Map<String, ? extends @Nullable String> given, Options defaults) {
    return new Parameters(given, defaults).options();
  }

  /**
   * The section with this name.
   *
   * @throws NotFoundException naming those that exist
   */
  public static Section section(String name) {
    return Sections.named(name)
        .orElseThrow(
            () ->
                new NotFoundException(
                    "There is no section "
                        + Printable.quoted(name)
                        + ". "
                        + oneOf(Sections.ALL.stream().map(Section::name))));
  }

  private Options options() {
    TreeFilter trees = trees();
    Section section = sectionFor(trees);
    List<Percentile> percentiles = percentiles();
    Query query =
        new Query(
            percentiles,
            sort(defaults.withSection(section).sections(), percentiles),
            limit(),
            values.getOrDefault("filter", defaults.query().filter()),
            values.getOrDefault("category", defaults.query().category()),
            trees);
    values.computeIfPresent("unit", (name, unit) -> MICRO.matcher(unit).replaceFirst("u"));
    Span span = span(section);
    return new Options(
        format(section),
        query,
        choice("unit", List.of(Unit.values()), Unit::key).orElse(defaults.unit()),
        span != null
            ? null
            : choice("window", List.of(Window.values()), Window::key).orElse(defaults.window()),
        section,
        row(),
        defaults.charset(),
        span);
  }

  /** The sections that only the history has are read from all of it, unless a span is given. */
  private @Nullable Span span(@Nullable Section section) {
    if (section != null && Sections.OF_HISTORY.contains(section)) {
      values.putIfAbsent("window", "all");
      values.putIfAbsent("steady", "false");
    }
    return SpanParameters.parse(
        values, choice("steady", List.of(true, false), String::valueOf).orElse(false));
  }

  private TreeFilter trees() {
    boolean slow = choice("slow", List.of(true, false), String::valueOf).orElse(false);
    return new TreeFilter(values.get("root"), slow, minNs());
  }

  private long minNs() {
    String text = values.get("min");
    if (text == null || text.strip().equals("0")) {
      return 0;
    }
    Matcher duration = DURATION.matcher(text.strip().toLowerCase(Locale.ROOT));
    Long unit =
        duration.matches() ? NANOS.get(MICRO.matcher(duration.group(2)).replaceFirst("u")) : null;
    if (unit == null) {
      throw new BadParameterException(
          "min", text, "Use a number and one of the units ns, us, ms, s, m and h, such as 5ms.");
    }
    return Math.round(Double.parseDouble(duration.group(1)) * unit);
  }

  /** A parameter that only the stacks have selects them, unless another section was asked for. */
  private @Nullable Section sectionFor(TreeFilter trees) {
    Section section = defaults.section();
    if (section == null) {
      return trees.selectsStacks() ? Sections.STACKS : null;
    }
    if (trees.selectsStacks() && !section.equals(Sections.STACKS)) {
      throw new BadParameterException(
          "The parameters root and slow apply only to the section stacks, not to %s. Use filter to select its rows."
              .formatted(section.name()));
    }
    if (trees.minNs() > 0 && !Sections.TREES.contains(section)) {
      throw new BadParameterException(
          "The parameter min applies only to the sections tree and stacks, not to %s."
              .formatted(section.name()));
    }
    return section;
  }

  private Format format(@Nullable Section section) {
    Format format =
        choice("format", List.of(Format.values()), Format::key).orElse(defaults.format());
    if (section != null && !format.shows(section)) {
      Stream<Format> able = Stream.of(Format.values()).filter(other -> other.shows(section));
      String remedy =
          "This format cannot show " + section.name() + ". " + oneOf(able.map(Format::key));
      throw new BadParameterException("format", format.key(), remedy);
    }
    return format;
  }

  private List<Percentile> percentiles() {
    String text = values.get("percentiles");
    if (text == null) {
      return defaults.query().percentiles();
    }
    try {
      return Percentile.parseAll(List.of(text.split(",", -1)));
    } catch (IllegalArgumentException refused) {
      throw new BadParameterException(
          "percentiles", text, "Use 1 to 20 numbers above 0 and up to 100, such as 50,99.9.");
    }
  }

  private @Nullable String sort(List<Section> sections, List<Percentile> percentiles) {
    String text = values.get("sort");
    if (text == null) {
      return defaults.query().sort();
    }
    if (sections.stream().noneMatch(section -> SortKey.isKnown(text, section))) {
      Stream<String> columns = sections.stream().flatMap(s -> SortKey.choices(s, percentiles));
      throw new BadParameterException("sort", text, oneOf(columns.distinct()));
    }
    return text;
  }

  private int limit() {
    String text = values.get("limit");
    if (text == null) {
      return defaults.query().limit();
    }
    if (!NUMBER.matcher(text.strip()).matches()) {
      throw new BadParameterException(
          "limit", text, "Use a whole number below a billion, or 0 for all rows.");
    }
    return Integer.parseInt(text.strip());
  }

  private @Nullable RowChoice row() {
    if (Sections.CAPTURES.equals(defaults.section()) && values.containsKey("id")) {
      return new RowChoice(values.get("id").strip(), Sections.CAPTURES);
    }
    if (!Sections.CALLS.equals(defaults.section())) {
      return null;
    }
    String id = values.get("id");
    if (id == null) {
      throw new BadParameterException(
          "The id parameter is missing. Give the id or name of a row, such as OrderService.place.");
    }
    return new RowChoice(id, choice("section", Sections.LISTED, Section::name).orElse(null));
  }

  private <T> Optional<T> choice(String name, List<T> allowed, Function<T, String> key) {
    String text = values.get(name);
    if (text == null) {
      return Optional.empty();
    }
    for (T candidate : allowed) {
      if (key.apply(candidate).equalsIgnoreCase(text.strip())) {
        return Optional.of(candidate);
      }
    }
    throw new BadParameterException(name, text, oneOf(allowed.stream().map(key)));
  }

  private static String oneOf(Stream<String> allowed) {
    return allowed.collect(Collectors.joining(", ", "Use one of: ", "."));
  }
}
