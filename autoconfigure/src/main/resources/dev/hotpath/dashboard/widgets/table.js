// Draws rows, flat or nested, in the columns that it is given.

/**
 * @typedef {object} Sort
 * @property {string[]} path
 * @property {boolean} [reverse]
 */

/**
 * @typedef {object} TableProps
 * @property {string} label
 * @property {string} section of the rows that do not name their own
 * @property {Column[]} columns
 * @property {Row[]} rows
 * @property {Sort} [sort]
 * @property {(sort: Sort) => void} [onSort]
 * @property {string} [filter]
 * @property {number} [limit] how many rows make a page
 * @property {number} [page] counted from 0
 * @property {number} [omitted] how many more rows the source left out
 * @property {(page: number) => void} [onPage] offered when the limit leaves rows out
 * @property {(row: Row) => preact.ComponentChild} [action] ends each row
 * @property {(row: Row) => string} [linkOf] where a row leads, if not to its figures
 * @property {preact.ComponentChild} [noMatch] what to say if the filter leaves no row
 * @property {string} [bar] a column's path, to draw against the largest value in it
 */

/** Longer text wraps. */
const LONG_TEXT = 40;

/** Columns in which a value above zero is highlighted as a problem. */
const ERROR_COLUMNS = new Set(["errors", "failed", "rejected", "status5xx", "stuck"]);

/** Values of a "state" column that are highlighted as a problem. */
const BAD_STATES = new Set(["breached", "full"]);

/**
 * @param {string} heading
 * @param {string} kind
 * @param {...string} path
 * @returns {Column}
 */
function column(heading, kind, ...path) {
  return { heading, kind, path };
}

/** @param {TableProps} props */
function Table(props) {
  const { rows, sort, filter, limit = Number.MAX_SAFE_INTEGER } = props;
  const [closed, setClosed] = useState(/** @type {Set<string>} */ (new Set()));
  const open = urlState.use();
  const all = linesOf(rows, { order: sort && by(sort.path, sort.reverse), filter, closed });
  // Rows may have gone, or those of the next page may not have arrived yet.
  const page = Math.min(props.page ?? 0, Math.floor(Math.max(0, all.length - 1) / limit));
  const lines = all.slice(page * limit, (page + 1) * limit);
  const total = all.length + (props.omitted ?? 0);
  const columns = props.columns.filter(({ path }) =>
    all.some(({ row }) => valueAt(row, path) !== undefined),
  );
  const nested = rows.some((row) => childrenOf(row).length > 0);
  const cells = columns.map((each) => cellsOf(each, lines, props.bar));
  const texts = shortNames(lines.map(({ row }) => String(row.name)));

  /** @param {Line} line */
  const name = ({ row, key, depth }) => {
    const toggle = () =>
      setClosed(new Set(closed.has(key) ? [...closed].filter((k) => k !== key) : [...closed, key]));
    return h(
      "th",
      { scope: "row" },
      h(
        "div",
        { class: "label", style: depth > 0 ? { "--depth": depth } : undefined },
        nested && h(ExpandButton, { row, open: !closed.has(key), toggle }),
        h(RowName, {
          row,
          section: props.section,
          text: texts.get(row.name),
          href: props.linkOf?.(row),
        }),
        row.section && row.section !== "functions" && h(SectionTag, { section: row.section }),
      ),
    );
  };

  /** @param {Line} line */
  const tableRow = (line) => {
    const { id, section = props.section, hottest, stuck } = line.row;
    const selected = props.linkOf
      ? props.linkOf(line.row) === fragmentOf(open)
      : id !== undefined && id === open.id && section === open.section;
    return h(
      "tr",
      {
        key: line.key,
        class: stuck ? "stuck" : hottest ? "hottest" : undefined,
        "aria-current": selected || undefined,
      },
      columns.map(({ path }, i) => (path.join() === "name" ? name(line) : cells[i](line.row))),
      props.action && h("td", null, props.action(line.row)),
    );
  };

  return h(
    "div",
    {
      class: `card table${[...texts.values()].some((text) => text.length > LONG_TEXT) ? " long-names" : ""}`,
    },
    h(
      "div",
      { class: "scroller", key: page },
      h(
        "table",
        { "aria-label": props.label, onClick: openRow, onKeyDown: moveFocus },
        h(
          "thead",
          null,
          h(
            "tr",
            null,
            columns.map((each) => headingOf(each, props)),
            props.action && h("th", { scope: "col", "aria-label": "Action" }),
          ),
        ),
        h("tbody", null, lines.map(tableRow)),
      ),
    ),
    all.length === 0 && h("p", { class: "foot" }, props.noMatch ?? noMatchIn(props)),
    total > lines.length &&
      lines.length > 0 &&
      props.onPage &&
      h(Pager, {
        page,
        size: limit,
        shown: lines.length,
        total,
        within: isLive && failures.value.size === 0 ? total : all.length,
        onPage: props.onPage,
      }),
  );
}

/** @param {TableProps} table */
function noMatchIn({ filter = "", omitted }) {
  const unread = omitted ? ` ${counted(omitted, "more row")} could not be searched.` : "";
  return `No name contains “${filter.trim()}”.${unread}`;
}

/** @param {{row: Row, open: boolean, toggle: () => void}} props */
function ExpandButton({ row, open, toggle }) {
  return childrenOf(row).length === 0
    ? h("span", { class: "twisty" })
    : h("button", {
        class: "twisty",
        "aria-expanded": open,
        "aria-label": `Calls below ${row.name}`,
        onClick: toggle,
      });
}

/**
 * @param {Column} column
 * @param {TableProps} table
 */
function headingOf({ heading, kind, path }, { sort, onSort }) {
  const sorted = sort?.path.join() === path.join();
  const reverse = sorted && Boolean(sort?.reverse);
  const direction = (kind === "TEXT") === reverse ? "descending" : "ascending";
  return h(
    "th",
    {
      scope: "col",
      class: isNumeric(kind) ? "number" : undefined,
      "aria-sort": sorted && onSort ? direction : undefined,
    },
    onSort
      ? h("button", { onClick: () => onSort({ path, reverse: sorted && !reverse }) }, heading)
      : heading,
  );
}

/**
 * @param {Column} column
 * @param {Line[]} lines
 * @param {string} [bar]
 * @returns {(row: Row) => preact.ComponentChild}
 */
function cellsOf({ kind, path }, lines, bar) {
  const key = path.join(".");
  const rows = lines.map((line) => line.row);
  const full = kind === "PERCENT" ? 100 : key === bar && largest(rows, (r) => valueAt(r, path));
  const type = isNumeric(kind) ? "number" : "text";
  return (row) => {
    const value = valueAt(row, path);
    if (full && value !== undefined) {
      const style = { "--share": Math.min(1, value / full) };
      return h("td", { class: "number share", style }, show(kind, value));
    }
    const bad = key === "state" ? BAD_STATES.has(value) : value && ERROR_COLUMNS.has(key);
    const tone = value === 0 || value === false ? " nil" : bad ? " bad" : "";
    const text = show(kind, value);
    return h("td", { class: type + tone + (text.length > LONG_TEXT ? " long" : "") }, text);
  };
}

/**
 * A click anywhere in the row opens it, unless the user was selecting text.
 * @param {MouseEvent} event
 */
function openRow(event) {
  const target = /** @type {Element} */ (event.target);
  if (!target.closest("a, button") && getSelection()?.isCollapsed) {
    const link = target.closest("tr")?.querySelector("a");
    link?.focus({ preventScroll: true });
    link?.click();
  }
}

/** @param {KeyboardEvent} event */
function moveFocus(event) {
  const row = /** @type {Element} */ (event.target).closest("tbody tr, li");
  const next = { ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling };
  const link = next[/** @type {keyof next} */ (event.key)]?.querySelector("a");
  if (link) {
    event.preventDefault();
    link.focus();
  }
}
