package dev.hotpath.internal.present.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hotpath.internal.present.delivery.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class AtomicFileTests {

  @TempDir Path folder;

  @Test
  void readersSeeTheOldTextUntilTheNewIsWhole() throws IOException {
    Path file = folder.resolve("new/folders/report.txt");
    AtomicFile.write(file, out -> out.write("old"));

    AtomicFile.write(
        file,
        out -> {
          out.append("注文").flush();
          assertThat(file).hasContent("old");
        });

    assertThat(Files.readString(file)).isEqualTo("注文");
  }

  @Test
  void failureKeepsTheOldFileAndLeavesNoDraft() throws IOException {
    Path file = Files.writeString(folder.resolve("report.txt"), "old");
    Content failing =
        out -> {
          out.append("half").flush();
          throw new IOException("No space left on device");
        };

    assertThatThrownBy(() -> AtomicFile.write(file, failing)).hasMessageContaining("No space");

    assertThat(file).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("report.txt");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void linkAndPermissionsSurvive() throws IOException {
    Path file = Files.writeString(folder.resolve("report.txt"), "old");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    Path link = Files.createSymbolicLink(folder.resolve("latest"), file);

    AtomicFile.write(link, out -> out.write("new"));

    assertThat(link).isSymbolicLink();
    assertThat(file).hasContent("new");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }
}
