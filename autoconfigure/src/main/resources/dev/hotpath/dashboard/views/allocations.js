// The sampled allocations as a flame graph.

function AllocationStacksView() {
  const { filter = "", libraries } = urlState.use();
  const report = useReports([{ section: "allocationStacks", parameters: { sort: "name" } }])?.[0];
  /** @type {Row[] | undefined} */
  const stacks = report?.allocationStacks;
  const roots = useMemo(
    () =>
      stacks
        ?.map(withBytesAsWidth)
        .map((row) => (libraries === "true" ? row : withLibrariesFolded(row, filter.trim()))),
    [stacks, libraries, filter],
  );
  return h(
    Fragment,
    null,
    h(
      Heading,
      {
        title: labelOf("allocationStacks"),
        about: "Width is allocated bytes, estimated from samples.",
      },
      h(LibraryChoice, null),
      h(Filter, { label: "Search frames" }),
    ),
    !report
      ? h(Loading, null)
      : roots?.length
        ? h(Flame, { roots, whole: "All allocated bytes", kind: "BYTES" })
        : h(NoRows, { section: "allocationStacks", rows: roots }),
  );
}

/**
 * A flame graph takes a frame's width from its `totalNs`, whatever it counts.
 * @param {Row} row
 * @returns {Row}
 */
function withBytesAsWidth(row) {
  return { ...row, totalNs: row.bytes, children: childrenOf(row).map(withBytesAsWidth) };
}
