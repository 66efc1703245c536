// A picture zooms by its buttons, by + and -, or by the wheel with Ctrl. Dragging moves it.

const ZOOM_FACTOR = 1.25;
const [LEAST_ZOOM, MOST_ZOOM] = [0.02, 6];

/**
 * The row of small buttons over a frame.
 * @param {Element} frame
 */
export function buttonsOver(frame) {
  if (frame.previousElementSibling?.matches(".over")) return frame.previousElementSibling;
  const row = document.createElement("div");
  row.className = "over";
  frame.before(row);
  return row;
}

/**
 * @param {HTMLElement} frame
 * @param {SVGSVGElement} picture
 * @param {AbortSignal} [signal]
 */
function zoomable(frame, picture, signal) {
  const naturalWidth = picture.viewBox.baseVal.width;

  /**
   * Keeps the point of the picture at x and y of the window where it is.
   * @param {number} factor
   * @param {number} [x]
   * @param {number} [y]
   */
  function zoom(factor, x, y) {
    const [box, before] = [frame.getBoundingClientRect(), picture.getBoundingClientRect()];
    const width = Math.max(
      LEAST_ZOOM * naturalWidth,
      Math.min(before.width * factor, MOST_ZOOM * naturalWidth),
    );
    frame.classList.add("zoomed");
    picture.style.width = `${width}px`;
    const growth = width / before.width - 1;
    frame.scrollLeft += ((x ?? box.left + box.width / 2) - before.left) * growth;
    frame.scrollTop += ((y ?? box.top + box.height / 2) - before.top) * growth;
  }

  function fit() {
    frame.classList.add("zoomed");
    picture.style.width = `${Math.min(frame.clientWidth, naturalWidth)}px`;
    if (frame.scrollHeight > frame.clientHeight)
      zoom((frame.clientHeight - 1) / frame.scrollHeight);
  }

  /** @type {[string, string, string, () => void][]} */
  const actions = [
    ["−", "Zoom out", "-", () => zoom(1 / ZOOM_FACTOR)],
    ["+", "Zoom in", "+", () => zoom(ZOOM_FACTOR)],
    ["Fit", "Show the whole picture", "0", fit],
  ];
  for (const [text, label, , act] of actions) {
    const button = buttonsOver(frame).appendChild(document.createElement("button"));
    Object.assign(button, {
      type: "button",
      textContent: text,
      title: label,
      ariaLabel: label,
      onclick: act,
    });
  }

  /** @param {KeyboardEvent} event */
  function zoomByKey({ key, ctrlKey, metaKey }) {
    for (const [, , own, act] of actions) {
      if (key === own && !ctrlKey && !metaKey) act();
    }
  }

  /** @param {WheelEvent} event */
  function zoomByWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const notches = Math.max(-1, Math.min(-event.deltaY / 50, 1));
    zoom(ZOOM_FACTOR ** notches, event.clientX, event.clientY);
  }

  /**
   * A finger moves the picture already, as it scrolls.
   * @param {PointerEvent} event
   */
  function drag({ buttons, pointerType, movementX, movementY }) {
    if (buttons === 1 && pointerType === "mouse") frame.scrollBy(-movementX, -movementY);
  }

  frame.addEventListener("keydown", zoomByKey, { signal });
  frame.addEventListener("wheel", zoomByWheel, { signal, passive: false });
  picture.addEventListener("pointermove", drag, { signal });
}

/**
 * @param {Element} root
 * @param {AbortSignal} [signal] ends that
 */
export function makeZoomable(root, signal) {
  for (const picture of root.querySelectorAll("svg")) {
    zoomable(/** @type {HTMLElement} */ (picture.parentElement), picture, signal);
  }
}
