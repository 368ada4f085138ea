// The queues' table, and the depth over time of those that have been fullest.

import { h } from "preact";
import { useReports } from "../data/feed.js";
import { place } from "../data/place.js";
import { by, isNamed } from "../data/rows.js";
import { DepthOverTime } from "../widgets/plots.js";
import { SectionView } from "./section.js";

/** @import { Row, Section } from "../data/model.js" */

const MOST_CHARTS = 4;

/** @param {{section: Section}} props */
export function QueuesView({ section }) {
  const { filter = "" } = place.use();
  /** @param {Row[]} queues */
  const charts = (queues) =>
    h(
      "div",
      { class: "charts" },
      queues
        .filter((queue) => isNamed(queue, filter))
        .sort(by(["maxQueued"]))
        .slice(0, MOST_CHARTS)
        .map(({ id, name }) => h(Depth, { key: id, id, name })),
    );
  return h(SectionView, { section, below: charts });
}

/** @param {{id: string, name: string}} props */
function Depth({ id, name }) {
  const report = useReports([{ section: "calls", hints: { section: "queues", id } }])?.[0];
  const history = report?.calls[0]?.history ?? [];
  return h(
    "section",
    { class: "card" },
    h("h2", { class: "name" }, `Depth of ${name}`),
    history.length > 0
      ? h(DepthOverTime, { history })
      : h("p", { class: "muted" }, "No depth has been noted yet."),
  );
}
