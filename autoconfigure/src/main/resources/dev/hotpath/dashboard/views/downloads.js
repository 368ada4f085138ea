// The Save button and its menu.

const DOWNLOADS = [
  ["html", "html", "This dashboard, to open anywhere"],
  ["snapshot", "snapshot.json", "Snapshot, to merge and compare"],
  ["json-pretty", "json", "JSON"],
  ["csv", "csv", "CSV"],
  ["table", "txt", "Text tables"],
  ["svg", "svg", "Flame graph"],
  ["folded", "folded", "Folded stacks"],
  ["trace", "trace.json", "Timeline, as Trace Events"],
];

/** @param {{application: string, window: string, offline: boolean}} props */
function Downloads({ application, window, offline }) {
  const menu = useRef(/** @type {HTMLDivElement | null} */ (null));
  const files = useHeldFiles();
  return h(
    Fragment,
    null,
    h("button", { popovertarget: "downloads", disabled: offline }, "Save"),
    h(
      "div",
      { id: "downloads", popover: "auto", ref: menu, onClick: () => menu.current?.hidePopover() },
      DOWNLOADS.filter(([format]) => !files || files.has(format)).map(([format, extension, text]) =>
        h(
          "a",
          {
            href: files?.get(format) ?? urlOf("", { format, window }),
            download: `hotpath-${application}.${extension}`,
          },
          text,
          h("span", { class: "muted" }, format.replace("-pretty", "")),
        ),
      ),
      files && h("p", { class: "foot" }, "These have the held figures. Go live for other formats."),
    ),
  );
}

/** A hook that returns, while figures are held, the URL of each format that the page can write. */
function useHeldFiles() {
  const still = held.use();
  const files = useMemo(() => {
    if (!still) {
      return undefined;
    }
    // These two are only for the page's own views.
    const json = JSON.stringify({ ...still.report, calls: undefined, slowStacks: undefined });
    return new Map([
      ["html", URL.createObjectURL(new Blob([still.html], { type: "text/html" }))],
      ["json-pretty", URL.createObjectURL(new Blob([json], { type: "application/json" }))],
    ]);
  }, [still]);
  useEffect(() => () => files?.forEach((url) => URL.revokeObjectURL(url)), [files]);
  return files;
}
