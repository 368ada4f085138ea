package dev.hotpath.autoconfigure;

import dev.hotpath.internal.report.stack.ApplicationCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.core.type.StandardAnnotationMetadata;
import org.springframework.util.ClassUtils;

/**
 * Works out the default of {@code profiling.packages} from definitions, and makes no user's bean.
 */
final class ApplicationPackages {

  private ApplicationPackages() {}

  /** The organisation of the main class, and the packages that its configuration scans. */
  static List<String> of(ConfigurableListableBeanFactory beans) {
    List<String> main = new ArrayList<>();
    if (AutoConfigurationPackages.has(beans)) {
      main.addAll(AutoConfigurationPackages.get(beans));
    }
    List<AnnotationMetadata> classes = new ArrayList<>();
    for (String name : beans.getBeanDefinitionNames()) {
      if (beans.getBeanDefinition(name) instanceof AnnotatedBeanDefinition definition
          && definition.getFactoryMethodName() == null) {
        AnnotationMetadata type = definition.getMetadata();
        classes.add(type);
        // A class that was given to SpringApplication is loaded, and is not named as imports are.
        // The same holds for every library's configuration properties.
        if (type instanceof StandardAnnotationMetadata
            && !name.equals(type.getClassName())
            && !type.isAnnotated(ConfigurationProperties.class.getName())) {
          main.add(ClassUtils.getPackageName(type.getClassName()));
        }
      }
    }
    Set<String> packages = new TreeSet<>();
    main.stream()
        .filter(name -> !name.isEmpty())
        .forEach(name -> packages.add(ApplicationCode.organisationOf(name)));
    List<String> organisations = List.copyOf(packages);
    classes.stream()
        .filter(type -> isWithin(type.getClassName(), organisations))
        .flatMap(type -> type.getAnnotations().stream(ComponentScan.class))
        .flatMap(ApplicationPackages::scannedBy)
        .filter(name -> !ApplicationCode.isLibrary(name) && !isWithin(name + ".", organisations))
        .forEach(packages::add);
    return List.copyOf(packages);
  }

  private static Stream<String> scannedBy(MergedAnnotation<ComponentScan> scan) {
    return Stream.concat(
            Stream.of(scan.getStringArray("basePackages"))
                .flatMap(names -> Stream.of(names.split("[,;\\s]+", -1))),
            Stream.of(scan.getStringArray("basePackageClasses")).map(ClassUtils::getPackageName))
        .map(name -> name.replaceFirst("\\.?[*$].*", ""))
        .filter(name -> name.contains("."));
  }

  private static boolean isWithin(String className, List<String> packages) {
    return packages.stream().anyMatch(name -> className.startsWith(name + "."));
  }
}
