// The tool Practice: a problem from `exercise`, an answer that `check` marks, and the solution's steps.

import { commandLineOf, valueOf, withOptions } from "../command.js";
import { byId, make } from "../dom.js";
import { askInTurn } from "../engine.js";
import { askName, notify } from "../notices.js";
import { copy } from "../result/clipboard.js";
import { TOOLS } from "../tools.js";
import { desk } from "../work/desk.js";
import { fragmentOf } from "../work/link.js";
import { newDoc } from "../work/storage.js";
import { emptyWork } from "../work/work.js";
import { AnswerGrid } from "./grid.js";
import { noteSolved, progressSection } from "./progress.js";

/** @import { GridShape, Mistake } from "./grid.js" */
/** @import { CommandLine } from "../protocol.js" */
/** @import { Option } from "../tools.js" */
/** @import { Work } from "../work/work.js" */

/**
 * The JSON of `exercise --solution`.
 * @typedef {object} Exercise
 * @property {string} kind
 * @property {number} level
 * @property {string} seed
 * @property {string} statement
 * @property {string} problem
 * @property {string[]} check
 * @property {GridShape | null} grid
 * @property {string[]} steps
 */

/** @param {string} key */
function practiceOption(key) {
  return /** @type {Option} */ (TOOLS.practice.options.find((option) => option.key === key));
}

function practiceKinds() {
  return /** @type {[string, string][]} */ (practiceOption("kind").takes);
}

/**
 * Work with no answer yet. An empty seed stands for any.
 * @param {Work} like
 * @param {Record<string, string>} changes
 * @returns {[name: string, work: Work]}
 */
function otherProblem(like, changes) {
  const kind = valueOf(practiceOption("kind"), like);
  /** @type {Record<string, string>} */
  const fields = { kind, level: like.fields.level ?? "", seed: "", ...changes };
  const [, label] = practiceKinds().find(([own]) => own === fields.kind) ?? [];
  return [`${label}, level ${fields.level || 1}`, { ...emptyWork("practice"), fields }];
}

/** @param {Work} work */
export function giveSeed(work) {
  work.fields.seed ||= String(crypto.getRandomValues(new Uint32Array(1))[0] % 1000000);
}

/**
 * Each problem is a document of its own, so no answer is lost by going on.
 * @param {Record<string, string>} changes
 */
export function openProblem(changes) {
  const [name, work] = otherProblem(desk.work, changes);
  giveSeed(work);
  /** @param {Work} other */
  const isSame = (other) =>
    other.tool === "practice" &&
    ["kind", "level", "seed"].every((key) => (other.fields[key] ?? "") === work.fields[key]);
  desk.show(desk.all().find((doc) => isSame(doc.work)) ?? newDoc(name, work));
}

/** @param {Work} work */
async function copyLinkForClass(work) {
  const [name, unseeded] = otherProblem(work, {});
  const link = location.href.split("#")[0] + (await fragmentOf(unseeded, name));
  copy("The link for a class", { "text/plain": link });
}

/** @param {Work} work */
export function exerciseLine(work) {
  return withOptions(commandLineOf(work), ["--solution", "--format", "json"]);
}

/**
 * @param {string} label
 * @param {() => void} onclick
 * @param {string} className
 */
function practiceButton(label, onclick, className = "") {
  return make("button", { type: "button", onclick, className }, label);
}

/** @param {string} text with code between backticks */
function withCodeSpans(text) {
  return text.split("`").map((part, place) => (place % 2 === 1 ? make("code", {}, part) : part));
}

/**
 * An entry for each place, with all its reasons.
 * @param {Mistake[]} mistakes
 */
function explanations(mistakes) {
  const entries = [];
  for (const [at, { place, given, expected, reason }] of mistakes.entries()) {
    if (place !== mistakes[at - 1]?.place || place === "a missing state") {
      const both = `. Yours: ${given || "nothing"}. Right: ${expected || "nothing"}.`;
      entries.push(
        make("li", {}, make("b", {}, place), /^(line |required)/.test(place) ? "" : both),
      );
    }
    entries.at(-1)?.append(make("div", {}, ...withCodeSpans(reason)));
  }
  return entries;
}

/** One problem on the screen. */
export class Practice {
  verdict = make("div", { role: "status" });
  steps = make("section");
  nextStep = practiceButton("Show the next step", () => this.showSteps(this.work.step + 1));

  /**
   * @param {Work} work
   * @param {Exercise} exercise
   * @param {() => void} keep saves the work
   */
  constructor(work, exercise, keep) {
    this.work = work;
    this.exercise = exercise;
    this.keep = keep;
    this.grid = exercise.grid && new AnswerGrid(exercise.grid, () => this.takeGrid());
    const chooseSeed = () =>
      askName("A seed, such as your roll number", exercise.seed, (seed) => openProblem({ seed }));
    this.sections = [
      make(
        "section",
        {},
        make("h2", {}, `Problem ${exercise.seed}`),
        make("p", {}, ...withCodeSpans(exercise.statement)),
        make("div", { className: "frame" }, make("pre", {}, exercise.problem)),
        make(
          "p",
          { className: "buttons" },
          practiceButton("Another problem", () => openProblem({})),
          practiceButton("Choose a seed…", chooseSeed),
          practiceButton("Copy a link for a class", () => copyLinkForClass(work)),
        ),
        this.steps,
      ),
      make(
        "section",
        {},
        make("h2", {}, "Your answer"),
        this.grid ? make("div", { className: "frame" }, this.grid.element) : "",
        make("p", { className: "tip" }, this.tip()),
        make(
          "p",
          { className: "buttons" },
          practiceButton("Check", () => this.check(), "main"),
          this.nextStep,
        ),
        this.verdict,
      ),
    ];
  }

  tip() {
    const tips = {
      sets: "Write the members with commas between, and eps for ε.",
      live: "Write the members with commas between, and {} for the empty set.",
      ll1: "Write a production as A -> a B, or only its body. Write eps for ε.",
      trace: "Write the stack as $ A b, with its top on the right, and the input as b c $.",
      dfa: "Write - where there is no move.",
      lr: "Write s4, r2, acc, or a state. Your states may have any numbers.",
      items: "Type your sets in the editor, as I0: S' -> . S",
    };
    const { kind, check } = this.exercise;
    const own = Object.entries(tips).find(([key]) => key === kind || key === check[0]);
    return own?.[1] ?? "Type your answer in the editor.";
  }

  show() {
    document.body.classList.toggle("has-grid", this.grid !== null);
    byId("result").dataset.layout = "practice";
    if (!this.sections[0].isConnected) byId("result").replaceChildren(...this.sections);
    if (this.grid && this.grid.text(true) !== this.work.files[0].text) {
      this.grid.fill(this.work.files[0].text);
    }
    this.verdict.classList.add("outdated");
    this.showSteps(this.work.step);
    byId("pinned").replaceChildren(progressSection(practiceKinds()));
  }

  takeGrid() {
    this.work.files[0].text = this.grid?.text(true) ?? "";
    this.verdict.classList.add("outdated");
    this.keep();
  }

  /** @param {number} count */
  showSteps(count) {
    const shown = this.exercise.steps.slice(0, count);
    const isNew = shown.length > this.work.step;
    this.work.step = shown.length;
    this.nextStep.disabled = shown.length === this.exercise.steps.length;
    const heading = `Solution: step ${shown.length} of ${this.exercise.steps.length}`;
    const list = make("ol", { className: "solution" }, ...shown.map((it) => make("li", {}, it)));
    this.steps.replaceChildren(...(count > 0 ? [make("h2", {}, heading), list] : []));
    if (!isNew) return;
    list.scrollTop = list.scrollHeight;
    this.keep();
  }

  async check() {
    const { check, problem } = this.exercise;
    const answer = this.grid?.text(false) ?? this.work.files[0].text;
    if (this.grid ? this.grid.isBlank() : answer.trim() === "") {
      return notify("Write a part of your answer first.");
    }
    /** @type {CommandLine} */
    const command = {
      arguments: ["check", check[0], "problem", "answer", ...check.slice(1), "--format", "json"],
      files: [
        { name: "problem", text: problem },
        { name: "answer", text: answer },
      ],
      input: "",
    };
    byId("result").ariaBusy = "true";
    const { result, failure } = await askInTurn({ command });
    byId("result").ariaBusy = "false";
    if (!result) return notify(`Nothing was marked: ${failure}.`);
    const error = result.diagnostics.find(({ severity }) => severity === "error");
    const marking = error ? null : JSON.parse(result.output);
    if (marking) return this.showMarking(marking);
    const line = error?.place && !this.grid ? `Line ${error.place[0][0]}: ` : "";
    return this.showVerdict(false, `This cannot be marked yet. ${line}${error?.message}.`, []);
  }

  /** @param {{ correct: boolean, complete: boolean, score: number, mistakes: Mistake[] }} marking */
  showMarking({ correct, complete, score, mistakes }) {
    const real = mistakes.filter(({ place }) => place !== "required: complete");
    const shown = this.grid?.mark(real) ?? real;
    if (correct && complete) {
      noteSolved(this.exercise, this.work.step > 0);
      byId("pinned").replaceChildren(progressSection(practiceKinds()));
      this.showVerdict(true, "Correct.", []);
      this.verdict.append(practiceButton("Go on to another", () => openProblem({}), "main"));
      return;
    }
    const places = explanations(shown).length;
    const count = places === 1 ? "1 mistake" : `${places || "No"} mistakes`;
    const share = `${Math.floor(score * 100)}% of the task is right${complete ? "" : " so far"}`;
    this.showVerdict(shown.length === 0, `${count}. ${share}.`, shown);
  }

  /**
   * @param {boolean} isGood
   * @param {string} text
   * @param {Mistake[]} mistakes
   */
  showVerdict(isGood, text, mistakes) {
    this.verdict.className = "";
    this.verdict.replaceChildren(
      make("p", { className: `verdict ${isGood ? "yes" : "no"}` }, ...withCodeSpans(text)),
      make("ul", { className: "mistakes" }, ...explanations(mistakes)),
    );
    this.verdict.firstElementChild?.scrollIntoView({ block: "nearest" });
  }
}
