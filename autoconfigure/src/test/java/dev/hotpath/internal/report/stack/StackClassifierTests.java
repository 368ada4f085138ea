package dev.hotpath.internal.report.stack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.sampling.MadeUpStacks;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class StackClassifierTests {

  private static final String APP = "com.acme.Cart.total:41";
  private static final String LINE = "com.acme.Cart.total(Cart.java:41)";
  private static final String PARK =
      "jdk.internal.misc.Unsafe.park java.util.concurrent.locks.LockSupport.park ";
  private static final String SOCKET =
      "sun.nio.ch.Net.poll java.net.Socket$SocketInputStream.read ";
  private static final String SERVLET =
      " org.springframework.web.servlet.DispatcherServlet.doDispatch"
          + " org.apache.catalina.core.ApplicationFilterChain.doFilter com.acme.Audit.doFilter:9"
          + " org.springframework.security.web.csrf.CsrfFilter.doFilterInternal";

  static Stream<Arguments> stacks() {
    return Stream.of(
        Arguments.of(APP, "application", LINE, ""),
        Arguments.of(
            "java.util.HashMap.hash java.util.HashMap.get " + APP,
            "application",
            LINE,
            "java.util.HashMap.get"),
        Arguments.of("java.lang.Thread.sleep " + APP, "sleep", LINE, "java.lang.Thread.sleep"),
        Arguments.of(
            PARK
                + "java.util.concurrent.locks.AbstractQueuedSynchronizer.acquire java.util.concurrent.locks.ReentrantLock.lock "
                + APP,
            "lock-wait",
            LINE,
            "java.util.concurrent.locks.ReentrantLock.lock"),
        Arguments.of(
            "java.util.concurrent.locks.ReentrantLock.unlock " + APP,
            "application",
            LINE,
            "java.util.concurrent.locks.ReentrantLock.unlock"),
        Arguments.of(
            PARK + "java.util.concurrent.CompletableFuture.join " + APP,
            "future-wait",
            LINE,
            "java.util.concurrent.CompletableFuture.join"),
        Arguments.of(
            PARK + SOCKET + APP, "network", LINE, "java.net.Socket$SocketInputStream.read"),
        Arguments.of(
            SOCKET + "org.postgresql.jdbc.PgResultSet.next " + APP,
            "sql",
            LINE,
            "org.postgresql.jdbc.PgResultSet.next"),
        Arguments.of(
            PARK
                + "com.zaxxer.hikari.util.ConcurrentBag.borrow com.zaxxer.hikari.HikariDataSource.getConnection "
                + APP,
            "connection-wait",
            LINE,
            "com.zaxxer.hikari.HikariDataSource.getConnection"),
        Arguments.of(
            "java.io.FileOutputStream.write ch.qos.logback.classic.Logger.info " + APP,
            "logging",
            LINE,
            "ch.qos.logback.classic.Logger.info"),
        Arguments.of(
            "sun.nio.fs.UnixNativeDispatcher.open0 java.nio.file.Files.readString " + APP,
            "file",
            LINE,
            "java.nio.file.Files.readString"),
        Arguments.of(
            "org.example.Pdf.draw org.example.Pdf.render " + APP,
            "framework",
            LINE,
            "org.example.Pdf.render"),
        Arguments.of(
            "java.util.zip.Inflater.inflate java.lang.ClassLoader.loadClass " + APP,
            "class-loading",
            LINE,
            "java.lang.ClassLoader.loadClass"),
        // Kotlin's class for an inlined lambda has the lines of the library's source file.
        Arguments.of(
            "com.acme.Cart$total$$inlined$sortedBy$1.compare:328 java.util.TimSort.sort " + APP,
            "application",
            LINE,
            ""),
        Arguments.of(
            "org.apache.http.client.utils.URLEncodedUtils.parse " + APP,
            "framework",
            LINE,
            "org.apache.http.client.utils.URLEncodedUtils.parse"),
        Arguments.of(
            "org.apache.http.message.BasicLineParser.parse org.apache.http.impl.Client.execute "
                + APP,
            "http",
            LINE,
            "org.apache.http.impl.Client.execute"),
        Arguments.of(
            SOCKET
                + "org.springframework.http.client.InterceptingClientHttpRequest$Execution.execute com.acme.Auth.intercept:5 org.springframework.web.client.RestClient.body "
                + APP,
            "network",
            LINE,
            "org.springframework.web.client.RestClient.body"),
        Arguments.of(
            "io.micrometer.core.instrument.Timer.record " + APP, "instrumentation", LINE, ""),
        Arguments.of(
            "java.util.HashSet.contains com.acme.Cart$$Lambda$7/0x01.test java.util.stream.ReferencePipeline.count "
                + APP,
            "application",
            LINE,
            "java.util.stream.ReferencePipeline.count"),
        Arguments.of(
            "org.hibernate.Loader.load com.acme.$Proxy156.find " + APP,
            "orm",
            LINE,
            "org.hibernate.Loader.load"),
        Arguments.of(
            "org.hibernate.Loader.load java.lang.reflect.Method.invoke com.acme.Handler.invoke:5 com.acme.$Proxy1.find "
                + APP,
            "orm",
            LINE,
            "org.hibernate.Loader.load"),
        // Filters and aspects that only pass the call on are not blamed for it.
        Arguments.of(
            "com.fasterxml.jackson.core.Generator.write com.fasterxml.jackson.databind.ObjectWriter.writeValue"
                + SERVLET,
            "serialization",
            "",
            "com.fasterxml.jackson.databind.ObjectWriter.writeValue"),
        Arguments.of(
            "org.springframework.web.servlet.handler.AbstractHandlerMapping.getHandler" + SERVLET,
            "framework",
            "",
            "org.springframework.web.servlet.handler.AbstractHandlerMapping.getHandler"),
        Arguments.of(
            "org.hibernate.Loader.load org.springframework.aop.aspectj.MethodInvocationProceedingJoinPoint.proceed com.acme.Tracing.around:5 com.acme.Repo$$SpringCGLIB$$0.find "
                + APP,
            "orm",
            LINE,
            "org.hibernate.Loader.load"),
        Arguments.of(
            "sun.nio.ch.SocketDispatcher.write0 org.apache.catalina.connector.CoyoteWriter.flush org.thymeleaf.View.render"
                + SERVLET,
            "network",
            "",
            "org.apache.catalina.connector.CoyoteWriter.flush"),
        Arguments.of(
            "java.io.File.exists org.thymeleaf.Engine.process org.thymeleaf.View.render" + SERVLET,
            "template",
            "",
            "org.thymeleaf.View.render"),
        // Reactor's frames lead back to whatever sent the signal, which is not at work.
        Arguments.of(
            "org.example.Codec.map reactor.core.publisher.FluxMap$MapSubscriber.onNext io.netty.channel.Pipeline.fireChannelRead",
            "framework",
            "",
            "org.example.Codec.map"));
  }

  @ParameterizedTest
  @MethodSource("stacks")
  void stackGivesItsActivityLineAndCall(
      String stack, String activity, String location, String call) {
    StackSummary summary = classify(stack, false);

    assertThat(List.of(summary.activity().key(), summary.location(), summary.call()))
        .containsExactly(activity, location, call);
  }

  @Test
  void blockedThreadWaitsForALockAtItsLine() {
    assertThat(classify(APP, true))
        .extracting(StackSummary::activity, StackSummary::location)
        .containsExactly(Activity.LOCK_WAIT, LINE);
  }

  @Test
  void libraryThatEntersAnotherNamesBoth() {
    StackSummary summary =
        classify(
            "org.example.Links.lookUp org.example.Links.encode org.thymeleaf.Link.build org.thymeleaf.View.render"
                + SERVLET,
            false);

    assertThat(summary.innerCall()).isEqualTo("org.example.Links.encode");
  }

  @Test
  void flameGraphShowsNoPlumbingAndNoRepeats() {
    String stack =
        "org.example.Links.lookUp:1 org.example.Links.lookUp:2 io.micrometer.core.Timer.record"
            + " com.acme.Links$$SpringCGLIB$$0.lookUp "
            + APP;

    assertThat(StackClassifier.shownFrames(read(stack)))
        .extracting(CodeFrame::method)
        .containsExactly("org.example.Links.lookUp", "com.acme.Cart.total");
  }

  @ParameterizedTest
  @CsvSource({
    "com.acme.app.web, com.acme",
    "library, library",
    "io.github.someone.shop, io.github.someone",
    "uk.co.acme.shop, uk.co.acme",
    "org.springframework.samples.petclinic, org.springframework.samples",
    "org.eclipse.product.server, org.eclipse.product"
  })
  void organisationIsThePackageThatTheTeamsModulesShare(String main, String organisation) {
    assertThat(ApplicationCode.organisationOf(main)).isEqualTo(organisation);
  }

  @Test
  void libraryInsideTheOrganisationsPackageStaysALibrary() {
    ApplicationCode code = new ApplicationCode(List.of("org.eclipse"));

    assertThat(code.frameOf("org.eclipse.product.Main.run(Main.java:1)").isApplication()).isTrue();
    assertThat(code.frameOf("org.eclipse.persistence.Query.run(Query.java:1)").activity())
        .isEqualTo(Activity.ORM);
  }

  private static StackSummary classify(String stack, boolean blocked) {
    return StackClassifier.classify(read(stack), blocked, frame -> false);
  }

  private static List<CodeFrame> read(String stack) {
    ApplicationCode code = new ApplicationCode(List.of("com.acme"));
    return Stream.of(MadeUpStacks.frames(stack.split(" ", -1)))
        .map(frame -> code.frameOf(frame.toString()))
        .toList();
  }
}
