package dev.hotpath.internal.report.remedy;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Library methods that are often the cause of lost time, each with its own remedy. */
public final class KnownCauses {
  private static final Map<String, String> REMEDIES = new LinkedHashMap<>();

  static {
    add(
        "org.springframework.web.servlet.resource.ResourceUrlEncodingFilter$ResourceUrlEncodingResponseWrapper.encodeURL",
        "Each link in the page is looked up as a static resource. Keep static files"
            + " under one prefix, such as spring.mvc.static-path-pattern=/resources/**, so"
            + " that other links are skipped. Their URLs then start with that prefix, and the"
            + " old ones answer 404 unless you move the files or"
            + " spring.web.resources.static-locations to match. Turning the resource chain off"
            + " instead breaks WebJar links that have no version.");
    add(
        "org.thymeleaf.templateparser.markup.AbstractMarkupTemplateParser.parse",
        "Templates are parsed again for each request. Set spring.thymeleaf.cache=true,"
            + " which DevTools turns off, or call setCacheable(true) on a template resolver of"
            + " your own. An edited template then shows only after a restart.");
    add(
        "org.springframework.security.crypto.bcrypt.BCrypt.checkpw"
            + " org.springframework.security.crypto.argon2.Argon2PasswordEncoder.matches"
            + " org.springframework.security.crypto.password.Pbkdf2PasswordEncoder.matches",
        "Checking a password is slow on purpose. If this happens on every request, as"
            + " with HTTP Basic, check it once and then use a session or a token. Do not"
            + " weaken the hash. A session needs CSRF protection, and either one stays valid"
            + " after the password changes, until you end it.");
    add(
        "java.util.regex.Pattern.compile",
        "The regular expression is compiled on each use, which String.matches, replaceAll and split"
            + " also do. Keep a Pattern in a static final field.");
    add(
        "com.fasterxml.jackson.databind.ser.BeanSerializerFactory.createSerializer"
            + " com.fasterxml.jackson.databind.deser.BeanDeserializerFactory.createBeanDeserializer"
            + " tools.jackson.databind.ser.BeanSerializerFactory.createSerializer"
            + " tools.jackson.databind.deser.BeanDeserializerFactory.createBeanDeserializer",
        "Jackson inspects the same classes again, as it does for each new mapper."
            + " Create the mapper once and reuse it. Spring Boot's own mapper has other"
            + " settings, so injecting that one can change the JSON.");
    add(
        "jakarta.xml.bind.JAXBContext.newInstance",
        "Create the JAXBContext once and reuse it. Threads can share it, but not its"
            + " Marshaller or Unmarshaller.");
    add(
        "jakarta.validation.Validation.buildDefaultValidatorFactory",
        "Build the ValidatorFactory once, and keep its Validator. Threads can share" + " both.");
    add(
        "java.lang.Throwable.fillInStackTrace",
        "Creating exceptions takes this time. Check the condition first rather than throwing and"
            + " catching in the ordinary case.");
    add(
        "java.sql.DriverManager.getConnection",
        "A new database connection is opened for each use. Take connections from a"
            + " pool. Session settings and temporary tables can then outlast a use.");
    add(
        "java.net.InetAddress.getLocalHost java.net.InetAddress.getCanonicalHostName",
        "This can ask the name service each time. Look the name up once and keep it,"
            + " unless it can change while the application runs.");
    add(
        "ch.qos.logback.classic.spi.LoggingEvent.getCallerData",
        "The log pattern asks for the calling class, method or line. Remove %C, %M, %L,"
            + " %F and %caller, or their long forms. Whatever parses the log must then do"
            + " without those fields.");
    add(
        "org.hibernate.event.internal.DefaultAutoFlushEventListener.onAutoFlush",
        "Hibernate checks every loaded entity for changes before each query. Flush and"
            + " clear the EntityManager between batches; changes to the entities that this"
            + " detaches are no longer saved."
            + Risks.READ_ONLY);
    add(
        "org.hibernate.query.hql.internal.StandardHqlTranslator.translate",
        "The query is parsed again each time. Pass values as parameters rather than in its text.");
  }

  private KnownCauses() {}

  /** The remedy for time under this method, named as {@code class.method}, if there is one. */
  public static @Nullable String find(String method) {
    for (Map.Entry<String, String> cause : REMEDIES.entrySet()) {
      if (method.startsWith(cause.getKey())) {
        return cause.getValue();
      }
    }
    return null;
  }

  private static void add(String methods, String remedy) {
    for (String method : methods.split(" ", -1)) {
      REMEDIES.put(method, remedy);
    }
  }
}
