// The right side: the sections of a result, as panes or tabs that step, link and zoom.

import { Links, groupOf } from "../report/src/html/links.js";
import { makeSteppers } from "../report/src/html/stepper.js";
import { buttonsOver, makeZoomable } from "../report/src/html/zoom.js";
import { byId, make, showTabs } from "./dom.js";
import { copyTable } from "./files.js";
import {
  asTab,
  headingOf,
  inOrder,
  isVerdict,
  nameOf,
  placeOfStep,
  printedSections,
  sectionsOf,
} from "./sections.js";

/** @import { Stepper } from "../report/src/html/stepper.js" */
/** @import { Editor } from "./editor.js" */
/** @import { Outcome } from "./protocol.js" */
/** @import { Work } from "./state.js" */
/** @import { View } from "./tools.js" */

export class Result {
  element = byId("result");
  /** @type {Element[]} */
  sections = [];
  /** @type {Element[]} */
  beside = [];
  /** @type {Stepper[]} */
  steppers = [];
  links = new Links();
  /** @type {Editor | undefined} */
  source;
  /**
   * The editor's lines when its pieces were last linked.
   * @type {string[]}
   */
  linkedLines = [];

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
    const pinned = hasTabs && all.length > 1 ? all.filter(isVerdict) : [];
    byId("pinned").replaceChildren(...pinned);
    this.beside = all.filter((section) => all.length > 1 && view.beside?.test(headingOf(section)));
    this.sections = all.filter(
      (section) => !pinned.includes(section) && !this.beside.includes(section),
    );

    const scrolled = this.scrollingParts().map(({ scrollLeft, scrollTop }) => [
      scrollLeft,
      scrollTop,
    ]);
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
    showTabs(
      byId("sections"),
      hasTabs && names.length > 1 ? this.sections.map(headingOf) : [],
      chosen,
      (place) => {
        [work.section, work.step] = [names[place], 0];
        this.place(view, work, source);
        this.element.scrollTo(0, 0);
        this.onMove();
      },
    );

    this.unlink();
    this.element.className = `as-${view.layout}`;
    if (hasTabs)
      this.element.replaceChildren(
        ...[...this.sections.slice(chosen, chosen + 1), ...this.beside].map(asTab),
      );
    else this.element.replaceChildren(...inOrder(this.sections, important));
    this.source = source;
    this.start(work);
  }

  /** @param {Work} work */
  start(work) {
    makeZoomable(this.element);
    for (const table of this.element.querySelectorAll("table")) {
      const button = make("button", { onclick: () => copyTable(table) }, "Copy table");
      buttonsOver(/** @type {Element} */ (table.parentElement)).append(button);
    }
    for (const frame of this.element.querySelectorAll(".frame")) {
      Object.assign(frame, {
        role: "group",
        ariaLabel: frame.closest(".panel, .steps, section")?.querySelector("h2, h3")?.textContent,
      });
      this.links.add(groupOf(frame));
    }
    this.steppers = makeSteppers(this.element);
    const [first] = this.steppers;
    if (!first) return;
    const marksEditor =
      work.files.length === 1 &&
      this.source?.isPlain() === false &&
      first.root.querySelector(".film") !== null;
    const markEditor = () => this.source?.markCurrent(marksEditor ? placeOfStep(first.root) : null);
    first.root.classList.toggle("marks-editor", marksEditor);
    if (work.step > 0) first.show(work.step);
    markEditor();
    first.root.addEventListener("step", () => {
      work.step = first.step();
      markEditor();
      this.onMove();
    });
  }

  /** The result no longer belongs to the text in the editor. */
  forgetSource() {
    this.source?.markCurrent(null);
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
    if (this.linkedLines !== source.layer.keys || group.items.length === 0)
      group.items = source.layer.items();
    this.linkedLines = source.layer.keys;
    return group;
  }

  /**
   * The text area lies over the pieces, and takes their events.
   * @param {PointerEvent} event
   */
  pointAtSource({ clientX, clientY, buttons }) {
    const group = buttons === 0 ? this.linkSource() : undefined;
    const piece = document
      .elementsFromPoint(clientX, clientY)
      .find((element) => element.matches(".layer span"));
    const item = group?.items.find(({ element }) => element === piece);
    if (group && item) this.links.point(group, item);
  }
}
