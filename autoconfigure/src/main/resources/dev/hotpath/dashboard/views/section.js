// Any section, as the sortable and filterable tables that it describes.

const PAGE_ROWS = 200;

/**
 * @typedef {object} SectionProps
 * @property {Section} section
 * @property {(rows: Row[]) => preact.ComponentChildren} [above] drawn from the same rows, even if there are none
 * @property {(rows: Row[]) => preact.ComponentChildren} [below]
 * @property {(row: Row) => string} [linkOf]
 */

/** @param {SectionProps} props */
function SectionView({ section, above, below, linkOf }) {
  const { table, sort: sortKey, reverse, filter: typed = "" } = urlState.use();
  const filter = typed.trim();
  const [page, setPage] = useState(0);
  useLayoutEffect(() => setPage(0), [table, sortKey, reverse, filter]);
  const layout = section.tables[Number(table)] ?? section.tables[0];
  const columns = onPhone.use() ? leadingWithOrder(layout) : layout.columns;
  const chosen = layout.columns.find(({ path }) => path.join(".") === sortKey);
  const sort = { path: chosen?.path ?? layout.order, reverse: Boolean(reverse) };
  // The endpoint can pick the rows only for the first table, in a column's natural direction.
  const narrow = section.timed && layout === section.tables[0] && !sort.reverse;
  const parameters = narrow
    ? { sort: chosen?.path.join(".") ?? "", filter, limit: String((page + 1) * PAGE_ROWS) }
    : undefined;
  const report = useReports([{ section: section.name, parameters }])?.[0];
  /** @type {Row[]} */
  const all = report?.[section.name] ?? [];
  const layouts = section.tables.filter(
    (each, i) => i === 0 || each === layout || rowsOf(section, each, all).length > 0,
  );

  const body = () => {
    if (!report) {
      return h(Loading, null);
    }
    const rows = rowsOf(section, layout, all);
    if (rows.length === 0 && !filter) {
      return h(NoRows, { section: section.name, rows: report[section.name] });
    }
    return h(
      Fragment,
      null,
      h(Table, {
        label: layout.title,
        section: section.name,
        columns,
        rows,
        sort,
        filter,
        limit: PAGE_ROWS,
        page,
        onSort,
        linkOf,
        omitted: report.omitted?.[section.name],
        onPage: setPage,
      }),
      below?.(all),
    );
  };

  return h(
    Fragment,
    null,
    h(
      Heading,
      { title: labelOf(section.name), about: remarkOf(section.tables[0]) },
      layouts.length > 1 &&
        h(Choice, {
          label: "Table",
          options: layouts.map((each) => [String(section.tables.indexOf(each)), each.title]),
          value: String(section.tables.indexOf(layout)),
          onPick: (index) => navigate({ table: index, sort: "", reverse: "" }),
        }),
      h(Filter, { label: "Filter by name" }),
    ),
    report && above?.(all),
    body(),
  );
}

/**
 * A phone shows two or three columns at a time, so the one that orders the rows follows the name.
 * @param {Layout} layout
 */
function leadingWithOrder({ columns: [name, ...others], order }) {
  const leading = others.filter(({ path }) => path.join() === order.join());
  return [name, ...leading, ...others.filter((each) => !leading.includes(each))];
}

/** @param {Sort} sort */
function onSort({ path, reverse }) {
  replaceUrlState({ sort: path.join("."), reverse: reverse ? "yes" : "" });
}

/**
 * A further table holds only the rows that have the value it is ordered by.
 * @param {Section} section
 * @param {Layout} layout
 * @param {Row[]} rows
 */
function rowsOf(section, layout, rows) {
  return layout === section.tables[0]
    ? rows
    : rows.filter((row) => valueAt(row, layout.order) !== undefined);
}

/** @param {Layout} layout */
function remarkOf({ title }) {
  const remark = / \((.)(.*)\)$/.exec(title);
  return remark ? `${remark[1].toUpperCase()}${remark[2]}.` : undefined;
}
