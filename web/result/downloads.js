// The menu Download: the result in each format, the pictures on the screen, and the user's files.

import { commandLineOf, withOptions } from "../command.js";
import { byId, showMenu } from "../dom.js";
import { askInTurn } from "../engine.js";
import { askName, notify } from "../notices.js";
import { TOOLS } from "../tools.js";
import { readKey, writeKey } from "../work/storage.js";
import { pictureName, saveFile, savePicture } from "./pictures.js";

/** @import { Action } from "../notices.js" */
/** @import { CommandLine } from "../protocol.js" */
/** @import { Work } from "../work/work.js" */

/** Each format's label, and its extension, which is also its name on the command line. */
const FORMATS = [
  ["Web page", "html"],
  ["Text", "txt"],
  ["Markdown", "md"],
  ["LaTeX", "tex"],
  ["JSON", "json"],
];

/**
 * @param {CommandLine} line
 * @param {string} extension
 * @param {string} [picture]
 */
async function download(line, extension, picture) {
  const options = ["--format", extension === "txt" ? "text" : extension];
  if (picture) options.push("--picture", picture);
  const { result, failure } = await askInTurn({ command: withOptions(line, options) });
  if (result && ["whole", "part"].includes(result.written)) {
    saveFile(`complab-${picture ?? line.arguments[0]}.${extension}`, result.output);
    return;
  }
  const error = result?.diagnostics.find(({ severity }) => severity === "error");
  const reason = failure ?? error?.message ?? "the result is too large";
  notify(`Nothing was downloaded: ${reason.replaceAll("`", "")}.`);
}

const STUDENT_KEY = "complab student";

/**
 * @param {CommandLine} line
 * @param {string} extension
 */
function downloadRecord(line, extension) {
  askName("Your name, and your roll number", readKey(STUDENT_KEY) ?? "", (student) => {
    writeKey(STUDENT_KEY, student);
    const fields = ["--field", `Name=${student}`, "--field", "Date", "--field", "Signature"];
    download(withOptions(line, ["--record", ...fields]), extension);
  });
}

/**
 * @param {Work} work
 * @param {SVGSVGElement} picture
 * @returns {(string | Action)[]}
 */
function pictureEntries(work, picture) {
  const [line, name] = [commandLineOf(work), pictureName(picture)];
  const panel = picture.closest(".panel")?.querySelector("h3")?.textContent;
  /** @type {(string | Action)[]} */
  const entries = [
    panel ? `${panel}, at this step` : `The picture “${name}”`,
    ["Picture in SVG", () => savePicture(picture, "SVG")],
    ["Picture in PNG", () => savePicture(picture, "PNG")],
  ];
  // These formats cannot show a step.
  if (picture.matches(".film") || (panel && !picture.closest(".trees"))) return entries;
  const whole = panel ? "The finished picture" : "Picture";
  entries.push([`${whole} for Graphviz`, () => download(line, "dot", name)]);
  if (["regex", "automaton"].includes(work.tool)) {
    entries.push(["Automaton for JFLAP", () => download(line, "jff", name)]);
  }
  return entries;
}

/** @param {Work} work */
export function showDownloads(work) {
  const line = commandLineOf(work);
  /** @type {(string | Action)[]} */
  const entries = ["The result"];
  for (const [label, extension] of FORMATS) entries.push([label, () => download(line, extension)]);
  entries.push(
    "A lab record to hand in",
    ["Record to print…", () => downloadRecord(line, "html")],
    ["Record in LaTeX…", () => downloadRecord(line, "tex")],
  );
  for (const picture of byId("result").querySelectorAll("svg")) {
    if (picture.getClientRects().length > 0) entries.push(...pictureEntries(work, picture));
  }
  entries.push("Your files");
  for (const { name, text } of work.files) entries.push([name, () => saveFile(name, text)]);
  for (const { key } of TOOLS[work.tool].texts) {
    const text = (key === "input" && line.input) || work.fields[key];
    if (text) entries.push([`${key}.txt`, () => saveFile(`${key}.txt`, text)]);
  }
  showMenu(byId("formats"), entries);
}
