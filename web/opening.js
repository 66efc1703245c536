// Where a file goes when the user opens it or drops it on the page.

import { MOST_FILES, freeName } from "./state.js";
import { TOOLS } from "./tools.js";

/** @import { TextFile } from "./protocol.js" */
/** @import { Work } from "./state.js" */

/**
 * The tool for a file that the current one cannot read.
 * @param {string} current
 * @param {string} name
 */
function toolFor(current, name) {
  if (/\.jff$/i.test(name) && current !== "grammar" && current !== "check") return "automaton";
  if (/\.(l|lex|y)$/i.test(name) && current === "program") return "lexyacc";
  return current;
}

/**
 * Opened files are a new program. But the program that is there stays if they are headers, data or
 * new versions of its files, or if they share a name with it, as `calc.l` does with `calc.y`.
 * @param {Work} work
 * @param {TextFile[]} opened
 */
function filesThatStay({ tool, files }, opened) {
  const others = files.filter((file) => !opened.some(({ name }) => name === file.name));
  const areHelpers = opened.every(({ name }) =>
    /\.(h|dat|csv|in|tokens|grammar|rules)$/i.test(name),
  );
  if (areHelpers || others.length + opened.length === files.length) return others;
  /** @param {TextFile} file */
  const stem = ({ name }) => name.replace(/\.[^.]*$/, "");
  return others.filter((file) => tool === "lexyacc" && stem(file) === stem(opened[0]));
}

/**
 * The work that holds the opened files.
 * @param {Record<string, Work>} works
 * @param {string} current the tool
 * @param {TextFile[]} opened
 * @param {number} place the editor that they were dropped on, or -1
 * @returns {Work}
 */
export function withFiles(works, current, opened, place) {
  const work = structuredClone(works[toolFor(current, opened[0].name)]);
  const tool = TOOLS[work.tool];
  work.step = 0;
  if (tool.files.length === 0 || (work.tool === current && place >= tool.files.length)) {
    work.fields[tool.texts[0].key] = opened[0].text;
  } else if (tool.takesMore) {
    work.files = filesThatStay(work, opened).slice(0, MOST_FILES - 1);
    work.file = work.files.length;
    for (const { name, text } of opened.slice(0, MOST_FILES - work.files.length)) {
      work.files.push({ name: freeName(name, work.files), text });
    }
  } else {
    // One file alone is the last of the tool's: the answer to a problem, or the text for a spec.
    const alone = work.tool === current && place >= 0 ? place : tool.files.length - 1;
    const first = opened.length === 1 ? alone : 0;
    for (const [count, { name, text }] of opened.slice(0, tool.files.length).entries()) {
      work.files[first + count] = {
        name: freeName(name, work.files.toSpliced(first + count, 1)),
        text,
      };
    }
  }
  return work;
}
