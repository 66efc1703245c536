// Starts the workbench, and says what each control does.

import { stepByKeys } from "../report/src/html/stepper.js";
import { asTyped, commandLineOf, viewOf } from "./command.js";
import { byId, closeMenusOnLeaving, showMenu, showTabs } from "./dom.js";
import { showFileTabs, startFileTabs } from "./editor/file_tabs.js";
import { showEditors, showOptions } from "./editor/inputs.js";
import { stepInLastField, undoKey } from "./editor/undo.js";
import { notify } from "./notices.js";
import { openProblem } from "./practice/practice.js";
import { followAdviceOnClick } from "./result/advice.js";
import { copy } from "./result/clipboard.js";
import { showDownloads } from "./result/downloads.js";
import { SAMPLES } from "./samples.js";
import { Session } from "./session.js";
import { TOOLS } from "./tools.js";
import { showViews } from "./views.js";
import { followAddress, writeAddress, writeAddressSoon } from "./work/address.js";
import { desk } from "./work/desk.js";
import { askToRename, startList } from "./work/list.js";
import { openFiles } from "./work/opening.js";
import { newDoc } from "./work/storage.js";
import { emptyWork, workOf } from "./work/work.js";

/** @import { Action } from "./notices.js" */
/** @import { Problem } from "./protocol.js" */

const session = new Session(keep, goToProblem);

function keep() {
  desk.save();
  const name = desk.doc.name || "From a link";
  if (byId("name").textContent !== name) byId("name").textContent = name;
  document.title = `${name} · complab`;
  writeAddressSoon();
}

function onEdit() {
  session.refresh(desk.work);
  keep();
}

/** Shows the texts and the options of the open document, and asks for the result. */
function showInputs() {
  const { work } = desk;
  showFileTabs();
  showOptions(work, setOption);
  session.editors = showEditors(work, onEdit);
  onEdit();
}

/** Shows the whole of the open tool. */
function showTool() {
  const keys = Object.keys(TOOLS);
  const names = keys.map((key) => TOOLS[key].name);
  document.body.dataset.tool = desk.tool;
  showTabs(byId("tools"), names, keys.indexOf(desk.tool), (place) =>
    desk.show(desk.docOf(keys[place])),
  );
  showViews();
  showMenu(
    byId("samples"),
    SAMPLES[desk.tool].map((sample) => [
      sample.title,
      () => desk.showInstead(newDoc(sample.title, workOf(desk.tool, sample))),
    ]),
  );
  session.startAfresh();
  showInputs();
}

/**
 * @param {string} key
 * @param {string} value
 */
function setOption(key, value) {
  if (key === "lab") {
    openLab(value);
  } else if (desk.tool === "practice" && key !== "more") {
    openProblem({ [key]: value });
  } else {
    desk.work.fields[key] = value;
    // Other controls may come or go with a word that stands in the view's command line.
    if (!viewOf(desk.work).words.includes(`$${key}`)) return onEdit();
    showTool();
  }
  return document.getElementsByName(key)[0].focus();
}

/**
 * Each lab has its own input: the user's latest, or else its sample.
 * @param {string} lab
 */
function openLab(lab) {
  const sample = SAMPLES.labs.find(({ fields }) => fields.lab === lab) ?? SAMPLES.labs[0];
  const own = desk.all().find(({ work, isPutAway }) => work.fields.lab === lab && !isPutAway);
  const { work, isOwn } = desk.doc;
  const moved = { ...structuredClone(work), fields: { ...work.fields, lab } };
  /** @type {Action[]} */
  const actions = [[`Use it in lab ${lab}`, () => desk.show(desk.adopt(newDoc("", moved)))]];
  const doc = own ?? newDoc(sample.title, workOf("labs", sample));
  desk.showInstead(doc, "", ...(isOwn ? actions : []));
}

/** @param {Problem} problem */
function goToProblem({ file, place }) {
  const { work } = desk;
  const number = work.files.findIndex(({ name }) => name === file);
  if (TOOLS[work.tool].takesMore && number >= 0 && number !== work.file) {
    work.file = number;
    showInputs();
  }
  if (place) session.editors.find(({ source }) => source === file)?.goTo(place);
}

function startNewDocument() {
  const { tool, view, fields } = desk.work;
  if (tool === "practice") {
    openProblem({});
    return;
  }
  const work = { ...emptyWork(tool), view };
  for (const key of ["lab", "kind"].filter((own) => fields[own])) work.fields[key] = fields[key];
  desk.show(desk.adopt(newDoc("", work)));
  session.editors[0].area.focus();
}

/**
 * After a click on a tab, the key to undo is meant for a field that is then shown.
 * @param {KeyboardEvent} event
 */
function undoInEditor(event) {
  const direction = undoKey(event);
  if (!direction || document.activeElement?.matches("textarea, [type=text], dialog *")) return;
  event.preventDefault();
  stepInLastField(direction);
}

const chooser = /** @type {HTMLInputElement} */ (byId("chooser"));
byId("open").onclick = () => chooser.click();
chooser.onchange = async () => {
  await openFiles([...(chooser.files ?? [])], undefined);
  chooser.value = "";
};
document.ondragover = (event) => {
  if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
};
document.ondrop = (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  const target = /** @type {Node} */ (event.target);
  const editor = session.editors.find(({ element }) => element.contains(target));
  openFiles([...event.dataTransfer.files], editor?.slot);
};
byId("new").onclick = startNewDocument;
byId("name").onclick = () => askToRename(desk.doc);
byId("stop").onclick = () => session.stop(desk.work);
byId("download").onclick = () => showDownloads(desk.work);
byId("copy").onclick = () =>
  copy("The command line", { "text/plain": asTyped(commandLineOf(desk.work)) });
byId("share").onclick = async () => {
  if (await writeAddress()) copy("The link", { "text/plain": location.href });
  else notify("This work is too large for a link.");
};
addEventListener("hashchange", followAddress);
addEventListener("keydown", undoInEditor);
stepByKeys(() => session.result.steppers);
closeMenusOnLeaving();
followAdviceOnClick();
startFileTabs();
startList();
desk.onShow = showTool;
desk.onChange = showInputs;
desk.start();
followAddress();
