// The report's warnings, the gravest first.

import { h } from "preact";
import { useState } from "preact/hooks";
import { onPhone } from "./width.js";

/** @import { Warning } from "../data/model.js" */

/** The kinds that mean the application has stopped somewhere. */
const GRAVE = ["deadlock", "stuck"];

/** @param {{warnings: Warning[]}} props */
export function Warnings({ warnings }) {
  const [all, setAll] = useState(false);
  const ordered = [
    ...GRAVE.flatMap((grave) => warnings.filter(({ kind }) => kind === grave)),
    ...warnings.filter(({ kind }) => !GRAVE.includes(kind)),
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
    h("span", { class: GRAVE.includes(kind) ? "tag grave" : "tag" }, kind),
    method ? message.split(subject).join(method) : message,
  );
}
