// From an edit to its result.

import { asTyped, commandLine, withOptions } from "./command.js";
import { byId } from "./dom.js";
import { Channel } from "./engine.js";
import { showProblems } from "./problems.js";
import { Result } from "./result.js";
import { TOOLS } from "./tools.js";

/** @import { Editor } from "./editor.js" */
/** @import { Problem } from "./protocol.js" */
/** @import { Work } from "./state.js" */

/** In bytes. More than this would make the page slow. */
const [LARGEST_PAGE, LARGEST_OUTPUT] = [3 * 2 ** 20, 2 ** 18];
/** In milliseconds. Work that takes longer gets a button to stop it. */
const NOTICEABLE_TIME = 300;

/** @param {Work} work */
export function viewOf(work) {
  const { views } = TOOLS[work.tool];
  return views.find(({ name }) => name === work.view) ?? views[0];
}

/** @param {Work} work */
export function commandLineOf(work) {
  return commandLine(TOOLS[work.tool], viewOf(work), work);
}

export class Session {
  channel = new Channel();
  /** @type {Editor[]} */
  editors = [];
  busyTimer = 0;
  /** Whether the result on the page came from a text with no error. */
  hasGoodResult = false;

  /**
   * @param {() => void} onMove called when the user goes to another section or step
   * @param {(problem: Problem) => void} goTo
   */
  constructor(onMove, goTo) {
    this.result = new Result(onMove);
    this.goTo = goTo;
  }

  /** For another tool, view or sample, where the last result means nothing. */
  startAfresh() {
    this.result.clear();
    this.hasGoodResult = false;
  }

  /** @param {Work} work */
  async refresh(work) {
    const [view, line] = [viewOf(work), commandLineOf(work)];
    byId("command").textContent = asTyped(line).slice(0, 2000);
    this.result.pointing.forgetSource();
    this.setBusy(true);
    const isText = view.layout === "text";
    const command = isText
      ? { ...line, most: LARGEST_OUTPUT }
      : { ...withOptions(line, ["--format", "html"]), most: LARGEST_PAGE };
    const reply = await this.channel.ask({ command });
    if (!reply) return;
    this.setBusy(false);

    const outcome = reply.result;
    if (!outcome || (outcome.written === "cut" && !isText)) {
      const help = outcome ? "it can be downloaded" : "";
      this.fail(work, {
        severity: "error",
        message: reply.failure ?? "the result is too large to show here",
        help,
      });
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
  stop(work) {
    this.channel.cancel();
    this.setBusy(false);
    this.fail(work, {
      severity: "note",
      message: "the work was stopped; any edit starts it again",
    });
  }

  /**
   * @param {Work} work
   * @param {Problem} problem
   */
  fail(work, problem) {
    this.report(work, [problem], 0);
    this.result.dim(true);
  }

  /**
   * @param {Work} work
   * @param {Problem[]} problems
   * @param {number} omitted
   */
  report(work, problems, omitted) {
    showProblems(problems, omitted, work.files.length > 1 || this.editors.length > 1, this.goTo);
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
