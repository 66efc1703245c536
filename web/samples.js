// The samples of each tool. Their files are those of `samples/`.

import { PAGE_DATA } from "./dom.js";

/** @import { TextFile } from "./protocol.js" */
/**
 * @typedef {{ title: string, files: TextFile[], fields: Record<string, string>, view: string }}
 *   Sample
 */

/**
 * @param {string} title
 * @param {string[]} paths
 * @param {Record<string, string>} fields
 * @param {string} view
 * @returns {Sample}
 */
function sample(title, paths, fields = {}, view = "") {
  const files = paths.map((name) => ({ name, text: PAGE_DATA.samples[name] }));
  return { title, files, fields, view };
}

/**
 * @param {string} title
 * @param {string} kind
 * @returns {Sample}
 */
function practiceSample(title, kind) {
  return { ...sample(title, [], { kind, seed: "1" }), files: [{ name: "answer.txt", text: "" }] };
}

/** Each folder under `labs/` is a sample. */
function labSamples() {
  const labs = [];
  for (const [path, text] of Object.entries(PAGE_DATA.samples)) {
    const [, folder] = /^labs\/(\d+)\/lab\.toml$/.exec(path) ?? [];
    if (!folder) continue;
    const [lab, [, title]] = [String(Number(folder)), /^title = "(.*)"/m.exec(text) ?? []];
    labs.push(sample(`${lab}. ${title}`, [`labs/${folder}/input.txt`], { lab }));
  }
  return labs;
}

/** @type {Record<string, Sample[]>} */
export const SAMPLES = {
  program: [
    sample("Interest on a sum", ["sample.txt"]),
    sample("One assignment", ["assignment.txt"]),
    sample(
      "Backpatching a condition",
      ["programs/conditions.txt"],
      { jumps: "both", number: "100" },
      "Backpatching",
    ),
    sample("Lines from the blackboard", ["programs/blackboard.txt"]),
    sample("A listing to optimise", ["programs/dot-product.tac"], {}, "Optimiser"),
    sample("Reaching definitions", ["programs/reaching.tac"], {}, "Reaching"),
    sample(
      "The loops of quicksort",
      ["programs/quicksort.tac"],
      { passes: "all", "live-out": "none" },
      "Loops",
    ),
    sample("Every phase of one statement", ["programs/position.txt"], {}, "All phases"),
    sample(
      "Registers for a block",
      ["programs/block.txt"],
      { lang: "tac", "live-out": "a,b,c,d" },
      "Allocation",
    ),
    sample(
      "Registers for a tree",
      ["programs/tree.txt"],
      { allocate: "labels", registers: "2" },
      "Allocation",
    ),
    sample("C: recursion", ["programs/factorial.c"], {}, "Steps"),
    sample("C: a linked list", ["programs/list.c"], {}, "Steps"),
    sample("C: an error of memory", ["programs/freed.c"], {}, "Steps"),
    sample("C: call by name", ["programs/swap.c"], { parameters: "name" }, "Run"),
    sample("C: sorting", ["programs/sort.c"], {}, "Run"),
    sample("C: a product of matrices", ["programs/matrix.c"], {}, "Blocks"),
    sample("Pascal: primes", ["programs/primes.pas"]),
    sample("Pascal: nested procedures", ["programs/nested.pas"], {}, "Steps"),
    sample("PL/0: the greatest common divisor", ["programs/gcd.pl0"]),
    sample("TINY: squares", ["programs/squares.tiny"], { input: "5\n" }),
  ],
  lexyacc: [
    sample("A calculator", ["lexyacc/calc.y", "lexyacc/calc.l"], {
      input: "2 + 3 * 4\n(1 + 2) * 7 / 2\n",
    }),
    sample("Three-address code", ["lexyacc/tac.y", "lexyacc/tac.l"], {
      input: PAGE_DATA.samples["lexyacc/loop.txt"],
    }),
    sample("Counting words", ["lexyacc/count.l"], { input: "one two\nthree\n" }),
    sample("Identifiers", ["lexyacc/identifier.l"], { input: "rate 2nd _x1\n" }),
    sample("Removing comments", ["lexyacc/comments.l"], { input: "int a; /* the count */\n" }),
    sample("aⁿbⁿ, in yacc alone", ["lexyacc/anbn.y"], { input: "aabb\n" }),
  ],
  regex: [
    sample("Ends in abb", [], { regex: "(a|b)*abb", words: "aabb abab" }),
    sample("Two expressions for one language", [], { regex: "(a*b*)*", equals: "(a|b)*" }),
    sample("An even number of zeros", [], { regex: "(1*01*0)*1*", words: "1001 10" }),
    sample("Unsigned numbers", [], {
      regex: "[0-9]+(\\.[0-9]+)?(E[+-]?[0-9]+)?",
      words: "6.336E4",
    }),
  ],
  automaton: [
    sample("Ends in 01", ["automata/ends-in-01.txt"], { words: "1101" }),
    sample("With ε moves", ["automata/a-then-b.txt"], { words: "aab" }),
  ],
  scanner: [
    sample("Relations", ["specs/relations.txt", "specs/branch.txt"]),
    sample("Float variables and real numbers", ["labs/05/tokens.txt", "labs/05/input.txt"], {
      words: "on",
    }),
  ],
  grammar: [
    sample("Expressions", ["grammars/expressions.txt"], { input: "id + id * id" }),
    sample("Predictive", ["grammars/predictive.txt"], { input: "id + id * id", table: "ll1" }),
    sample("The dangling else", ["grammars/dangling-else.txt"], { input: "i b t a e a" }),
    sample(
      "LALR, but not SLR",
      ["grammars/assignments.txt"],
      { input: "* id = id", table: "lalr" },
      "Table",
    ),
    sample("Indirect left recursion", ["grammars/indirect.txt"], { input: "b" }, "Transform"),
    sample("Palindromes", ["grammars/palindromes.txt"], { input: "0110" }, "Parse"),
    sample(
      "The handle of a form",
      ["grammars/expressions.txt"],
      { input: "E + T * id", sentential: "on" },
      "Parse",
    ),
    sample("EBNF", ["grammars/statements.ebnf"]),
    sample("A yacc file", ["grammars/calculator.y"], { table: "lalr" }, "Table"),
  ],
  scheme: [
    sample("A desk calculator", ["schemes/calculator.txt"], { input: "(3 + 4) * 5" }),
    sample("Infix to postfix", ["schemes/postfix.txt"], { input: "a + b * c" }),
    sample("A syntax tree", ["schemes/syntax-tree.txt"], { input: "a - 4 + c" }),
    sample("Three-address code", ["schemes/three-address.txt"], { input: "a = b + c * d" }),
    sample("An inherited attribute", ["schemes/declarations.txt"], { input: "float a, b, c" }),
    sample("Type checking", ["schemes/types.txt"], { input: "1 + 2 < 4" }),
  ],
  bootstrap: [
    sample("A cross compiler", [], { diagrams: "L -> N in C\nC -> M in M" }),
    sample("To a new machine", [], { diagrams: "L -> N in L\nL -> N in L\nL -> M in M" }),
  ],
  labs: labSamples(),
  check: [
    sample("FIRST and FOLLOW", ["grammars/predictive.txt", "answers/sets.txt"], { kind: "sets" }),
    sample("An LL(1) table", ["grammars/palindromes.txt", "answers/ll1.txt"], { kind: "ll1" }),
    sample("An SLR table", ["grammars/assignments.txt", "answers/slr.md"], {
      kind: "lr",
      method: "slr",
    }),
    sample("A transformed grammar", ["grammars/expressions.txt", "answers/grammar.txt"], {
      kind: "grammar",
    }),
    sample("Three-address code", ["answers/tac-problem.txt", "answers/tac.txt"], { kind: "tac" }),
    sample("Quadruples", ["programs/conditions.txt", "answers/quadruples.txt"], { kind: "tac" }),
    sample("Target code", ["programs/tree.txt", "answers/asm.txt"], { kind: "asm" }),
    sample("A derivation", ["grammars/expressions.txt", "answers/derivation.txt"], {
      kind: "derivation",
    }),
  ],
  practice: [
    practiceSample("FIRST and FOLLOW", "sets"),
    practiceSample("An SLR table", "slr"),
    practiceSample("Removing left recursion", "left-recursion"),
  ],
};
