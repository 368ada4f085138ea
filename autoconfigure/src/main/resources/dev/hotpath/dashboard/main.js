// Starts the page.

import { h, render } from "preact";
import { startBeat } from "./data/feed.js";
import { place } from "./data/place.js";
import { App } from "./views/app.js";
import { closeDetails } from "./views/details.js";
import { startTheme } from "./widgets/theme.js";

addEventListener("keydown", (event) => {
  const busy =
    event.target instanceof HTMLInputElement ||
    document.querySelector("dialog[open], :popover-open");
  if (busy || event.ctrlKey || event.metaKey) {
    return;
  }
  if (event.key === "/") {
    event.preventDefault();
    document.getElementById("filter")?.focus();
  } else if (event.key === "Escape" && place.value.id) {
    closeDetails();
  }
});

startTheme();
render(h(App, null), /** @type {HTMLElement} */ (document.getElementById("app")));
startBeat();
