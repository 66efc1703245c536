// What comes into the page and goes out of it: opened files, downloads and the clipboard.

import { withOptions } from "./command.js";
import { make, notify } from "./dom.js";
import { Channel } from "./engine.js";
import { LARGEST_WORK } from "./link.js";

/** @import { CommandLine, TextFile } from "./protocol.js" */

const fileChannel = new Channel();

/** Each format's label, its name on the command line, and its extension. */
export const FORMATS = [
  ["Web page", "html", "html"],
  ["Text", "text", "txt"],
  ["Markdown", "markdown", "md"],
  ["LaTeX", "latex", "tex"],
  ["JSON", "json", "json"],
  ["Picture in SVG", "svg", "svg"],
  ["Picture for Graphviz", "dot", "dot"],
  ["Automaton for JFLAP", "jflap", "jff"],
];

/**
 * The library decodes each file, as it does on the command line.
 * @param {File[]} files
 * @returns {Promise<TextFile[]>} those that could be read
 */
export async function readFiles(files) {
  const texts = [];
  for (const file of files) {
    if (file.size > LARGEST_WORK) {
      notify(`${file.name} is larger than 1 MiB. Use the command line for it.`);
      continue;
    }
    const buffer = await file.arrayBuffer().catch(() => null);
    const reply =
      buffer && (await fileChannel.ask({ decode: { bytes: [...new Uint8Array(buffer)] } }));
    if (reply?.text === undefined)
      notify(`${file.name} cannot be read: ${reply?.failure ?? "it is not a file"}.`);
    else texts.push({ name: file.name, text: reply.text });
  }
  return texts;
}

/** @param {TextFile} file */
export function saveFile({ name, text }) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {CommandLine} line
 * @param {string[]} format one of FORMATS
 * @param {string | null | undefined} picture the name of the picture that is on the screen
 */
export async function download(line, [, format, extension], picture) {
  const options = ["--format", format];
  if (picture && ["svg", "dot", "jflap"].includes(format) && !line.arguments.includes("--picture"))
    options.push("--picture", picture);
  const reply = await fileChannel.ask({ command: withOptions(line, options) });
  if (!reply) return;
  const { result, failure } = reply;
  if (result && ["whole", "part"].includes(result.written)) {
    saveFile({ name: `complab-${line.arguments[0]}.${extension}`, text: result.output });
    return;
  }
  const error = result?.diagnostics.find(({ severity }) => severity === "error");
  notify(`Nothing was downloaded: ${failure ?? error?.message ?? "the result is too large"}.`);
}

/**
 * @param {string} what its name, for the notice
 * @param {Record<string, string>} forms the same thing by each media type
 */
export function copy(what, forms) {
  // This older way needs no permission, and works in a page that is opened from a disk.
  /** @param {ClipboardEvent} event */
  const fill = (event) => {
    for (const [type, text] of Object.entries(forms)) event.clipboardData?.setData(type, text);
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  notify(
    document.execCommand("copy") ? `${what} is copied.` : "The browser does not allow copying.",
  );
  document.removeEventListener("copy", fill);
}

/**
 * A word processor pastes the table as a table, and a spreadsheet or an editor as lines with tabs.
 * @param {HTMLTableElement} table
 */
export function copyTable(table) {
  const [plain, lines] = [make("table", { border: "1" }), /** @type {string[]} */ ([])];
  plain.style.borderCollapse = "collapse";
  for (const row of [...table.rows].filter(({ hidden }) => !hidden)) {
    const cells = [...row.cells].map(({ tagName, colSpan, textContent }) =>
      make(tagName === "TH" ? "th" : "td", { colSpan, textContent }),
    );
    plain.insertRow().append(...cells);
    lines.push(
      cells.map(({ textContent, colSpan }) => textContent + "\t".repeat(colSpan - 1)).join("\t"),
    );
  }
  copy("The table", {
    "text/html": `<meta charset="utf-8">${plain.outerHTML}`,
    "text/plain": `${lines.join("\n")}\n`,
  });
}
