package dev.hotpath.internal.report;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds for each signature the shortest form that no other row of the report has. */
public final class ShortNames {

  private static final Pattern PACKAGE = Pattern.compile("[^(),.]++\\.");

  /** From the shortest to the longest; the last resort is the signature itself. */
  private enum Form {
    MEMBER,
    WITH_PARAMETERS,
    WITH_PACKAGE,
    WITH_PACKAGE_AND_PARAMETERS;

    String of(String signature) {
      int open = signature.indexOf('(');
      String qualified = open < 0 ? signature : signature.substring(0, open);
      String member =
          qualified.substring(qualified.lastIndexOf('.', qualified.lastIndexOf('.') - 1) + 1);
      String simple = member.substring(member.lastIndexOf('$', member.indexOf('.') - 3) + 1);
      return switch (this) {
        case MEMBER -> simple;
        case WITH_PARAMETERS -> simple + parameters(signature, open);
        case WITH_PACKAGE -> qualified;
        case WITH_PACKAGE_AND_PARAMETERS -> qualified + parameters(signature, open);
      };
    }

    private static String parameters(String signature, int open) {
      return open < 0 ? "" : PACKAGE.matcher(signature.substring(open)).replaceAll("");
    }
  }

  private ShortNames() {}

  /** Whether a report could give the signature this name. */
  public static boolean isFormOf(String name, String signature) {
    // Every form keeps the member's name, which rules out most signatures cheaply.
    int open = signature.indexOf('(');
    int end = open < 0 ? signature.length() : open;
    return name.contains(signature.substring(signature.lastIndexOf('.', end) + 1, end))
        && Stream.of(Form.values()).anyMatch(form -> form.of(signature).equals(name));
  }

  static Map<String, String> of(Snapshot snapshot) {
    Set<String> taken = new HashSet<>();
    snapshot.sections().entrySet().stream()
        .filter(section -> section.getKey().listsSignatures())
        .flatMap(section -> section.getValue().stream())
        .forEach(row -> taken.add(row.require(Fields.ID)));
    taken.removeAll(snapshot.signatures());

    Map<String, String> names = new HashMap<>();
    Collection<String> unnamed = snapshot.signatures();
    for (Form form : Form.values()) {
      List<String> clashing = new ArrayList<>();
      unnamed.stream()
          .collect(Collectors.groupingBy(form::of))
          .forEach(
              (name, signatures) -> {
                if (signatures.size() == 1 && taken.add(name)) {
                  names.put(signatures.get(0), name);
                } else {
                  clashing.addAll(signatures);
                }
              });
      unnamed = clashing;
    }
    return names;
  }
}
