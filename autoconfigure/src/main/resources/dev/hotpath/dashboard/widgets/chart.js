// Puts a uPlot chart into the page, in the page's colours.

const HEIGHT = 170;

/**
 * @typedef {object} ChartProps
 * @property {string} label
 * @property {number} [height]
 * @property {uPlot.AlignedData} data
 * @property {() => Pick<uPlot.Options, "series" | "scales" | "axes" | "cursor" | "hooks">} options
 *   asked for again when the theme or the width changes; new data alone leaves the chart and its
 *   cursor in place
 */

/** @param {ChartProps} props */
function Chart({ label, height = HEIGHT, data, options }) {
  const { box, width } = useWidth();
  const chart = useRef(/** @type {uPlot | undefined} */ (undefined));
  useLayoutEffect(() => {
    if (box.current && width > 0) {
      const { axes = [], ...rest } = options();
      const cursor = { y: false, drag: { x: false, y: false }, ...rest.cursor };
      const all = { ...rest, axes: axes.map(styled), cursor, width, height };
      chart.current = new uPlot({ ...all, padding: [10, 24, 0, 0] }, data, box.current);
    }
    return () => {
      chart.current?.destroy();
      chart.current = undefined;
    };
  }, [width, theme.use()]);
  useLayoutEffect(() => chart.current?.setData(data), [data]);
  return h("div", { class: "chart", ref: box, role: "img", "aria-label": label });
}

/**
 * @param {uPlot.Axis} axis
 * @param {number} index
 * @returns {uPlot.Axis}
 */
function styled(axis, index) {
  return {
    stroke: colour("muted"),
    font: `11px ${getComputedStyle(document.body).fontFamily}`,
    grid: { stroke: colour("line"), width: 1 },
    ticks: { show: false },
    size: index === 0 ? 26 : 60,
    ...axis,
  };
}
