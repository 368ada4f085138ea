package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.record.Recorder;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClassPreloaderTests {

  @Test
  void everyFolderHasClassesAndOneThatCannotBeLoadedStopsNoOther() {
    List<String> asked = new ArrayList<>();

    ClassPreloader.preload(
        new ClassLoader() {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) {
            asked.add(name);
            throw new NoClassDefFoundError("an optional library");
          }
        });

    assertThat(asked).contains(Recorder.class.getName()).noneMatch(name -> name.endsWith("Tests"));
    for (String folder : ClassPreloader.FOLDERS) {
      String prefix = "dev.hotpath.internal." + folder.replace("/**", "").replace('/', '.') + ".";
      assertThat(asked).as(folder).anyMatch(name -> name.startsWith(prefix));
    }
  }
}
