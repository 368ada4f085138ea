package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.pprof.PprofProfile;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.section.Sections;
import java.io.IOException;
import java.io.Writer;
import java.util.Base64;

/** The sampled stacks for pprof. Where only text can be sent, as over JMX, they are in Base64. */
final class PprofRenderer implements TreeRenderer {

  @Override
  public Section defaultTree() {
    return Sections.STACKS;
  }

  @Override
  public boolean shows(Section section) {
    return section != Sections.TREE && TreeRenderer.super.shows(section);
  }

  @Override
  public byte[] toBytes(Snapshot snapshot, Options options) {
    ReportData data = ReportData.of(snapshot, options.query());
    return PprofProfile.encode(data.header(), data.page(treeOf(options)).rows(), widthOf(options));
  }

  @Override
  public void write(Snapshot snapshot, Options options, Writer out) throws IOException {
    out.write(Base64.getEncoder().encodeToString(toBytes(snapshot, options)));
  }
}
