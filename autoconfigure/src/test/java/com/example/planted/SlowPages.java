package com.example.planted;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.OutputStreamAppender;
import com.fasterxml.jackson.databind.ObjectMapper;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.thymeleaf.TemplateEngine;
import org.thymeleaf.context.Context;
import org.thymeleaf.spring6.SpringTemplateEngine;

/** An application with no annotation of ours, in which each route is slow for one reason. */
@RestController
public class SlowPages implements AutoCloseable {

  private final AsyncTaskExecutor tasks;
  private final Object monitor = new Object();
  private final ReentrantLock lock = new ReentrantLock();
  private final ExecutorService background = Executors.newCachedThreadPool();
  private final ServerSocket slowServer = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final Path file = Files.write(Files.createTempFile("planted", ".bin"), new byte[16_000]);
  private final TemplateEngine templates = new SpringTemplateEngine();
  private final Logger log = quietLogger();
  private final List<Item> items =
      IntStream.range(0, 20_000).mapToObj(i -> new Item(i, "item " + i, i / 7.0)).toList();
  private final AtomicInteger requests = new AtomicInteger();

  private final AtomicLong awakeNs = new AtomicLong();
  private final AtomicLong sleepingNs = new AtomicLong();

  public record Item(int id, String name, double price) {}

  SlowPages(@Qualifier("applicationTaskExecutor") AsyncTaskExecutor tasks) throws IOException {
    this.tasks = tasks;
    background.execute(this::answerSlowly);
  }

  @Bean
  static FilterRegistrationBean<Filter> slowFilter() {
    FilterRegistrationBean<Filter> registration = new FilterRegistrationBean<>(new SlowFilter());
    registration.addUrlPatterns("/filter");
    return registration;
  }

  static final class SlowFilter implements Filter {
    @Override
    public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
        throws IOException, ServletException {
      checkLicence();
      chain.doFilter(request, response);
    }

    private static void checkLicence() {
      for (long start = System.nanoTime(); System.nanoTime() - start < 15_000_000; ) {
        // A thread that gets its processor back only after the deadline is still seen in here.
        for (long spins = 0; spins < 1000; spins++) {
          Thread.onSpinWait();
        }
      }
    }
  }

  @GetMapping({"/filter", "/healthy"})
  String healthy() {
    return "ok";
  }

  @GetMapping("/compute")
  long compute() {
    return countPrimes(14);
  }

  @GetMapping("/mixed")
  long mixed() throws InterruptedException {
    long start = System.nanoTime();
    long primes = countPrimes(70);
    long computed = System.nanoTime();
    Thread.sleep(30);
    awakeNs.addAndGet(computed - start);
    sleepingNs.addAndGet(System.nanoTime() - computed);
    return primes;
  }

  @GetMapping("/task")
  void task() throws ExecutionException, InterruptedException {
    long start = System.nanoTime();
    tasks.submit(() -> LockSupport.parkNanos(20_000_000)).get();
    long waited = System.nanoTime();
    Thread.sleep(20);
    awakeNs.addAndGet(waited - start);
    sleepingNs.addAndGet(System.nanoTime() - waited);
  }

  @GetMapping("/lookup")
  int lookUp() {
    int missing = 0;
    for (long start = System.nanoTime(); System.nanoTime() - start < 15_000_000; ) {
      try {
        Class.forName("com.example.planted.OptionalPlugin");
      } catch (ClassNotFoundException absent) {
        missing++;
      }
    }
    return missing;
  }

  /** The part of the time of /mixed and /task that they have slept since this was last asked. */
  public double takeShareAsleep() {
    double sleeping = (double) sleepingNs.getAndSet(0);
    return sleeping / (sleeping + awakeNs.getAndSet(0));
  }

  @GetMapping("/sleep")
  void sleep() throws InterruptedException {
    Thread.sleep(20);
  }

  @GetMapping("/tail")
  long tail() throws InterruptedException {
    if (requests.incrementAndGet() % 40 == 0) {
      refreshCache();
    }
    return countPrimes(3);
  }

  @GetMapping("/monitor")
  int monitor() throws InterruptedException {
    CountDownLatch taken = new CountDownLatch(1);
    background.execute(
        () -> {
          synchronized (monitor) {
            hold(taken);
          }
        });
    taken.await();
    synchronized (monitor) {
      return requests.get();
    }
  }

  @GetMapping("/lock")
  int lock() throws InterruptedException {
    CountDownLatch taken = new CountDownLatch(1);
    background.execute(
        () -> {
          lock.lock();
          try {
            hold(taken);
          } finally {
            lock.unlock();
          }
        });
    taken.await();
    lock.lock();
    try {
      return requests.get();
    } finally {
      lock.unlock();
    }
  }

  @GetMapping("/future")
  void future() {
    CompletableFuture.runAsync(() -> hold(new CountDownLatch(1)), background).join();
  }

  @GetMapping("/socket")
  int socket() throws IOException {
    try (Socket socket = new Socket(slowServer.getInetAddress(), slowServer.getLocalPort())) {
      return socket.getInputStream().read();
    }
  }

  @GetMapping("/file")
  long file() throws IOException {
    long bytes = 0;
    try (InputStream unbuffered = new FileInputStream(file.toFile())) {
      while (unbuffered.read() >= 0) {
        bytes++;
      }
    }
    return bytes;
  }

  @GetMapping("/json")
  int json() throws IOException {
    return MAPPER.writeValueAsBytes(items).length;
  }

  private static final ObjectMapper MAPPER = new ObjectMapper();

  @GetMapping("/template")
  int template() {
    String page = "<p th:each=\"item : ${items}\" th:text=\"${item.name()}\"></p>";
    return templates
        .process(page, new Context(Locale.ROOT, Map.of("items", items.subList(0, 2000))))
        .length();
  }

  @GetMapping("/logging")
  void logging() {
    for (Item item : items) {
      log.info("Looking at {}", item.name());
    }
  }

  @GetMapping("/regex")
  long regex() {
    long matches = 0;
    for (Item item : items) {
      matches += "x".matches("(item|thing|article|product) [0-9]{1,9}|" + item.id()) ? 1 : 0;
    }
    return matches;
  }

  @Override
  public void close() throws IOException {
    slowServer.close();
    background.shutdownNow();
    Files.delete(file);
  }

  private static void refreshCache() throws InterruptedException {
    Thread.sleep(80);
  }

  private static long countPrimes(long millis) {
    long primes = 0;
    long start = System.nanoTime();
    for (long n = 2; System.nanoTime() - start < millis * 1_000_000; n++) {
      long divisor = 2;
      while (n % divisor != 0) {
        divisor++;
      }
      primes += divisor == n ? 1 : 0;
    }
    return primes;
  }

  private static void hold(CountDownLatch taken) {
    taken.countDown();
    LockSupport.parkNanos(25_000_000);
  }

  private void answerSlowly() {
    while (!slowServer.isClosed()) {
      try (Socket client = slowServer.accept()) {
        hold(new CountDownLatch(1));
        client.getOutputStream().write(1);
      } catch (IOException closed) {
        return;
      }
    }
  }

  private static Logger quietLogger() {
    LoggerContext context = new LoggerContext();
    context.setMDCAdapter(new ch.qos.logback.classic.util.LogbackMDCAdapter());
    PatternLayoutEncoder encoder = new PatternLayoutEncoder();
    encoder.setContext(context);
    encoder.setPattern("%d %level [%thread] %logger{20} %msg%n");
    encoder.start();
    OutputStreamAppender<ILoggingEvent> appender = new OutputStreamAppender<>();
    appender.setContext(context);
    appender.setEncoder(encoder);
    appender.setOutputStream(OutputStream.nullOutputStream());
    appender.start();
    Logger logger = context.getLogger("planted");
    logger.setLevel(Level.INFO);
    logger.addAppender(appender);
    return logger;
  }
}
