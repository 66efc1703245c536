// A result comes as the page of a report. This module takes it apart, and changes none of its
// facts.

import { make } from "./dom.js";

/** @import { Outcome } from "./protocol.js" */

/** The left side shows these already. */
const ON_THE_LEFT = /^(Source|Diagnostics)$/;
/** These repeat what the user typed. */
const AS_READ = /^(Grammar$|Scheme$|Rules, )/;

/** @param {Element} section */
export function headingOf(section) {
  return section.querySelector("h2")?.textContent ?? "";
}

/**
 * A heading without its counts and its input, which change with an edit.
 * @param {Element} section
 */
export function nameOf(section) {
  return headingOf(section).replace(/: \d+ states?$| of .*(?<= parse of .*)/s, "");
}

/**
 * The library has escaped all the user's text in the page, and a template runs no script.
 * @param {string} page
 */
export function sectionsOf(page) {
  const template = make("template", {
    innerHTML: page.slice(page.indexOf("<main>"), page.lastIndexOf("</main>")),
  });
  return [...template.content.querySelectorAll("main > section")].filter(
    (section) => !ON_THE_LEFT.test(headingOf(section)),
  );
}

/**
 * What a program has printed, and the files that it has written.
 * @param {Outcome} outcome
 */
export function printedSections({ output, errors, written, files }) {
  /** @type {(heading: string, text: string) => HTMLElement} */
  const section = (heading, text) =>
    make(
      "section",
      {},
      make("h2", {}, heading),
      make("div", { className: "frame", tabIndex: 0 }, make("pre", { className: "printed" }, text)),
    );
  const own = files
    .slice(0, 10)
    .map(({ name, text }) => section(`The file ${name}`, text.slice(0, 50_000)));
  if (errors) own.unshift(section("Standard error", errors));
  return [section(written === "cut" ? "The start of the output" : "Output", output), ...own];
}

/**
 * Whether a section is a short verdict, which stays above the tabs.
 * @param {Element} section
 */
export function isVerdict(section) {
  return ["", "Words", "Equivalence"].includes(headingOf(section));
}

/**
 * Sections that are all shown: first an opening with no heading, then the important ones, and last
 * the input as read.
 * @param {Element[]} sections
 * @param {Element[]} important
 */
export function inOrder(sections, important) {
  const opening = sections.filter((section) => !headingOf(section));
  const others = sections.filter((section) => !AS_READ.test(headingOf(section)));
  return new Set([...opening, ...important, ...others, ...sections]);
}

/**
 * A copy of a section, since a tab may be opened again. A graph goes first, with its table beside
 * it and its steps below.
 * @param {Element} section
 */
export function asTab(section) {
  const tab = /** @type {Element} */ (section.cloneNode(true));
  const graphs = tab.querySelectorAll(":scope > .frame:has(> svg)");
  if (graphs.length !== 1) return tab;
  const tables = tab.querySelectorAll(":scope > .frame:has(> table)");
  tab.className = "pictured";
  const sides = [...graphs, ...tables]
    .slice(0, 2)
    .map((frame) => make("div", { className: "side" }, frame));
  tab.querySelector("h2")?.after(...sides);
  tab.append(...tab.querySelectorAll(":scope > .stepper"));
  return tab;
}

/**
 * The lines and columns that the step of a run marks in its copy of the source.
 * @param {Element} stepper
 * @returns {[number, number][] | null}
 */
export function placeOfStep(stepper) {
  const row = stepper.querySelector(".panel")?.querySelector("tr[data-tone]");
  if (!row) return null;
  /** @param {Node | null | undefined} node */
  const length = (node) => [...(node?.textContent ?? "")].length;
  const [line, marked] = [Number(row.firstChild?.textContent), row.querySelector("td [data-tone]")];
  const first = 1 + length(marked?.previousSibling);
  return [
    [line, first],
    [line, first + length(marked ?? row.lastChild)],
  ];
}
