// The right side. A result comes as the page of a report, and its sections become panes or tabs.

import { Links, groupOf } from "../report/src/html/links.js";
import { makeSteppers } from "../report/src/html/stepper.js";
import { buttonsOver, makeZoomable } from "../report/src/html/zoom.js";
import { byId, make, showTabs } from "./dom.js";
import { copyTable } from "./files.js";

/** @import { Stepper } from "../report/src/html/stepper.js" */
/** @import { Editor } from "./editor.js" */
/** @import { Outcome } from "./protocol.js" */
/** @import { Work } from "./state.js" */
/** @import { View } from "./tools.js" */

/** The left side shows these already. */
const ON_THE_LEFT = /^(Source|Diagnostics)$/;
/** Short verdicts, which stay above the tabs. */
const VERDICTS = /^(|Words|Equivalence)$/;

/** @param {Element} section */
function headingOf(section) {
  return section.querySelector("h2")?.textContent ?? "";
}

/**
 * A heading without its counts and its input, which change with an edit.
 * @param {Element} section
 */
function nameOf(section) {
  return headingOf(section).replace(/: \d+ states?$| of .*(?<= parse of .*)/s, "");
}

/**
 * The library has escaped all the user's text in the page, and a template runs no script.
 * @param {string} page
 */
function sectionsOf(page) {
  const template = make("template", { innerHTML: page.slice(page.indexOf("<main>"), page.lastIndexOf("</main>")) });
  return [...template.content.querySelectorAll("main > section")].filter((section) => !ON_THE_LEFT.test(headingOf(section)));
}

/**
 * What a program has printed, and the files that it has written.
 * @param {Outcome} outcome
 */
function printedSections({ output, written, files }) {
  /** @type {(heading: string, text: string) => HTMLElement} */
  const section = (heading, text) =>
    make("section", {}, make("h2", {}, heading), make("div", { className: "frame", tabIndex: 0 }, make("pre", { className: "printed" }, text)));
  const own = files.slice(0, 10).map(({ name, text }) => section(`The file ${name}`, text.slice(0, 50_000)));
  return [section(written === "cut" ? "The start of the output" : "Output", output), ...own];
}

export class Result {
  element = byId("result");
  /** @type {Element[]} */
  sections = [];
  /** @type {Stepper[]} */
  steppers = [];
  links = new Links();
  /** @type {Editor | undefined} */
  source;

  /** @param {() => void} onMove called when the user goes to another section or step */
  constructor(onMove) {
    this.onMove = onMove;
    // The source is cut into items only when somebody points, because an edit changes them all.
    this.element.addEventListener("pointerover", () => this.linkSource(), true);
    this.element.addEventListener("keydown", () => this.linkSource(), true);
    byId("editors").addEventListener("pointermove", (event) => this.pointAtSource(event));
  }

  clear() {
    this.sections = [];
    this.steppers = [];
    this.unlink();
    for (const id of ["result", "sections", "pinned"]) byId(id).replaceChildren();
  }

  /** @param {boolean} isStale whether the result is that of an earlier text */
  dim(isStale) {
    byId("answer").classList.toggle("stale", isStale);
  }

  /**
   * @param {Outcome} outcome
   * @param {View} view
   * @param {Work} work
   * @param {Editor | undefined} source the editor that the result points into
   */
  show(outcome, view, work, source) {
    const all = view.layout === "text" ? printedSections(outcome) : sectionsOf(outcome.output);
    const hasTabs = view.layout === "tabs";
    const pinned = all.filter((section) => hasTabs && VERDICTS.test(headingOf(section)) && all.some(headingOf) && section !== all.find(headingOf));
    byId("pinned").replaceChildren(...pinned);
    this.sections = all.filter((section) => !pinned.includes(section));

    const scrolled = this.scrollingParts().map(({ scrollLeft, scrollTop }) => [scrollLeft, scrollTop]);
    const zoomed = this.pictures().map(({ style }) => style.width);
    this.place(view, work, source);
    for (const [place, picture] of this.pictures().entries()) {
      picture.style.width = zoomed[place] ?? "";
      picture.parentElement?.classList.toggle("zoomed", Boolean(zoomed[place]));
    }
    for (const [place, part] of this.scrollingParts().entries()) {
      const [left, top] = scrolled[place] ?? [0, 0];
      if (left > 0 || top > 0) part.scrollTo(left, top);
    }
  }

  scrollingParts() {
    return [this.element, ...this.element.querySelectorAll(".frame")];
  }

  pictures() {
    return [...this.element.querySelectorAll("svg")];
  }

  /** What `--picture` calls the first picture that is shown. */
  pictureName() {
    const [picture] = this.pictures();
    return picture?.matches(".film") ? "memory" : picture?.ariaLabel;
  }

  /**
   * Puts the sections that are to be seen on the page, and starts them.
   * @param {View} view
   * @param {Work} work
   * @param {Editor | undefined} source
   */
  place(view, work, source) {
    const names = this.sections.map(nameOf);
    const important = this.sections.filter((section) => view.first?.test(headingOf(section)));
    const usual = Math.max(0, this.sections.indexOf(important[0]));
    const chosen = names.includes(work.section) ? names.indexOf(work.section) : usual;
    const hasTabs = view.layout === "tabs";
    showTabs(byId("sections"), hasTabs && names.length > 1 ? this.sections.map(headingOf) : [], chosen, (place) => {
      [work.section, work.step] = [names[place], 0];
      this.place(view, work, source);
      this.element.scrollTo(0, 0);
      this.onMove();
    });

    const opening = this.sections.filter((section) => !headingOf(section));
    const shown = hasTabs ? this.sections.slice(chosen, chosen + 1) : [...new Set([...opening, ...important, ...this.sections])];
    this.unlink();
    this.element.className = `as-${view.layout}`;
    // A tab may be opened again, so it gets a copy.
    this.element.replaceChildren(...shown.map((section) => (hasTabs ? section.cloneNode(true) : section)));
    this.start(work);
    this.source = source;
  }

  /** @param {Work} work */
  start(work) {
    makeZoomable(this.element);
    for (const table of this.element.querySelectorAll("table")) {
      const button = make("button", { onclick: () => copyTable(table) }, "Copy table");
      buttonsOver(/** @type {Element} */ (table.parentElement)).append(button);
    }
    for (const frame of this.element.querySelectorAll(".frame")) {
      Object.assign(frame, { role: "group", ariaLabel: frame.closest(".panel, .steps, section")?.querySelector("h2, h3")?.textContent });
      this.links.add(groupOf(frame));
    }
    this.steppers = makeSteppers(this.element);
    const [first] = this.steppers;
    if (work.step > 0) first?.show(work.step);
    first?.root.addEventListener("step", () => {
      work.step = first.step();
      this.onMove();
    });
  }

  /** The result no longer belongs to the text in the editor. */
  forgetSource() {
    this.links.clear();
    this.links.groups = this.links.groups.filter(({ frame }) => frame !== this.source?.frame);
    this.source = undefined;
  }

  unlink() {
    this.forgetSource();
    this.links = new Links();
  }

  /** The editor's group, made again if its pieces have changed. */
  linkSource() {
    const { source, links } = this;
    if (!source || links.groups.length === 0) return undefined;
    let group = links.groups.find(({ frame }) => frame === source.frame);
    if (!group) links.groups.push((group = { frame: source.frame, items: [] }));
    if (this.linkedLines !== source.layer.keys || group.items.length === 0) group.items = source.layer.items();
    /** @type {string[]} */
    this.linkedLines = source.layer.keys;
    return group;
  }

  /**
   * The text area lies over the pieces, and takes their events.
   * @param {PointerEvent} event
   */
  pointAtSource({ clientX, clientY, buttons }) {
    const group = buttons === 0 ? this.linkSource() : undefined;
    const piece = document.elementsFromPoint(clientX, clientY).find((element) => element.matches(".layer span"));
    const item = group?.items.find(({ element }) => element === piece);
    if (group && item) this.links.point(group, item);
  }
}
