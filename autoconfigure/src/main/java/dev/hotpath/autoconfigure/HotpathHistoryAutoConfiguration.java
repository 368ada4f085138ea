package dev.hotpath.autoconfigure;

import dev.hotpath.internal.present.snapshot.history.LiveHistory;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.history.ReleasesSection;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactoryInitializer;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.info.BuildProperties;
import org.springframework.boot.info.GitProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

/** The history, if it has a folder. */
@AutoConfiguration(after = HotpathAutoConfiguration.class)
@ConditionalOnProfiling
@EnableConfigurationProperties(HistoryProperties.class)
public final class HotpathHistoryAutoConfiguration {

  HotpathHistoryAutoConfiguration() {}

  @Bean
  @Conditional(HasDirectory.class)
  LiveHistory hotpathHistory(
      Recorder recorder, HistoryProperties properties, ApplicationContext context) {
    return LiveHistory.of(
        recorder.collector(),
        properties.settings(SingletonSupplier.of(() -> releaseOfBuild(context))::obtain),
        recorder.clock()::instant,
        recorder.clock()::nanoTime,
        warning ->
            recorder.warnings().warnForGood(warning.kind(), warning.subject(), warning.message()));
  }

  @Bean
  @Lazy(false)
  @Conditional(HasDirectory.class)
  Starter hotpathHistoryStarter(LiveHistory history) {
    return new Starter(history);
  }

  private static String releaseOfBuild(ApplicationContext context) {
    GitProperties git = context.getBeanProvider(GitProperties.class).getIfUnique();
    BuildProperties build = context.getBeanProvider(BuildProperties.class).getIfUnique();
    return Stream.of(
            git == null ? null : git.getShortCommitId(),
            build == null ? null : build.getVersion(),
            context.getEnvironment().getProperty("spring.application.version"))
        .filter(StringUtils::hasText)
        .findFirst()
        .orElse(ReleasesSection.UNKNOWN);
  }

  /** An empty value turns the history off, so that a profile or a variable can do that. */
  static final class HasDirectory implements Condition {

    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return StringUtils.hasText(
          context.getEnvironment().getProperty("profiling.history.directory"));
    }
  }

  /**
   * An initializer is created ahead of the application's beans. So the history is closed after
   * them, and its last interval has their last calls.
   */
  record Starter(LiveHistory history)
      implements BeanFactoryInitializer<ListableBeanFactory>,
          ApplicationListener<ContextRefreshedEvent> {

    @Override
    public void initialize(ListableBeanFactory beans) {}

    @Override
    public void onApplicationEvent(ContextRefreshedEvent event) {
      history.start();
    }
  }
}
