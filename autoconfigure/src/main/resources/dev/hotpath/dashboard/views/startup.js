// The phases and beans of the start-up, below its own findings.

function StartupView() {
  const findings = useReports([{ section: "startupFindings" }])?.[0].startupFindings ?? [];
  const section = sectionNamed("startup");
  return (
    section &&
    h(SectionView, {
      section,
      above: () => findings.length > 0 && h(Findings, { findings, whole: "the start-up" }),
    })
  );
}
