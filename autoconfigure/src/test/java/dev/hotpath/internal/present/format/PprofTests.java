package dev.hotpath.internal.present.format;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import dev.hotpath.internal.present.delivery.AtomicFile;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.testing.Programs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PprofTests {

  // The field numbers of the message Profile in pprof's profile.proto.
  private static final int MAPPING = 3;
  private static final int LOCATION = 4;
  private static final int FUNCTION = 5;
  private static final int TIME_NANOS = 9;
  private static final int DURATION_NANOS = 10;

  private static final long SECOND = 1_000_000_000;

  @TempDir Path folder;

  @Test
  void goShowsTheSameTopFrames() throws Exception {
    assertThat(top("?format=pprof"))
        .containsExactly(
            "900ms 900ms Json.write",
            "630ms 630ms Cache.reload",
            "400ms 400ms BCrypt.hash",
            "67ms 1600ms Books.list",
            "3ms 3ms Text.trim",
            "0 1600ms GET /books",
            "0 400ms POST /login");
    assertThat(top("stacks?format=pprof&slow=true")).first().isEqualTo("630ms 630ms Cache.reload");
  }

  @Test
  void textFormIsBase64() {
    assertThat(Base64.getDecoder().decode(SampledShop.show("?format=pprof")))
        .isEqualTo(Shop.options("?format=pprof").toBytes(SampledShop.snapshot()));
  }

  /** Parca refuses a profile whose ids are not the positions in their tables. */
  @ParameterizedTest
  @ValueSource(ints = {MAPPING, LOCATION, FUNCTION})
  void idsCountFromOne(int table) throws IOException {
    List<Long> ids = new ArrayList<>();
    for (ByteString entry :
        decode(SampledShop.snapshot()).getField(table).getLengthDelimitedList()) {
      ids.addAll(UnknownFieldSet.parseFrom(entry).getField(1).getVarintList());
    }

    assertThat(ids).isNotEmpty().isEqualTo(LongStream.rangeClosed(1, ids.size()).boxed().toList());
  }

  @Test
  void profileBeginsWhenItsWindowBegins() throws IOException {
    Snapshot whole = SampledShop.snapshot();
    ReportHeader lastMinuteOfTen =
        new ReportHeader(
            "shop", Instant.ofEpochSecond(1000), 600 * SECOND, false, null, 60 * SECOND, List.of());

    UnknownFieldSet profile =
        decode(new Snapshot(lastMinuteOfTen, whole.signatures(), whole.sections()));

    assertThat(profile.getField(TIME_NANOS).getVarintList()).containsExactly(1540 * SECOND);
    assertThat(profile.getField(DURATION_NANOS).getVarintList()).containsExactly(60 * SECOND);
  }

  private static UnknownFieldSet decode(Snapshot snapshot) throws IOException {
    byte[] compressed = Shop.options("?format=pprof").toBytes(snapshot);
    return UnknownFieldSet.parseFrom(new GZIPInputStream(new ByteArrayInputStream(compressed)));
  }

  /** The self time, the total time and the name of each frame, as pprof lists them. */
  private List<String> top(String request) throws Exception {
    Programs.assumeInstalled("go is not on PATH; conda-forge's package go-nocgo has it", "go");
    Path profile = folder.resolve("stacks.pb.gz");
    AtomicFile.write(profile, Shop.options(request).toBytes(SampledShop.snapshot()));
    Path output = folder.resolve("top.txt");
    Process go =
        new ProcessBuilder(
                "go", "tool", "pprof", "-top", "-unit=ms", "-nodefraction=0", profile.toString())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(go.waitFor(5, TimeUnit.MINUTES)).isTrue();
    } finally {
      go.destroyForcibly();
    }
    String text = Files.readString(output);
    assertThat(go.exitValue()).as(text).isZero();
    assertThat(text).contains("File: shop", "Type: wall");
    return text.substring(text.indexOf("cum%"))
        .lines()
        .skip(1)
        .map(line -> line.replaceAll("\\S+%", "").replaceAll(" +", " ").strip())
        .toList();
  }
}
