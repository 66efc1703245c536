// From what the user has typed and chosen to a command line.

import { PAGE_DATA } from "./dom.js";
import { TOOLS } from "./tools.js";

/** @import { CommandLine, TextFile } from "./protocol.js" */
/** @import { Work } from "./work/work.js" */
/** @import { Option, Text, View } from "./tools.js" */

/**
 * Files that a program includes or opens, or that define its language. They are not compiled on
 * their own.
 */
const NOT_A_SOURCE = /\.(h|txt|dat|csv|in|out|md|tokens|grammar|rules)$/i;

/** @param {Work} work */
export function viewOf(work) {
  const { views, usualView } = TOOLS[work.tool];
  /** @param {string | undefined} wanted */
  const named = (wanted) => views.find(({ name }) => name === wanted);
  return named(work.view) ?? named(usualView) ?? views[0];
}

/**
 * @param {Option | Text} part
 * @param {View} view
 * @param {Work} work
 */
export function isUsedBy(part, view, work) {
  if ("needs" in part && part.needs) {
    const words = view.words.replace("$kind", work.fields.kind).replaceAll(",", " ");
    if (!part.needs.split("|").some((wanted) => ` ${words} `.includes(` ${wanted} `))) return false;
  }
  return part.views?.includes(view.name) ?? true;
}

/**
 * An option's value. A list that has nothing chosen gives its first entry.
 * @param {Option} option
 * @param {Work} work
 */
export function valueOf({ key, takes }, work) {
  const value = work.fields[key] ?? "";
  if (typeof takes === "string") return value;
  return (takes.find(([own]) => own === value) ?? takes[0])[0];
}

/**
 * Splits text into words as a shell does, as far as quotes go.
 * @param {string} text
 */
export function wordsOf(text) {
  const words = text.match(/(?:[^\s'"]|'[^']*'?|"[^"]*"?)+/g) ?? [];
  return words.map((word) => word.replace(/'([^']*)'?|"([^"]*)"?/g, "$1$2"));
}

/**
 * The option of a view's command that a word spells.
 * @param {View} view
 * @param {string} word
 */
export function controlOf(view, word) {
  const controls = PAGE_DATA.controls[view.words.split(" ")[0]];
  return controls.find(({ spellings }) => word.startsWith("-") && spellings.includes(word));
}

/**
 * The words of More options, without an option that is for another view or that has no value yet.
 * @param {Work} work
 */
function moreWords(work) {
  const [words, kept] = [wordsOf(work.fields.more ?? ""), /** @type {string[]} */ ([])];
  while (words.length > 0 && words[0] !== "--") {
    const flag = words[0].split("=")[0];
    const own = controlOf(viewOf(work), flag);
    const control =
      own ?? TOOLS[work.tool].views.map((view) => controlOf(view, flag)).find(Boolean);
    const takesNext = control && control.takes !== "switch" && flag === words[0];
    const lacksValue = takesNext && (words[1] ?? "--").startsWith("--");
    const option = words.splice(0, takesNext && !lacksValue ? 2 : 1);
    if (own === control && !lacksValue) kept.push(...option);
  }
  return [...kept, ...words];
}

/** @param {TextFile[]} files */
function sourceNames(files) {
  const sources = files.filter(({ name }) => !NOT_A_SOURCE.test(name));
  const isFirstASource = sources.length === 0 || /\.txt$/i.test(files[0].name);
  return (
    isFirstASource ? [files[0], ...sources.filter((file) => file !== files[0])] : sources
  ).map(({ name }) => name);
}

/**
 * @param {Option} option
 * @param {string} value
 */
function optionWords({ spellings, takes }, value) {
  const flag = spellings.at(-1);
  if (!flag?.startsWith("-") || value === "") return [];
  if (takes === "switch") return [flag];
  // Else the value could be taken for an option.
  return value.startsWith("-") ? [`${flag}=${value}`] : [flag, value];
}

/**
 * @param {Work} work
 * @returns {CommandLine}
 */
export function commandLineOf(work) {
  const [tool, view] = [TOOLS[work.tool], viewOf(work)];
  const extra = moreWords(work);
  const template = view.words.split(" ");
  // An option may be given only once, and the user's own comes first.
  for (const flag of ["--max-steps", "--emit", "--seed"]) {
    if (extra.some((word) => word.startsWith(flag)) && template.includes(flag))
      template.splice(template.indexOf(flag), 2);
  }
  const words = template.flatMap((word) => {
    if (!word.startsWith("$")) return [word];
    const key = word.slice(1);
    if (key === "sources") return sourceNames(work.files);
    if (/\d/.test(key)) return [work.files[Number(key) - 1].name];
    const option = tool.options.find((own) => own.key === key);
    return [option ? valueOf(option, work) : (work.fields[key] ?? "").trimEnd()];
  });
  // A typed text is the last word of its view. After `--`, it is never taken for an option.
  const typed = words.at(-1)?.startsWith("-") && template.at(-1)?.startsWith("$");
  const last = typed ? ["--", ...words.splice(-1)] : [];
  for (const option of tool.options) {
    const given = [...template, ...extra].map((word) => word.split("=")[0]);
    if (given.some((word) => option.spellings.includes(word))) continue;
    if (isUsedBy(option, view, work)) words.push(...optionWords(option, valueOf(option, work)));
  }
  // At a terminal, a program gets a line only with its Enter.
  const input = words[0] === "run" ? (work.fields.input ?? "").replace(/[^\n]$/, "$&\n") : "";
  return { arguments: [...words, ...extra, ...last], files: work.files, input };
}

/**
 * The command line with more options. They must stand before `--`, which starts the program's own
 * arguments.
 * @param {CommandLine} line
 * @param {string[]} options
 * @returns {CommandLine}
 */
export function withOptions(line, options) {
  const end = line.arguments.includes("--") ? line.arguments.indexOf("--") : line.arguments.length;
  return {
    ...line,
    arguments: [...line.arguments.slice(0, end), ...options, ...line.arguments.slice(end)],
  };
}

/**
 * The line to type into a shell.
 * @param {CommandLine} line
 */
export function asTyped(line) {
  const whole = withOptions(line, line.input ? ["--input-file", "input.txt"] : []);
  const quoted = whole.arguments.map((word) =>
    /^[\w./,=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`,
  );
  return `complab ${quoted.join(" ")}`;
}
