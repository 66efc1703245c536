// Steps through the rows of a table. Each row says what it marks; nothing is computed here.

import { reveal } from "./reveal.js";

/**
 * @typedef {object} Stepper
 * @property {HTMLElement} root
 * @property {() => number} step
 * @property {(step: number, scrolls?: boolean) => void} show
 * @property {(key: string) => boolean} press does what a key does, and says whether that is
 *   anything
 */

/**
 * The cell at "row.column", or the row where a sparse table has no such entry.
 * @param {Element} panel
 * @param {string} place
 * @returns {Element | undefined}
 */
function cellAt(panel, place) {
  const [number, column] = place.split(".").map(Number);
  const row = panel.querySelector("tbody")?.rows[number];
  if (panel.querySelector(".grid")) return row?.querySelectorAll("td")[column];
  return row?.querySelector(`[data-column="${column}"]`) ?? row;
}

/**
 * Wraps the characters "row.first.end" of a row's last cell in an element, and returns that.
 * @param {Element} panel
 * @param {string} place
 * @returns {Element | undefined}
 */
function wrapText(panel, place) {
  const [number, first, end] = place.split(".").map(Number);
  const cell = panel.querySelector("tbody")?.rows[number]?.lastElementChild;
  if (!cell) return undefined;
  const [characters, part] = [[...(cell.textContent ?? "")], document.createElement("span")];
  part.textContent = characters.slice(first, end).join("");
  cell.replaceChildren(characters.slice(0, first).join(""), part, characters.slice(end).join(""));
  return part;
}

/**
 * The parts that come and go. Each lists the steps at which it appears and disappears, in turn.
 * @param {Element} root
 * @returns {(step: number) => Element[]} shows a step, and gives the parts that are new to it
 */
function passingParts(root) {
  const parts = [...root.querySelectorAll("[data-steps]")].map((element) => ({
    element,
    changes: (element.getAttribute("data-steps") ?? "").split(" ").map(Number),
    isShown: !element.hasAttribute("hidden"),
  }));
  return (step) => {
    const newest = [];
    for (const part of parts) {
      const passed = part.changes.findIndex((change) => change > step);
      const isShown = (passed < 0 ? part.changes.length : passed) % 2 === 1;
      if (isShown !== part.isShown) part.element.toggleAttribute("hidden", !isShown);
      if (isShown && !part.isShown) newest.push(part.element);
      part.isShown = isShown;
    }
    return newest;
  };
}

/**
 * @param {HTMLElement} root
 * @param {AbortSignal} [signal] ends it
 * @returns {Stepper} one that shows no step yet
 */
function makeStepper(root, signal) {
  const controls = /** @type {HTMLElement} */ (root.querySelector(".controls"));
  const slider = /** @type {HTMLInputElement} */ (controls.querySelector("input"));
  const heads = [...root.querySelectorAll(".steps thead th")].map((head) => head.textContent ?? "");
  const rows = [
    .../** @type {NodeListOf<HTMLTableRowElement>} */ (root.querySelectorAll(".steps tbody tr")),
  ];
  const tape = [...root.querySelectorAll(".tape span")];
  const panels = [...root.querySelectorAll(".panel")];
  const growing = [...root.querySelectorAll("[data-from]")];
  const showParts = passingParts(root);
  const stops = rows.flatMap((row, number) => (row.hasAttribute("data-stop") ? [number] : []));
  /** @type {Element[]} */
  let marked = [];
  let step = 0;

  /**
   * @param {Element | null | undefined} element
   * @param {string} tone
   */
  function mark(element, tone) {
    if (!element) return;
    element.setAttribute("data-tone", tone);
    marked.push(element);
  }

  /** @param {HTMLTableRowElement} row */
  function describe(row) {
    const facts = [...row.cells].flatMap((cell, column) => {
      const [name, value] = [document.createElement("dt"), document.createElement("dd")];
      [name.textContent, value.textContent] = [heads[column], cell.textContent];
      return heads[column] === "#" ? [] : [name, value];
    });
    controls.querySelector("dl")?.replaceChildren(...facts);
  }

  /** @param {number} wanted */
  function show(wanted, scrolls = true) {
    step = Math.max(0, Math.min(wanted, rows.length - 1));
    slider.value = String(step);
    controls.querySelector("output")?.replaceChildren(`Step ${step + 1} of ${rows.length}`);
    describe(rows[step]);
    marked.forEach((element) => element.removeAttribute("data-tone"));
    marked = [];
    const arrived = showParts(step);
    mark(rows[step], "main");
    for (const spelt of rows[step].dataset.marks?.split(" ") ?? []) {
      const [kind, panel, place, tone] = spelt.split(":");
      if (kind === "tape") {
        tape.forEach((item, position) => item.classList.toggle("done", position < Number(place)));
        mark(tape[Number(place)], tone);
      } else if (kind === "cell") {
        mark(cellAt(panels[Number(panel)], place), tone);
      } else if (kind === "row") {
        mark(panels[Number(panel)].querySelector("tbody")?.rows[Number(place)], tone);
      } else if (kind === "text") {
        mark(wrapText(panels[Number(panel)], place), tone);
      } else {
        mark(panels[Number(panel)]?.querySelector(`[data-${kind}="${place}"]`), tone);
      }
    }
    growing.forEach((part) =>
      part.classList.toggle("later", Number(part.getAttribute("data-from")) > step),
    );
    const newest = growing.filter((part) =>
      part.matches(`[data-node][data-from="${step}"]:not([data-tone])`),
    );
    newest.forEach((part) => mark(part, "second"));
    if (scrolls) revealAll(newest, arrived);
    root.dispatchEvent(new Event("step"));
  }

  /**
   * @param {Element[]} newest the nodes that the step adds to a tree
   * @param {Element[]} arrived the other parts that it adds
   */
  function revealAll(newest, arrived) {
    const lastPrinted = arrived.filter((part) => part.matches(".growing > *")).slice(-1);
    const inFilm = [".current", ".cell.main", ".wrong"].flatMap((kind) => [
      ...root.querySelectorAll(`.film > :not([hidden]) ${kind}`),
    ]);
    [
      ...newest,
      ...lastPrinted,
      ...inFilm,
      ...marked.filter((element) => element.matches("[data-tone=main]:not(.edge)")),
    ].forEach(reveal);
  }

  /** @type {Record<string, () => number>} */
  const moves = {
    first: () => 0,
    back: () => step - 1,
    next: () => step + 1,
    last: () => rows.length,
    stride: () => stops.find((stop) => stop > step) ?? rows.length,
    "stride-back": () => stops.filter((stop) => stop < step).at(-1) ?? 0,
  };
  /** @type {Record<string, string>} */
  const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "next", End: "last" };
  if (stops.length > 0) Object.assign(keys, { ArrowUp: "stride-back", ArrowDown: "stride" });
  /** @param {Event} event */
  function click({ target }) {
    const clicked = /** @type {Element} */ (target).closest(".controls button, .steps tbody tr");
    if (clicked instanceof HTMLButtonElement) show(moves[clicked.name]());
    if (clicked instanceof HTMLTableRowElement) show(clicked.sectionRowIndex);
  }
  root.addEventListener("click", click, { signal });
  slider.max = String(rows.length - 1);
  slider.addEventListener("input", () => show(Number(slider.value)), { signal });
  controls.hidden = false;
  root.classList.toggle("stepping", true);
  /** @param {string} key */
  function press(key) {
    if (key in keys) show(moves[keys[key]]());
    return key in keys;
  }
  return { root, step: () => step, show, press };
}

/**
 * @param {Element} root
 * @param {AbortSignal} [signal] ends them
 */
export function makeSteppers(root, signal) {
  const found = /** @type {NodeListOf<HTMLElement>} */ (
    root.querySelectorAll(".stepper:has(.steps tbody tr)")
  );
  return [...found].map((each) => makeStepper(each, signal));
}

/**
 * Keys go to the stepper that has the focus. With no focus, the arrows go to the first one in view.
 * @param {() => Stepper[]} current
 */
export function stepByKeys(current) {
  document.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    /** @param {Stepper} stepper */
    const isMeant = ({ root }) => {
      // A frame keeps the up and down keys, to scroll.
      if (/Up|Down/.test(event.key) && !document.activeElement?.closest(".controls")) return false;
      if (document.activeElement !== document.body) return root.contains(document.activeElement);
      const { top, bottom } = root.getBoundingClientRect();
      return event.key.startsWith("Arrow") && bottom > 100 && top < innerHeight;
    };
    if (current().find(isMeant)?.press(event.key)) event.preventDefault();
  });
}
