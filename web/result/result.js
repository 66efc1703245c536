// The right side: the sections of a result, as panes or tabs that step, link and zoom.

import { makeSteppers } from "../../report/src/html/stepper.js";
import { buttonsOver, makeZoomable } from "../../report/src/html/zoom.js";
import { byId, make, showList, showTabs } from "../dom.js";
import { copyTable } from "./clipboard.js";
import { patchChildren } from "./patch.js";
import { savePicture } from "./pictures.js";
import { Pointing } from "./pointing.js";
import {
  asTab,
  inOrder,
  isPinned,
  namesOf,
  placeOf,
  placeOfStep,
  printedSections,
  sectionsOf,
  verdictOf,
} from "./sections.js";

/** @import { Stepper } from "../../report/src/html/stepper.js" */
/** @import { Editor } from "../editor/editor.js" */
/** @import { Outcome } from "../protocol.js" */
/** @import { Section } from "./sections.js" */
/** @import { Work } from "../work/work.js" */
/** @import { View } from "../tools.js" */

/** More sections than this are chosen from a list, since their tabs would fill the screen. */
const MOST_TABS = 6;

export class Result {
  element = byId("result");
  pointing = new Pointing();
  /** @type {Stepper[]} */
  steppers = [];
  /** Ends the listeners of what is shown. */
  listeners = new AbortController();

  /**
   * How far the user has scrolled each view of some work, and the frames in it.
   * @type {WeakMap<Work, Map<View, number[][]>>}
   */
  scrolls = new WeakMap();
  /** Notes that for the view that is shown. */
  noteScrolls = () => {};

  /** @param {() => void} onMove called when the user goes to another section or step */
  constructor(onMove) {
    this.onMove = onMove;
  }

  clear() {
    this.noteScrolls();
    this.noteScrolls = () => {};
    this.stop();
    for (const id of ["result", "sections", "pinned", "verdict"]) byId(id).replaceChildren();
  }

  /** @param {boolean} isStale whether the result is that of an earlier text */
  dim(isStale) {
    document.body.classList.toggle("stale", isStale);
  }

  /**
   * @param {Outcome} outcome
   * @param {View} view
   * @param {Work} work
   * @param {Editor | undefined} source the editor that the result points into
   */
  show(outcome, view, work, source) {
    const all = view.layout === "text" ? printedSections(outcome) : sectionsOf(outcome.output);
    const isNew = !this.element.hasChildNodes();
    this.element.dataset.layout = view.layout;
    if (view.layout === "tabs") {
      patchChildren(byId("verdict"), verdictOf(outcome.output));
      this.showAsTabs(all, view, work, source);
    } else {
      const sections = inOrder(all, view.first).map((section) => section.make());
      this.place(sections, work, source);
    }
    if (isNew) this.restoreScrolls(work, view);
  }

  /**
   * @param {Work} work
   * @param {View} view
   */
  restoreScrolls(work, view) {
    const byView = this.scrolls.get(work) ?? new Map();
    this.scrolls.set(work, byView);
    const frames = () => [this.element, ...this.element.querySelectorAll(".frame")];
    const noted = byView.get(view) ?? [];
    if (noted.length > 0) {
      for (const [place, frame] of frames().entries()) frame.scrollTo(...(noted[place] ?? [0, 0]));
    }
    this.noteScrolls = () => {
      byView.set(
        view,
        frames().map(({ scrollLeft, scrollTop }) => [scrollLeft, scrollTop]),
      );
    };
  }

  /**
   * @param {Section[]} all
   * @param {View} view
   * @param {Work} work
   * @param {Editor | undefined} source
   */
  showAsTabs(all, view, work, source) {
    const others = all.length > 1 ? all : [];
    const pinned = others.filter(isPinned);
    const beside = others.filter(({ id }) => id === view.beside);
    const tabs = all.filter((section) => !pinned.includes(section) && !beside.includes(section));
    const names = namesOf(tabs);
    const places = (view.first ?? []).map((wanted) => tabs.findIndex(({ id }) => id === wanted));
    const usual = places.find((place) => place >= 0) ?? 0;
    const remembered = placeOf(tabs, work.section);
    const chosen = remembered >= 0 ? remembered : usual;

    const headings = tabs.length > 1 ? tabs.map(({ heading }) => heading) : [];
    (tabs.length > MOST_TABS ? showList : showTabs)(byId("sections"), headings, chosen, (place) => {
      [work.section, work.step] = [names[place], 0];
      this.element.replaceChildren();
      this.showAsTabs(all, view, work, this.pointing.source);
      this.onMove();
    });
    byId("sections").role = tabs.length > MOST_TABS ? "group" : "tablist";
    patchChildren(
      byId("pinned"),
      pinned.map((section) => section.make()),
    );
    this.place([...tabs.slice(chosen, chosen + 1), ...beside].map(asTab), work, source);
  }

  stop() {
    this.pointing.forgetSource();
    this.listeners.abort();
    this.listeners = new AbortController();
    this.steppers = [];
    for (const buttons of this.element.querySelectorAll(".over")) buttons.remove();
  }

  /**
   * Puts sections on the page, and starts them.
   * @param {Element[]} sections
   * @param {Work} work
   * @param {Editor | undefined} source
   */
  place(sections, work, source) {
    const isNew = !this.element.hasChildNodes();
    this.stop();
    patchChildren(this.element, sections);

    const { signal } = this.listeners;
    makeZoomable(this.element, signal);
    for (const picture of this.element.querySelectorAll("svg")) {
      for (const format of ["SVG", "PNG"]) {
        const title = `Download this picture as ${format}`;
        const onclick = () => {
          this.pointing.links.clear();
          savePicture(picture, format);
        };
        const button = make("button", { title, ariaLabel: title, onclick }, format);
        buttonsOver(/** @type {Element} */ (picture.parentElement)).append(button);
      }
    }
    for (const table of this.element.querySelectorAll("table")) {
      const button = make("button", { onclick: () => copyTable(table) }, "Copy table");
      buttonsOver(/** @type {Element} */ (table.parentElement)).append(button);
    }
    this.pointing.start(source, signal);
    if (isNew) this.element.classList.toggle("turned", work.step > 0);
    const turn = () => {
      this.element.classList.toggle("turned");
      this.steppers[0]?.show(0);
    };
    this.element.querySelector(".turn")?.addEventListener("click", turn, { signal });

    this.steppers = makeSteppers(this.element, signal);
    const [first, ...later] = this.steppers;
    if (!first) return;
    const isOfOneFile = work.files.length === 1 && source?.isPlain() === false;
    const marksEditor = isOfOneFile && first.root.querySelector(".film") !== null;
    const markEditor = () =>
      this.pointing.source?.markCurrent(marksEditor ? placeOfStep(first.root) : null);
    first.root.classList.toggle("marks-editor", marksEditor);
    // After an edit, the frames stay where the user has scrolled them.
    first.show(work.step, isNew);
    for (const stepper of later) stepper.show(0, isNew);
    markEditor();
    const onStep = () => {
      work.step = first.step();
      markEditor();
      this.onMove();
    };
    first.root.addEventListener("step", onStep, { signal });
  }
}
