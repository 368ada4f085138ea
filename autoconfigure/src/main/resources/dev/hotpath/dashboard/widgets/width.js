// Measures an element, for what is drawn in pixels.

import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** A hook: a reference to give to an element, and that element's width. */
export function useWidth() {
  const box = useRef(/** @type {HTMLDivElement | null} */ (null));
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const element = /** @type {HTMLDivElement} */ (box.current);
    // A frame later, because drawing at the new width changes the height that is being observed.
    const observer = new ResizeObserver(() =>
      requestAnimationFrame(() => setWidth(element.clientWidth)),
    );
    observer.observe(element);
    setWidth(element.clientWidth);
    return () => observer.disconnect();
  }, []);
  return { box, width };
}
