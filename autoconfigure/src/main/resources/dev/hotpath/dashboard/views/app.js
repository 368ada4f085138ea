// The page's frame, and which view goes into it.

import { Fragment, h } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { latest } from "../data/feed.js";
import { labelOf, page, sectionNamed } from "../data/page.js";
import { linkToView, place } from "../data/place.js";
import { Details } from "./details.js";
import { FlameView } from "./flame.js";
import { Header, Notices } from "./header.js";
import { DeadlocksView, InflightView } from "./inflight.js";
import { Overview } from "./overview.js";
import { QueuesView } from "./queues.js";
import { SectionView } from "./section.js";
import { TimelineView } from "./timeline.js";

/** @import { FunctionComponent } from "preact" */

/**
 * The views that are more than tables. Any other section needs no entry.
 * @type {Map<string, FunctionComponent<any>>}
 */
const SPECIAL = new Map(
  Object.entries({
    overview: Overview,
    flame: FlameView,
    timeline: TimelineView,
    queues: QueuesView,
    inflight: InflightView,
    deadlocks: DeadlocksView,
  }),
);

const LABELS = new Map([
  ["overview", "Overview"],
  ["flame", "Flame graph"],
  ["timeline", "Timeline"],
  ...page.sections.map(({ name }) => /** @type {const} */ ([name, labelOf(name)])),
]);

export function App() {
  const { view: asked = "", section = "", id } = place.use();
  const view = LABELS.has(asked) ? asked : "overview";
  return h(
    Fragment,
    null,
    h(Header, null),
    h(Notices, null),
    h(
      "div",
      { class: "body" },
      h(Navigation, { view }),
      h(
        "main",
        { key: view },
        h(SPECIAL.get(view) ?? SectionView, { section: sectionNamed(view) }),
      ),
      id && h(Details, { key: `${section} ${id}`, section, id }),
    ),
  );
}

/** @param {{view: string}} props */
function Navigation({ view }) {
  const { application, warnings } = latest.use();
  const nav = useRef(/** @type {HTMLElement | null} */ (null));
  useLayoutEffect(() => {
    document.title = `${LABELS.get(view)} · ${application} · Hotpath`;
    const current = /** @type {HTMLElement} */ (nav.current?.querySelector("[aria-current]"));
    nav.current?.scrollTo({ left: current.offsetLeft - innerWidth / 3 });
  }, [view, application]);
  return h(
    "nav",
    { "aria-label": "Views", ref: nav },
    [...LABELS].map(([name, label]) =>
      h(
        "a",
        { href: linkToView(name), "aria-current": name === view ? "page" : undefined },
        label,
        name === "overview" &&
          warnings.length > 0 &&
          h("span", { class: "count", title: "Warnings" }, warnings.length),
      ),
    ),
  );
}
