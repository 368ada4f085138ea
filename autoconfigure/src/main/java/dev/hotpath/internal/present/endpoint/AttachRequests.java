package dev.hotpath.internal.present.endpoint;

import dev.hotpath.internal.present.delivery.CompressedReport;
import dev.hotpath.internal.present.format.NotFoundException;
import dev.hotpath.internal.report.live.BusyException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.boot.actuate.endpoint.Access;

/** Answers an attached command line with the statuses and the rules of access that HTTP has. */
final class AttachRequests {

  record Reply(int status, CompressedReport body) {

    Reply(int status, String message) {
      this(status, CompressedReport.of(out -> out.write(message)));
    }
  }

  private static final String READ = "GET ";
  private static final Pattern SAMPLE = Pattern.compile("POST \\{\"sample\":\"(\\w+)\"}");

  private static final Pattern CAPTURE =
      Pattern.compile("POST \\{\"capture\":\"([^\"]*)\",\"count\":(-?\\d+)}");

  /** The command line writes quotes, backslashes and control characters in this form. */
  private static final Pattern ESCAPE = Pattern.compile("\\\\u00(\\p{XDigit}{2})");

  private final HotpathEndpoint endpoint;
  private final Access access;

  AttachRequests(HotpathEndpoint endpoint, Access access) {
    this.endpoint = endpoint;
    this.access = access;
  }

  /** The request is a method, a space, and then what follows the URL or else the body. */
  Reply answer(String request) {
    try {
      return request.startsWith(READ)
          ? new Reply(200, endpoint.query(request.substring(READ.length())))
          : change(request);
    } catch (NotFoundException missing) {
      return new Reply(404, String.valueOf(missing.getMessage()));
    } catch (BusyException busy) {
      return new Reply(503, String.valueOf(busy.getMessage()));
    } catch (IllegalArgumentException refused) {
      return new Reply(400, String.valueOf(refused.getMessage()));
    } catch (RuntimeException | OutOfMemoryError failure) {
      return new Reply(500, failure.toString());
    }
  }

  private Reply change(String request) {
    if (access != Access.UNRESTRICTED) {
      return new Reply(405, "");
    }
    Matcher capture = CAPTURE.matcher(request);
    if (capture.matches()) {
      String root =
          ESCAPE
              .matcher(capture.group(1))
              .replaceAll(
                  code ->
                      Matcher.quoteReplacement(
                          Character.toString(Integer.parseInt(code.group(1), 16))));
      endpoint.control(null, null, null, root, capture.group(2));
      return new Reply(204, "");
    }
    switch (request) {
      case "DELETE " -> endpoint.reset();
      case "POST {\"paused\":true}" -> endpoint.control("true", null, null);
      case "POST {\"paused\":false}" -> endpoint.control("false", null, null);
      default -> endpoint.control(null, null, durationToSample(request));
    }
    return new Reply(204, "");
  }

  private static String durationToSample(String request) {
    Matcher sample = SAMPLE.matcher(request);
    if (!sample.matches()) {
      throw new IllegalArgumentException(
          "The request is unknown. Use the command line of the application's Hotpath version.");
    }
    return sample.group(1);
  }
}
