// The report's warnings, the most severe first.

/** The kinds that mean the application has stopped somewhere. */
const SEVERE = ["deadlock", "stuck"];

/** @param {{warnings: Warning[]}} props */
function Warnings({ warnings }) {
  const [all, setAll] = useState(false);
  const ordered = [
    ...SEVERE.flatMap((grave) => warnings.filter(({ kind }) => kind === grave)),
    ...warnings.filter(({ kind }) => !SEVERE.includes(kind)),
  ];
  const first = onPhone.use() ? 2 : 4;
  const shown = all ? ordered : ordered.slice(0, first);
  return h(
    "section",
    { class: "warnings", "aria-label": "Warnings" },
    h("ul", null, shown.map(itemOf)),
    shown.length < warnings.length &&
      h("button", { onClick: () => setAll(true) }, `Show all ${warnings.length} warnings`),
  );
}

/** @param {Warning} warning */
function itemOf({ kind, subject, message }) {
  // A method's whole signature would bury the sentence; the tooltip keeps it.
  const method = /^(?:\w+\.)+([\w$]+\.[\w$]+)\(.*\)$/.exec(subject)?.[1];
  return h(
    "li",
    { title: subject },
    h("span", { class: SEVERE.includes(kind) ? "tag grave" : "tag" }, kind),
    method ? message.split(subject).join(method) : message,
    kind === "sampling-budget" && h(SampleButton, null),
    SEVERE.includes(kind) &&
      h(
        "a",
        {
          class: "link",
          href: kind === "stuck" ? linkToOpenCall(subject) : linkToView("inflight"),
        },
        kind === "stuck" ? "Show its stack" : "Show who waits on whom",
      ),
  );
}
