package com.example.shop.dashboard;

import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.openqa.selenium.By;
import org.openqa.selenium.NoSuchElementException;
import org.openqa.selenium.StaleElementReferenceException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.logging.LoggingPreferences;
import org.openqa.selenium.support.ui.FluentWait;
import tools.jackson.databind.json.JsonMapper;

/** The Chromium on the PATH, kept off the network. Nothing is downloaded to run it. */
final class Browser implements AutoCloseable {

  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Duration GLANCE = Duration.ofMillis(50);

  private final ChromeDriver driver;

  /** Skips the tests if there is no browser, unless HOTPATH_REQUIRE_TOOLS is set. */
  Browser(Path downloads) {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(onPath("chromium"))
            .addArguments(
                "--headless",
                "--window-size=1440,900",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
            .setExperimentalOption(
                "prefs", Map.of("download.default_directory", downloads.toString()));
    if ("root".equals(System.getProperty("user.name"))) {
      options.addArguments("--no-sandbox");
    }
    LoggingPreferences logs = new LoggingPreferences();
    logs.enable(LogType.BROWSER, Level.WARNING);
    logs.enable(LogType.PERFORMANCE, Level.ALL);
    options.setCapability(ChromeOptions.LOGGING_PREFS, logs);
    ChromeDriverService service =
        new ChromeDriverService.Builder()
            .usingDriverExecutable(onPath("chromedriver"))
            .usingPort(freePort())
            .build();
    driver = new ChromeDriver(service, options);
  }

  /** Selenium's own search for a port briefly listens on every interface. */
  private static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static File onPath(String program) {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator))
        .map(folder -> Path.of(folder, program))
        .filter(Files::isExecutable)
        .map(Path::toFile)
        .findFirst()
        .orElseGet(() -> missing(program));
  }

  private static File missing(String program) {
    String message = "The dashboard's tests need " + program + " on the PATH.";
    if (System.getenv("HOTPATH_REQUIRE_TOOLS") != null) {
      throw new AssertionError(message);
    }
    System.err.println(message + " They are skipped.");
    return abort(message);
  }

  /** Loads the page anew, even if only the fragment differs. */
  void open(String url) {
    leave();
    driver.get(url);
  }

  void leave() {
    driver.get("about:blank");
  }

  void reload() {
    driver.navigate().refresh();
  }

  void back() {
    driver.navigate().back();
  }

  String url() {
    return driver.getCurrentUrl();
  }

  /** Waits for the element. */
  WebElement find(String selector) {
    return await(() -> driver.findElement(By.cssSelector(selector)));
  }

  /** Waits for the element, and clicks it. */
  void click(String selector) {
    eventually(() -> find(selector).click());
  }

  /** The same for the element that has this text. */
  void click(String selector, String text) {
    String script =
        "return [...document.querySelectorAll(arguments[0])].find(e => e.textContent === arguments[1])";
    eventually(() -> await(() -> (WebElement) run(script, selector, text)).click());
  }

  private WebElement await(Supplier<WebElement> search) {
    return new FluentWait<>(search)
        .withTimeout(PATIENCE)
        .pollingEvery(GLANCE)
        .ignoring(NoSuchElementException.class)
        .until(Supplier::get);
  }

  /** Read in one step, so that a refresh cannot come between two of them. */
  List<String> texts(String selector) {
    String script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)";
    return ((List<?>) run(script, selector)).stream().map(String::valueOf).toList();
  }

  String text(String selector) {
    return String.join("\n", texts(selector));
  }

  void press(CharSequence... keys) {
    actions().sendKeys(keys).perform();
  }

  Actions actions() {
    return new Actions(driver);
  }

  Object run(String script, Object... arguments) {
    return driver.executeScript(script, arguments);
  }

  /** Lays pages out for a screen of this width, until it is given 0. */
  void emulateWidth(int pixels) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", pixels, "height", 0, "deviceScaleFactor", 0, "mobile", false));
  }

  /** While offline, every request fails as it does when the application has stopped. */
  void setOffline(boolean offline) {
    driver.executeCdpCommand(
        "Network.emulateNetworkConditions",
        Map.of("offline", offline, "latency", 0, "downloadThroughput", -1, "uploadThroughput", -1));
  }

  /** The console's errors and warnings since this was last asked. */
  List<String> complaints() {
    return log(LogType.BROWSER).toList();
  }

  /** The URLs that were requested since this was last asked. */
  List<String> requests() {
    return log(LogType.PERFORMANCE)
        .filter(event -> event.contains("\"Network.requestWillBeSent\""))
        .map(event -> JsonMapper.shared().readTree(event).at("/message/params/request/url"))
        .map(url -> url.asString())
        .filter(url -> !url.startsWith("data:"))
        .toList();
  }

  private Stream<String> log(String type) {
    return driver.manage().logs().get(type).getAll().stream().map(LogEntry::getMessage);
  }

  /** It also tries again if the page has replaced an element since that was found. */
  static void eventually(ThrowingRunnable assertion) {
    Awaitility.await()
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(GLANCE)
        .pollInSameThread()
        .ignoreException(StaleElementReferenceException.class)
        .untilAsserted(assertion);
  }

  @Override
  public void close() {
    driver.quit();
  }
}
