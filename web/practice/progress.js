// Which problems the student has solved. It is kept in the browser, apart from the documents.

import { make } from "../dom.js";
import { fromJson, readKey, writeKey } from "../work/storage.js";

/**
 * Each solved problem has a key of its own, so two tabs never write over each other. The kind, the
 * level and the seed follow this, and the value is "alone" or "helped". Neither may change.
 */
const SOLVED_KEY = "complab solved ";

/**
 * @param {{ kind: string, level: number, seed: string }} problem
 * @param {boolean} wasHelped whether a step of the solution was shown
 */
export function noteSolved({ kind, level, seed }, wasHelped) {
  const key = SOLVED_KEY + JSON.stringify([kind, level, seed]);
  // The first time counts: after it, the answer is known.
  if (readKey(key) === null) writeKey(key, wasHelped ? "helped" : "alone");
}

/** @returns {{ kind: string, level: number, wasHelped: boolean }[]} */
function solvedProblems() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(SOLVED_KEY));
    return keys.map((key) => {
      const [kind, level] = fromJson(key.slice(SOLVED_KEY.length)) ?? [];
      return { kind, level, wasHelped: readKey(key) === "helped" };
    });
  } catch {
    return [];
  }
}

/**
 * A row for each kind of which something is solved.
 * @param {[kind: string, label: string][]} kinds
 */
export function progressSection(kinds) {
  const [solved, rows] = [solvedProblems(), /** @type {HTMLElement[]} */ ([])];
  for (const [kind, label] of kinds) {
    const own = solved.filter((problem) => problem.kind === kind);
    if (own.length === 0) continue;
    const cells = [1, 2, 3].map((level) => {
      const all = own.filter((problem) => problem.level === level);
      const helped = all.filter(({ wasHelped }) => wasHelped).length;
      return make("td", {}, helped > 0 ? `${all.length} (${helped} with help)` : `${all.length}`);
    });
    rows.push(make("tr", {}, make("th", { scope: "row" }, label), ...cells));
  }
  const heads = ["Solved", "Level 1", "Level 2", "Level 3"].map((text) => make("th", {}, text));
  const table = make("table", {}, make("tr", {}, ...heads), ...rows);
  const none = make("p", {}, "The problems that you solve are counted here.");
  return make("section", { id: "progress" }, rows.length > 0 ? table : none);
}
