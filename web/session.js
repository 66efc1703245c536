// From an edit to its result.

import { asTyped, commandLineOf, viewOf, withOptions } from "./command.js";
import { byId } from "./dom.js";
import { Channel } from "./engine.js";
import { Practice, exerciseLine, giveSeed } from "./practice/practice.js";
import { showProblems } from "./result/problems.js";
import { Result } from "./result/result.js";
import { TOOLS } from "./tools.js";

/** @import { Editor } from "./editor/editor.js" */
/** @import { Problem } from "./protocol.js" */
/** @import { Work } from "./work/work.js" */

/** In bytes. More than this would make the page slow. */
const [LARGEST_PAGE, LARGEST_OUTPUT] = [3 * 2 ** 20, 2 ** 18];
/** In milliseconds. Work that takes longer gets a button to stop it. */
const NOTICEABLE_TIME = 300;
/** In milliseconds, between two tries to reach the server. */
const RETRY_TIME = 1000;

export class Session {
  channel = new Channel();
  /** @type {Editor[]} */
  editors = [];
  busyTimer = 0;
  retryTimer = 0;
  /** Whether the result on the page came from a text with no error. */
  hasGoodResult = false;
  /**
   * The problem that Practice shows, with the command line that gave it.
   * @type {{ line: string, practice: Practice } | null}
   */
  shownProblem = null;

  /**
   * @param {() => void} onMove called when the user goes to another section or step
   * @param {(problem: Problem) => void} goTo
   */
  constructor(onMove, goTo) {
    this.result = new Result(onMove);
    this.keep = onMove;
    this.goTo = goTo;
  }

  /** For another tool, view or sample, where the last result means nothing. */
  startAfresh() {
    this.result.clear();
    byId("language").replaceChildren();
    this.hasGoodResult = false;
    this.shownProblem = null;
    document.body.classList.remove("has-grid");
  }

  /** @param {Work} work */
  async refresh(work) {
    if (work.tool === "practice") giveSeed(work);
    const [view, line] = [viewOf(work), commandLineOf(work)];
    byId("command").textContent = asTyped(line).slice(0, 2000);
    if (work.tool === "practice") {
      await this.refreshPractice(work);
      return;
    }
    this.result.pointing.forgetSource();
    this.setBusy(true);
    clearTimeout(this.retryTimer);
    const isText = view.layout === "text";
    const command = isText
      ? { ...line, most: LARGEST_OUTPUT }
      : { ...withOptions(line, ["--format", "html"]), most: LARGEST_PAGE };
    const reply = await this.channel.ask({ command });
    if (!reply) return;
    this.setBusy(false);

    if (reply.isServerAway) this.retryTimer = setTimeout(() => this.retry(work), RETRY_TIME);
    const outcome = reply.result;
    if (!outcome) {
      this.fail(work, [{ severity: "error", message: reply.failure ?? "" }]);
      return;
    }
    byId("language").textContent = outcome.language && `Read as ${outcome.language}`;
    if (outcome.written === "cut" && !isText) {
      const [message, help] = ["the result is too large to show here", "it can be downloaded"];
      this.fail(work, [{ severity: "error", message, help }, ...outcome.diagnostics]);
      return;
    }
    this.report(work, outcome.diagnostics, outcome.omitted);
    // A run that ends in an error is a result. A compilation that does is not, unless there is no
    // other.
    const isGood =
      outcome.written !== "nothing" &&
      (outcome.written !== "part" || line.arguments[0] !== "compile");
    this.result.dim(!isGood && this.hasGoodResult);
    if (isGood || (!this.hasGoodResult && outcome.written === "part")) {
      const linked = work.files[TOOLS[work.tool].linked ?? -1];
      this.result.show(
        outcome,
        view,
        work,
        this.editors.find(({ source }) => source === linked?.name),
      );
      this.hasGoodResult = isGood;
    }
  }

  /** @param {Work} work */
  async refreshPractice(work) {
    const command = { ...exerciseLine(work), files: [] };
    const line = asTyped(command);
    if (this.shownProblem?.line !== line || this.shownProblem.practice.work !== work) {
      this.setBusy(true);
      clearTimeout(this.retryTimer);
      const reply = await this.channel.ask({ command });
      if (!reply) return;
      this.setBusy(false);
      if (reply.isServerAway) this.retryTimer = setTimeout(() => this.retry(work), RETRY_TIME);
      if (reply.result?.written !== "whole") {
        const failure = { severity: "error", message: reply.failure ?? "" };
        this.fail(work, reply.result?.diagnostics ?? [failure]);
        return;
      }
      const exercise = JSON.parse(reply.result.output);
      this.shownProblem = { line, practice: new Practice(work, exercise, this.keep) };
    } else {
      this.channel.cancel();
      this.setBusy(false);
    }
    this.report(work, [], 0);
    this.result.dim(false);
    this.shownProblem.practice.show();
  }

  /** @param {Work} work */
  stop(work) {
    this.channel.cancel();
    this.setBusy(false);
    const message = "the work was stopped; any edit starts it again";
    this.fail(work, [{ severity: "note", message }]);
  }

  /** @param {Work} work */
  retry(work) {
    for (const editor of this.editors) editor.colour();
    this.refresh(work);
  }

  /**
   * @param {Work} work
   * @param {Problem[]} problems
   */
  fail(work, problems) {
    this.report(work, problems, 0);
    this.result.dim(true);
  }

  /**
   * @param {Work} work
   * @param {Problem[]} problems
   * @param {number} omitted
   */
  report(work, problems, omitted) {
    const { options, takesMore } = TOOLS[work.tool];
    /** @param {string} source */
    const nameOf = (source) => {
      const option = options.find(({ spellings }) => source === `<${spellings[0]}>`);
      if (option?.label) return option.label;
      if (work.files.length <= 1 && this.editors.length === 1) return "";
      const slot = this.editors.find((editor) => editor.source === source)?.slot;
      return slot && (!takesMore || "key" in slot) ? slot.label : source;
    };
    showProblems(problems, omitted, nameOf, this.goTo);
    for (const editor of this.editors) editor.underline(problems);
  }

  /** @param {boolean} isBusy */
  setBusy(isBusy) {
    byId("result").ariaBusy = String(isBusy);
    clearTimeout(this.busyTimer);
    if (isBusy) this.busyTimer = setTimeout(() => (byId("busy").hidden = false), NOTICEABLE_TIME);
    else byId("busy").hidden = true;
  }
}
