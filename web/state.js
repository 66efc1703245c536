// The user's work in each tool, and how it survives a reload.

import { SAMPLES } from "./samples.js";
import { TOOLS } from "./tools.js";

/** @import { TextFile } from "./protocol.js" */
/** @import { Sample } from "./samples.js" */

/**
 * All that one tool holds. Stored work and links have this form, so a key may be added but never
 * changed.
 * @typedef {object} Work
 * @property {string} tool
 * @property {TextFile[]} files
 * @property {Record<string, string>} fields the other texts, and the options
 * @property {number} file the one that is open
 * @property {string} view
 * @property {string} section
 * @property {number} step
 */

/**
 * @typedef {object} Stored
 * @property {string} tool
 * @property {Record<string, Work>} works
 * @property {Work[]} earlier the work that a sample, a file or a link has replaced, with the newest
 *   first
 * @property {string} link the fragment that this page last made
 */

const STORAGE_KEY = "complab workbench 1";
const MOST_EARLIER = 20;
export const MOST_FILES = 30;

/**
 * @param {string} tool
 * @param {Sample} sample
 * @returns {Work}
 */
export function workOf(tool, { files, fields, view }) {
  return {
    tool,
    files: structuredClone(files),
    fields: { ...fields },
    file: 0,
    view,
    section: "",
    step: 0,
  };
}

/**
 * A name that is safe to show, to download and to put on a command line.
 * @param {string} name
 * @param {TextFile[]} others
 */
export function freeName(name, others) {
  let free = name.slice(-80).replace(/[^\p{L}\p{N} ._+()-]|^[-.]/gu, "_") || "_";
  while (others.some((other) => other.name === free)) free = `_${free}`;
  return free;
}

/**
 * Work from a link or from storage, which may hold anything. Only what has the right form is kept.
 * @param {any} given
 * @returns {Work | null}
 */
export function checkedWork(given) {
  /** @param {unknown} value */
  const text = (value) => (typeof value === "string" ? value.replace(/\r\n?/g, "\n") : "");
  /** @param {unknown} value */
  const count = (value) => (Number.isSafeInteger(value) ? Math.max(0, Number(value)) : 0);
  if (!Object.hasOwn(TOOLS, text(given?.tool)) || !Array.isArray(given.files)) return null;
  const tool = TOOLS[given.tool];

  /** @type {TextFile[]} */
  const files = [];
  for (const file of given.files.slice(0, tool.takesMore ? MOST_FILES : tool.files.length)) {
    files.push({ name: freeName(text(file?.name), files), text: text(file?.text) });
  }
  if (files.length < tool.files.length) return null;
  const keys = [...tool.texts, ...tool.options, { key: "more" }].map(({ key }) => key);
  const fields = Object.fromEntries(keys.map((key) => [key, text(given.fields?.[key])]));
  const file = count(given.file) < files.length ? count(given.file) : 0;
  return {
    tool: given.tool,
    files,
    fields,
    file,
    view: text(given.view),
    section: text(given.section),
    step: count(given.step),
  };
}

/** @returns {Stored} */
export function loadStored() {
  /** @type {Stored} */
  const stored = { tool: "program", works: {}, earlier: [], link: "" };
  for (const tool of Object.keys(TOOLS)) stored.works[tool] = workOf(tool, SAMPLES[tool][0]);
  try {
    const found = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "");
    for (const work of Object.values(found.works).map(checkedWork)) {
      if (work) stored.works[work.tool] = work;
    }
    if (Object.hasOwn(TOOLS, found.tool)) stored.tool = found.tool;
    stored.earlier = found.earlier.map(checkedWork).filter(Boolean);
    stored.link = found.link;
  } catch {
    // This is the first visit, or the browser keeps nothing for this page.
  }
  return stored;
}

/**
 * @param {Stored} stored
 * @returns {boolean} whether the browser took it
 */
export function saveStored(stored) {
  // If there is no room for the earlier work too, the present work is kept alone.
  for (const earlier of [stored.earlier, []]) {
    try {
      localStorage.setItem(STORAGE_KEY, JSON.stringify({ ...stored, earlier }));
      return true;
    } catch {
      continue;
    }
  }
  return false;
}

/**
 * Puts other work in a tool's place. What the user had typed there goes to the earlier work.
 * @param {Stored} stored
 * @param {Work} work
 */
export function replaceWork(stored, work) {
  /** @param {Work | Sample} some */
  const typed = ({ files, fields }) =>
    JSON.stringify([
      files.map(({ text }) => text),
      TOOLS[work.tool].texts.map(({ key }) => fields[key] ?? ""),
    ]);
  const old = stored.works[work.tool];
  stored.earlier = stored.earlier.filter((other) => other !== work);
  const isKept = [work, ...SAMPLES[work.tool], ...stored.earlier].some(
    (other) => typed(other) === typed(old),
  );
  if (!isKept) stored.earlier = [old, ...stored.earlier].slice(0, MOST_EARLIER);
  stored.works[work.tool] = work;
  stored.tool = work.tool;
}
