package dev.hotpath.internal.report.stack;

import dev.hotpath.internal.report.stack.CodeFrame.Role;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The table that says what a library's frame means. A rule is a prefix of {@code class.method}, and
 * the longest matching prefix wins. To teach Hotpath a library, add a prefix here.
 */
final class FrameRules {

  record Rule(String prefix, Role role, @Nullable Activity activity) {}

  private static final NavigableMap<String, Rule> RULES = new TreeMap<>();

  static {
    add(Role.JDK, null, "java. javax. jdk. sun. com.sun. kotlin.");
    add(Role.JDK, Activity.SLEEP, "java.lang.Thread.sleep java.util.concurrent.TimeUnit.sleep");
    add(Role.PARKING, Activity.SLEEP, "java.util.concurrent.locks.LockSupport.park");
    add(Role.PARKING, Activity.FUTURE_WAIT, "java.lang.Object.wait");
    add(
        Role.JDK,
        Activity.LOCK_WAIT,
        """
        java.util.concurrent.locks.Reentrant java.util.concurrent.locks.StampedLock
        java.util.concurrent.Semaphore""");
    add(
        Role.JDK,
        Activity.FUTURE_WAIT,
        """
        java.util.concurrent.locks.AbstractQueued java.util.concurrent.CompletableFuture
        java.util.concurrent.Future java.util.concurrent.ForkJoin java.util.concurrent.Phaser
        java.util.concurrent.SynchronousQueue java.util.concurrent.LinkedTransferQueue
        java.util.concurrent.Exchanger java.util.concurrent.StructuredTaskScope
        java.lang.Thread.join java.lang.ProcessImpl""");
    add(
        Role.JDK,
        Activity.NETWORK,
        """
        java.net.Socket java.net.ServerSocket java.net.Datagram java.net.Inet sun.nio.ch.Net.
        sun.nio.ch.NioSocketImpl sun.nio.ch.Socket sun.nio.ch.Datagram sun.nio.ch.ServerSocket
        sun.nio.ch.EPoll sun.nio.ch.KQueue sun.nio.ch.Selector sun.security.ssl.""");
    add(
        Role.JDK,
        Activity.FILE,
        """
        java.io.File java.io.RandomAccessFile java.io.UnixFileSystem java.io.WinNTFileSystem
        java.nio.file.Files java.nio.MappedByteBuffer.force sun.nio.fs. sun.nio.ch.File""");
    add(
        Role.JDK,
        Activity.CLASS_LOADING,
        """
        java.lang.ClassLoader.loadClass java.lang.ClassLoader.defineClass java.lang.Class.forName
        java.lang.invoke.MethodHandleNatives.link java.lang.invoke.InvokerBytecodeGenerator
        java.lang.reflect.Proxy$ProxyBuilder""");

    add(
        Role.DRIVER,
        Activity.SQL,
        """
        java.sql.DriverManager org.h2. org.postgresql. com.mysql. org.mariadb. oracle.jdbc.
        com.microsoft.sqlserver. org.sqlite. org.hsqldb. org.apache.derby. com.ibm.db2.
        com.clickhouse. io.r2dbc. com.zaxxer.hikari.""");
    add(
        Role.DRIVER,
        Activity.CONNECTION_WAIT,
        """
        com.zaxxer.hikari.pool.HikariPool.getConnection com.zaxxer.hikari.util.ConcurrentBag.borrow
        org.apache.tomcat.jdbc.pool.ConnectionPool.borrow
        org.apache.commons.dbcp2.PoolingDataSource.getConnection""");
    add(
        Role.DRIVER,
        Activity.HTTP,
        """
        java.net.http. jdk.internal.net.http. sun.net.www.http. sun.net.www.protocol.http
        org.apache.hc. org.apache.http. okhttp3. org.eclipse.jetty.client. feign.
        org.springframework.http.client.""");
    add(Role.DRIVER, Activity.REDIS, "io.lettuce. redis.clients. org.redisson.");
    add(Role.DRIVER, Activity.MONGODB, "com.mongodb.");
    add(
        Role.DRIVER,
        Activity.MESSAGING,
        """
        org.apache.kafka.clients. com.rabbitmq.client. org.apache.activemq. org.apache.pulsar.""");
    add(
        Role.DRIVER,
        Activity.LOGGING,
        """
        ch.qos.logback. org.slf4j. org.apache.logging. org.apache.log4j. org.apache.commons.logging.
        java.util.logging. org.jboss.logging. net.logstash.""");
    add(
        Role.DRIVER,
        Activity.NETWORK,
        """
        org.apache.catalina.connector.OutputBuffer org.apache.catalina.connector.InputBuffer
        org.apache.catalina.connector.CoyoteWriter org.apache.catalina.connector.CoyoteOutputStream
        org.apache.coyote.http11. org.apache.coyote.http2. org.apache.tomcat.util.net.
        org.eclipse.jetty.io. org.eclipse.jetty.server.HttpOutput org.eclipse.jetty.server.HttpInput
        org.eclipse.jetty.ee10.servlet.HttpOutput org.eclipse.jetty.ee10.servlet.HttpInput
        org.eclipse.jetty.ee11.servlet.HttpOutput org.eclipse.jetty.ee11.servlet.HttpInput
        io.undertow.servlet.spec.ServletOutputStreamImpl
        io.undertow.servlet.spec.ServletInputStreamImpl org.xnio. io.netty.channel.
        io.netty.handler.""");

    add(
        Role.LIBRARY,
        Activity.ORM,
        """
        org.hibernate. org.eclipse.persistence. org.springframework.orm. org.springframework.data.
        org.springframework.jdbc. org.apache.ibatis. org.mybatis. org.jooq. com.querydsl.""");
    add(
        Role.LIBRARY,
        Activity.TEMPLATE,
        """
        org.thymeleaf. org.attoparser. org.unbescape. freemarker. com.samskivert.mustache. gg.jte.
        com.github.mustachejava. org.apache.velocity. org.apache.jasper. io.pebbletemplates.""");
    add(
        Role.LIBRARY,
        Activity.SERIALIZATION,
        """
        com.fasterxml.jackson. tools.jackson. com.google.gson. com.google.protobuf. org.bson.
        org.apache.avro. org.yaml. jakarta.xml.bind. org.glassfish.jaxb. kotlinx.serialization.
        java.io.ObjectOutputStream java.io.ObjectInputStream org.springframework.http.converter.
        org.springframework.http.codec.""");
    add(
        Role.LIBRARY,
        Activity.SECURITY,
        """
        org.springframework.security. com.nimbusds. io.jsonwebtoken. org.bouncycastle.""");
    add(
        Role.LIBRARY,
        Activity.VALIDATION,
        """
        org.hibernate.validator. jakarta.validation. org.springframework.validation.beanvalidation.""");
    add(
        Role.WRAPPER,
        Activity.INSTRUMENTATION,
        """
        dev.hotpath. io.micrometer. io.opentelemetry. io.prometheus. brave. org.HdrHistogram.
        org.springframework.web.filter.ServerHttpObservationFilter
        org.springframework.security.web.ObservationFilterChainDecorator""");

    add(
        Role.PLUMBING,
        null,
        """
        java.lang.reflect.Method.invoke java.lang.reflect.Constructor.newInstance jdk.proxy
        java.lang.invoke.LambdaForm java.lang.invoke.DirectMethodHandle java.lang.invoke.Invokers
        jdk.internal.reflect. java.lang.Thread.run java.lang.VirtualThread. jdk.internal.vm.
        java.util.concurrent.ThreadPoolExecutor.runWorker java.util.concurrent.FutureTask.run
        java.util.concurrent.ThreadPoolExecutor$Worker java.util.concurrent.Executors$
        jakarta.servlet. org.springframework.aop. org.springframework.cglib.
        org.springframework.util. org.springframework.web.filter.OncePerRequestFilter
        org.springframework.web.servlet.FrameworkServlet
        org.springframework.web.servlet.DispatcherServlet
        org.springframework.web.servlet.mvc.method.AbstractHandlerMethodAdapter
        org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter
        org.springframework.web.servlet.mvc.method.annotation.ServletInvocableHandlerMethod
        org.springframework.web.method.support.
        org.springframework.security.web.util.OnCommittedResponseWrapper
        org.springframework.transaction.interceptor. org.springframework.dao.support.""");
    add(
        Role.TIMED,
        Activity.INSTRUMENTATION,
        """
        dev.hotpath.internal.instrument.sql.SqlExecution.run
        dev.hotpath.internal.instrument.sql.MeasuredResultSet.next""");
    add(
        Role.OWN_WORK,
        Activity.INSTRUMENTATION,
        """
        dev.hotpath.internal.record.UsageMeter. dev.hotpath.internal.instrument.root.TimedPaths.take
        dev.hotpath.internal.record.ObservedCalls. dev.hotpath.internal.instrument.capture.""");
    add(
        Role.PROCEED,
        null,
        """
        org.springframework.aop.framework.ReflectiveMethodInvocation.proceed
        org.springframework.aop.framework.CglibAopProxy$CglibMethodInvocation.proceed
        org.springframework.aop.aspectj.MethodInvocationProceedingJoinPoint.proceed
        org.springframework.http.client.InterceptingClientHttpRequest$
        org.springframework.http.client.ClientHttpRequestInterceptor.lambda$
        okhttp3.internal.http.RealInterceptorChain.proceed""");
    add(
        Role.DISPATCHER,
        null,
        """
        org.springframework.messaging.handler.invocation.InvocableHandlerMethod.
        org.springframework.web.server.handler.DefaultWebFilterChain. reactor.core.""");
    add(Role.LIBRARY, null, "reactor.core.publisher.Mono.block reactor.core.publisher.Flux.block");
    add(
        Role.LIBRARY,
        null,
        """
        org.springframework.data.web. jakarta. kotlinx. reactor. org.springframework. org.eclipse. org.apache. org.aspectj.
        org.jdbi. org.jetbrains. com.zaxxer. com.fasterxml. com.google. com.p6spy. net.ttddyy.
        io.netty. io.undertow. io.github.resilience4j. com.rabbitmq. com.github.benmanes.
        org.jboss. org.glassfish. net.bytebuddy. org.junit.""");
  }

  private FrameRules() {}

  /** The rule with the longest prefix of this name, if there is one. */
  static @Nullable Rule find(String name) {
    Map.Entry<String, Rule> nearest = RULES.floorEntry(name);
    while (nearest != null && !name.startsWith(nearest.getKey())) {
      // Any rule that matches is a prefix of what this one has in common with the name.
      int common = 0;
      while (nearest.getKey().charAt(common) == name.charAt(common)) {
        common++;
      }
      nearest = RULES.floorEntry(name.substring(0, common));
    }
    return nearest == null ? null : nearest.getValue();
  }

  private static void add(Role role, @Nullable Activity activity, String prefixes) {
    for (String prefix : prefixes.strip().split("\\s+", -1)) {
      RULES.put(prefix, new Rule(prefix, role, activity));
    }
  }
}
