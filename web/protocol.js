// The types of what the page asks and what it gets. `src/workbench/` is the other side.

/** @typedef {{ name: string, text: string }} TextFile */
/** @typedef {"program" | "lexyacc" | "grammar" | "regex"} Kind */
/**
 * @typedef {{ arguments: string[], files: TextFile[], input: string, most?: number }} CommandLine
 */
/**
 * @typedef {{ command: CommandLine } | { colours: { kind: Kind, text: string } } | { decode: {
 *   bytes: number[] } }} Question
 */

/**
 * A diagnostic.
 * @typedef {object} Problem
 * @property {string} severity
 * @property {string} [code]
 * @property {string} message
 * @property {string | null} [help]
 * @property {string | null} [file]
 * @property {[number, number][] | null} [place] the line and the column of its start and of its end
 */

/**
 * @typedef {object} Outcome
 * @property {string} output
 * @property {string} errors
 * @property {number} code
 * @property {"whole" | "part" | "nothing" | "cut"} written
 * @property {Problem[]} diagnostics
 * @property {number} omitted
 * @property {TextFile[]} files
 */

/** @typedef {[length: number, className: string]} Colour */

/**
 * Exactly one of these is set.
 * @typedef {{ result?: Outcome, colours?: Colour[], text?: string, failure?: string }} Reply
 */

export {};
