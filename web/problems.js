// The list of diagnostics under the editors.

import { byId, make } from "./dom.js";

/** @import { Problem } from "./protocol.js" */

/** In characters. A message may quote what the user typed. */
const LONGEST_MESSAGE = 8000;

/**
 * A message, with what stands between backticks as code.
 * @param {string} text
 */
function withCode(text) {
  const parts = text.slice(0, LONGEST_MESSAGE).split(/`([^`]+)`/);
  return parts.map((part, place) => (place % 2 === 1 ? make("code", {}, part) : part));
}

let shownProblems = "";

/**
 * @param {Problem[]} problems
 * @param {number} omitted
 * @param {boolean} namesFiles whether there are several texts that a line could be in
 * @param {(problem: Problem) => void} goTo
 */
export function showProblems(problems, omitted, namesFiles, goTo) {
  // A screen reader says what changes here, so the same list is not made again.
  const key = JSON.stringify([problems, omitted, namesFiles]);
  if (key === shownProblems) return;
  shownProblems = key;

  const list = byId("problems");
  list.replaceChildren();
  for (const problem of problems) {
    const { severity, code, message, help, file, place } = problem;
    const where = [namesFiles ? file?.replace(/^<|>$/g, "") : "", place?.[0].join(":")]
      .filter(Boolean)
      .join(" ");
    const entry = make(place ? "button" : "div", {
      className: `problem ${severity}`,
      title: code ?? "",
    });
    entry.append(
      make("b", {}, where ? `${severity} at ${where}` : severity),
      " ",
      ...withCode(message),
    );
    if (help) entry.append(make("small", {}, ...withCode(help)));
    if (place) entry.onclick = () => goTo(problem);
    list.append(entry);
  }
  if (omitted > 0) list.append(make("div", { className: "problem note" }, `… and ${omitted} more`));
}
