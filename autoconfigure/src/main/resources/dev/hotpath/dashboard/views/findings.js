// What to change, the most costly first.

const NAMED_ROOTS = 3;

/** The kinds whose subject is a row of `sql`, where its plan and its callers are. */
const ABOUT_A_STATEMENT = ["missing-index", "slow-statement"];

const AFFECTED_COLUMNS = [
  column("Root", "TEXT", "name"),
  column("Lost", "NANOS", "lostNs"),
  column("Only a victim", "FLAG", "victim"),
];

const HOLDER_COLUMNS = [
  column("Holder", "TEXT", "name"),
  column("Held while others waited", "NANOS", "blockingNs"),
  column("Share", "PERCENT", "percent"),
  column("Line", "TEXT", "location"),
];

function FindingsView() {
  const report = useReports([{ section: "findings" }])?.[0];
  const { filter = "" } = urlState.use();
  /** @param {Row} finding */
  const matches = ({
    kind,
    subject,
    message,
    location: line,
    roots = [],
    callPath = [],
    sites = [],
  }) =>
    isNamed(
      {
        name: [
          kind,
          subject,
          message,
          line,
          ...roots,
          ...callPath,
          ...sites.map((/** @type {Row} */ site) => site.location),
        ].join("\n"),
      },
      filter,
    );
  const findings = report?.findings?.filter(matches);
  return h(
    Fragment,
    null,
    h(
      Heading,
      { title: "Findings", about: "What to change, the most costly first." },
      h(Filter, { label: "Filter findings" }),
    ),
    !report
      ? h(Loading, null)
      : findings?.length
        ? h(Findings, { findings })
        : report.findings?.length
          ? h(Empty, { title: `No finding contains “${filter.trim()}”` })
          : h(NoRows, { section: "findings", rows: findings }),
  );
}

/**
 * The findings in which a root loses time or holds connections, the most costly for it first.
 * @param {string} root its name
 * @param {Row[]} findings
 */
function findingsOf(root, findings) {
  return findings
    .filter(({ roots, holders }) => roots?.includes(root) || holders?.some(isOf(root)))
    .sort(
      (a, b) =>
        Number(a.accepted ?? 0) - Number(b.accepted ?? 0) || lostBy(root, b) - lostBy(root, a),
    );
}

/** @param {string} root */
function isOf(root) {
  return (/** @type {Row} */ row) => row.root === root;
}

/**
 * @param {string} root
 * @param {Row} finding
 * @returns {number}
 */
function lostBy(root, { byRoot }) {
  return byRoot?.find(isOf(root))?.lostNs ?? 0;
}

/**
 * With a root, each finding shows that root's part. The whole is what a share is a share of.
 * @param {{findings: Row[], root?: Row, whole?: string}} props
 */
function Findings({ findings, root, whole = root ? "this root" : "all time" }) {
  return h(
    "ol",
    { class: "card findings" },
    findings.map((finding) =>
      h(Finding, { key: `${finding.kind} ${finding.cause}`, finding, root, whole }),
    ),
  );
}

/** @param {{finding: Row, root?: Row, whole: string}} props */
function Finding({ finding, root, whole }) {
  const { kind, subject, location: line, message, remedy } = finding;
  const [open, setOpen] = useState(false);
  /** @type {string[]} */
  const slowed = finding.roots ?? [];
  const lostNs = root ? lostBy(root.name, finding) : finding.lostNs;
  const share = root ? (100 * lostNs) / root.totalNs : finding.percent;
  const unnamed = slowed.length - NAMED_ROOTS;
  return h(
    "li",
    null,
    h(
      "div",
      { class: "lost" },
      h("strong", null, duration(lostNs)),
      h("span", { class: "muted" }, share <= 100 ? `${percent(share)} of ${whole}` : "lost"),
      finding.samples > 0 && h("span", { class: "muted" }, counted(finding.samples, "sample")),
    ),
    h(
      "div",
      null,
      h(
        "h3",
        null,
        !slowed.includes(subject) && h("span", { class: "name" }, withoutColumns(subject)),
        slowed
          .slice(0, NAMED_ROOTS)
          .map((name) => h("a", { class: "name link", href: linkToRoot(name) }, name)),
        unnamed > 0 &&
          h(
            "button",
            { "aria-expanded": open, onClick: () => setOpen(!open) },
            `and ${unnamed} more`,
          ),
        h("span", { class: "tag" }, kind),
        finding.accepted &&
          h("span", { class: "tag", title: "profiling.findings.accepted matches it" }, "accepted"),
      ),
      root &&
        lostNs < 0.999 * finding.lostNs &&
        h(
          "p",
          { class: "muted" },
          `This root loses ${duration(lostNs)} of the ${duration(finding.lostNs)} that this cause costs in all. The text describes the whole cause.`,
        ),
      h("p", null, line ? aroundLocation(message, line) : message),
      h("p", { class: "muted" }, remedy),
      ABOUT_A_STATEMENT.includes(kind) &&
        h("p", null, h("a", { class: "link", href: linkToRow("sql", subject) }, "Show statement")),
      finding.callPath?.length > 1 && h(CallPath, { finding }),
      finding.sites?.length > 0 && h(Sites, { sites: finding.sites }),
      (slowed.length > 1 || finding.holders?.length > 0) && h(Involved, { finding, open, setOpen }),
    ),
  );
}

/** @param {{finding: Row, open: boolean, setOpen: (open: boolean) => void}} props */
function Involved({ finding: { byRoot = [], victims, holders = [] }, open, setOpen }) {
  /** @param {Event} event */
  const onToggle = (event) => setOpen(/** @type {HTMLDetailsElement} */ (event.target).open);
  const andHolders = holders.length > 0 ? ` and ${counted(holders.length, "holder")}` : "";
  return h(
    "details",
    { open, onToggle },
    h("summary", null, `Show ${counted(byRoot.length, "affected root")}${andHolders}`),
    open &&
      byRoot.length > 0 &&
      h(Table, {
        label: "Affected roots",
        section: "routes",
        columns: AFFECTED_COLUMNS,
        rows: byRoot.map((/** @type {Row} */ { root, lostNs }) => ({
          name: root,
          lostNs,
          victim: victims?.includes(root),
        })),
        bar: "lostNs",
      }),
    open &&
      holders.length > 0 &&
      h(Table, {
        label: "Holders",
        section: "",
        columns: HOLDER_COLUMNS,
        rows: holders,
        linkOf: ({ root }) => (root ? linkToRoot(root) : linkToView("connections")),
      }),
  );
}

/**
 * Sets the application's line apart within a message, or after it if the message does not name it.
 * @param {string} message
 * @param {string} line
 */
function aroundLocation(message, line) {
  const [before, ...after] = message.split(line);
  const [method, file] = withoutPackage(line).split(/(?=\()/);
  const code = h("code", { class: "location", title: line }, method, h("wbr", null), file);
  return [before, after.length === 0 && " ", code, after.join(line)];
}
