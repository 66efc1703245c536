// The tools, as data. Each view of a tool is one command line.

import { PAGE_DATA } from "./dom.js";
import { SAMPLES } from "./samples.js";

/** @import { Control, FileKind, Kind } from "./protocol.js" */

/**
 * In `words`, `$1` and `$2` stand for the files, `$sources` for all files of a program, and `$key`
 * for a field. Sections are named by their ids.
 * @typedef {object} View
 * @property {string} name
 * @property {string} [phase] the group of its tab
 * @property {string} words
 * @property {"columns" | "flow" | "tabs" | "text"} layout how the sections of the result stand
 * @property {string[]} [first] the sections that are the most important
 * @property {string} [beside] a section that is no tab, and stands beside each
 */

/**
 * What an editor is for.
 * @typedef {object} Purpose
 * @property {string} label
 * @property {Kind} [kind]
 * @property {FileKind[]} [reads] the files that go into it when they are opened
 * @property {boolean} [isUsual] whether a file of no known kind does, and not into the first editor
 * @property {boolean} [takesAnyText] whether a file of any kind may be dropped on it
 */

/**
 * The editor of a file, with the name that the file has at first.
 * @typedef {Purpose & { name: string }} Slot
 */

/**
 * The editor of a text that is no file. `source` is what a diagnostic calls it, and `views` are
 * those that use it, if not all do.
 * @typedef {Purpose & { key: string, source: string, views?: string[] }} Text
 */

/**
 * A control, with the field that holds its value and the views that use it.
 * @typedef {Control & { key: string, views: string[] }} Option
 */

/**
 * @typedef {object} Tool
 * @property {string} name
 * @property {FileKind[]} [homeOf] the files that open in it, if the open tool cannot read them
 * @property {Slot[]} files
 * @property {boolean} [takesMore] whether it takes any number of files
 * @property {number} [linked] the file that results point into
 * @property {boolean} [hasTables] whether its lines must not wrap
 * @property {Text[]} texts
 * @property {string[]} [without] the options of its commands that it does not offer
 * @property {Option[]} options those of its own. The others are added from its commands
 * @property {View[]} views
 * @property {string} [usualView] the one that it starts with, if not the first
 */

/** A loop that never ends is then found at once. */
const FEW_STEPS = "--max-steps 10000000";

/** @type {Text} */
const STANDARD_INPUT = {
  key: "input",
  label: "Input",
  source: "standard input",
  views: ["Run", "Steps"],
  takesAnyText: true,
};

/** @type {Text} */
const SENTENCE = { key: "input", label: "Input", source: "<input>" };

/** @type {View[]} */
const RUN_VIEWS = [
  { name: "Run", words: `run $sources ${FEW_STEPS}`, layout: "text" },
  { name: "Steps", words: `run $sources ${FEW_STEPS} --steps`, layout: "tabs" },
];

/**
 * @param {string} phase
 * @param {[name: string, emit: string, layout: View["layout"], first?: string[]][]} views
 * @returns {View[]}
 */
function compileViews(phase, views) {
  return views.map(([name, emit, layout, first]) => {
    return { name, phase, words: `compile $sources --emit ${emit}`, layout, first };
  });
}

/** @type {Record<string, Tool>} */
export const TOOLS = {
  program: {
    name: "Program",
    homeOf: ["program"],
    files: [{ label: "Program", name: "program.txt", kind: "program", reads: ["program"] }],
    takesMore: true,
    linked: 0,
    texts: [STANDARD_INPUT],
    options: [],
    usualView: "Code",
    views: [
      ...compileViews("Scanning", [["Tokens", "tokens,symbols", "columns"]]),
      ...compileViews("Parsing", [
        ["Syntax tree", "ast", "tabs"],
        ["Parser", "trace,parse-tree", "tabs"],
      ]),
      ...compileViews("Intermediate code", [
        ["Code", "tac,quads", "columns"],
        ["Triples", "triples,indirect-triples", "columns"],
        ["Postfix", "postfix,prefix", "columns"],
        ["Backpatching", "backpatch", "tabs"],
        ["Frames", "frames", "tabs"],
      ]),
      ...compileViews("Analysing", [
        ["Blocks", "blocks,dag", "tabs"],
        ["Reaching", "reaching", "tabs"],
        ["Live", "live", "tabs"],
        ["Available", "available", "tabs"],
        ["Next use", "next-use", "tabs"],
        ["Dominators", "dominators", "tabs"],
        ["Loops", "loops", "tabs"],
      ]),
      ...compileViews("Optimising", [
        ["SSA", "ssa", "tabs"],
        ["Optimiser", "tac -O --steps", "tabs"],
      ]),
      ...compileViews("Target code", [
        ["Assembly", "tac,asm", "columns"],
        ["Allocation", "asm --steps", "tabs", ["allocation", "back-end"]],
        ["Interference", "interference", "tabs"],
        ["All phases", "phases", "flow"],
      ]),
      ...RUN_VIEWS.map((view) => ({ ...view, phase: "Running" })),
    ],
  },
  lexyacc: {
    name: "Lex and yacc",
    homeOf: ["lex", "yacc"],
    files: [
      { label: "Lex or yacc file", name: "source.txt", kind: "lexyacc", reads: ["lex", "yacc"] },
    ],
    takesMore: true,
    texts: [{ ...STANDARD_INPUT, isUsual: true }],
    without: ["--optimise", "--jumps", "--number", "--lang", "--parameters", "--scope"],
    options: [],
    views: RUN_VIEWS,
  },
  regex: {
    name: "Regex",
    homeOf: ["regex"],
    files: [],
    texts: [
      {
        key: "regex",
        label: "Regular expression",
        source: "<regex>",
        kind: "regex",
        reads: ["regex"],
      },
    ],
    options: [],
    views: [{ name: "Automata", words: "regex $regex", layout: "tabs", first: ["minimal"] }],
  },
  automaton: {
    name: "Automaton",
    homeOf: ["automaton"],
    files: [{ label: "Automaton", name: "automaton.txt", kind: "grammar", reads: ["automaton"] }],
    hasTables: true,
    texts: [],
    options: [],
    views: [
      {
        name: "Automata",
        words: "automaton $1",
        layout: "tabs",
        first: ["to-regex", "to-grammar", "dfa"],
      },
    ],
  },
  scanner: {
    name: "Token spec",
    homeOf: ["spec"],
    files: [
      { label: "Token spec", name: "tokens.txt", kind: "grammar", reads: ["spec"] },
      { label: "Text", name: "text.txt", reads: ["program"], isUsual: true, takesAnyText: true },
    ],
    without: ["--lang"],
    linked: 1,
    texts: [],
    options: [],
    views: [
      { name: "Tokens", words: "lex $2 --spec $1", layout: "flow", first: ["tokens"] },
      { name: "Automaton", words: "lex $2 --spec $1 --steps", layout: "tabs", first: ["dfa"] },
    ],
  },
  grammar: {
    name: "Grammar",
    homeOf: ["grammar"],
    files: [{ label: "Grammar", name: "grammar.txt", kind: "grammar", reads: ["grammar", "yacc"] }],
    texts: [{ ...SENTENCE, views: ["Parse"] }],
    options: [],
    views: [
      { name: "Analyse", words: "grammar $1", layout: "flow" },
      { name: "Transform", words: "transform $1 --steps", layout: "flow", first: ["transformed"] },
      {
        name: "Table",
        words: "table $1",
        layout: "tabs",
        first: ["table"],
        beside: "grammar",
      },
      { name: "Parse", words: "parse $1 $input", layout: "tabs", first: ["parse", "phrases"] },
    ],
  },
  scheme: {
    name: "Scheme",
    homeOf: ["scheme"],
    files: [
      {
        label: "Translation scheme",
        name: "scheme.txt",
        kind: "grammar",
        reads: ["scheme", "grammar"],
      },
    ],
    texts: [SENTENCE],
    options: [],
    views: [
      {
        name: "Translation",
        words: "translate $1 $input",
        layout: "flow",
        first: ["output", "attributes"],
      },
    ],
  },
  bootstrap: {
    name: "T-diagrams",
    files: [],
    texts: [
      { key: "diagrams", label: "Compilers, each compiled by the next", source: "<diagrams>" },
    ],
    options: [],
    views: [
      { name: "Diagrams", words: "bootstrap $diagrams", layout: "flow", first: ["diagrams"] },
    ],
  },
  labs: {
    name: "Labs",
    files: [
      { label: "Input", name: "input.txt", reads: ["program", "grammar"], takesAnyText: true },
    ],
    linked: 0,
    texts: [],
    options: [
      {
        key: "lab",
        spellings: [],
        label: "Lab",
        takes: SAMPLES.labs.map(({ fields, title }) => [fields.lab, title]),
        needs: null,
        views: ["Result"],
      },
    ],
    views: [{ name: "Result", words: "lab $lab $1", layout: "flow", first: ["results", "tokens"] }],
  },
  check: {
    name: "Check",
    files: [
      {
        label: "Problem",
        name: "problem.txt",
        kind: "grammar",
        reads: ["grammar", "yacc", "program"],
      },
      { label: "Your answer", name: "answer.txt", kind: "grammar", isUsual: true },
    ],
    hasTables: true,
    texts: [],
    without: ["--lang"],
    options: [],
    views: [{ name: "Marking", words: "check $kind $1 $2", layout: "flow", first: ["marking"] }],
  },
  practice: {
    name: "Practice",
    files: [{ label: "Your answer", name: "answer.txt", kind: "grammar" }],
    hasTables: true,
    texts: [],
    // The seed has no control, since another seed is another document.
    options: [{ key: "seed", spellings: [], label: null, takes: "word", needs: null, views: [] }],
    views: [{ name: "Problem", words: "exercise $kind --seed $seed", layout: "flow" }],
  },
};

/**
 * A field has the name of its option, but for these. Links and stored work hold the names.
 * @type {Record<string, string>}
 */
const OTHER_KEYS = {
  "--disambiguate": "levels",
  "--keep-going": "keepGoing",
  "--left-factor": "factor",
  "--left-recursion": "recursion",
  "--tests": "words",
  "table --method": "table",
};

/**
 * Gives a tool the options that the command of a view declares.
 * @param {Tool} tool
 * @param {View} view
 */
function addOptions(tool, view) {
  const [command] = view.words.split(" ");
  for (const control of PAGE_DATA.controls[command]) {
    const [name] = control.spellings;
    if (control.label === null || tool.without?.includes(name)) continue;
    const usualKey = name.replace(/^-+/, "").toLowerCase();
    const key = OTHER_KEYS[`${command} ${name}`] ?? OTHER_KEYS[name] ?? usualKey;
    const known = tool.options.find((option) => option.key === key);
    if (known) known.views.push(view.name);
    else tool.options.push({ ...control, key, views: [view.name] });
  }
}

for (const tool of Object.values(TOOLS)) {
  for (const view of tool.views) addOptions(tool, view);
}
