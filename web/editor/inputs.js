// The left side: the editors and the options of a tool.

import { isUsedBy, valueOf, viewOf } from "../command.js";
import { byId, make } from "../dom.js";
import { TOOLS } from "../tools.js";
import { Editor } from "./editor.js";
import { Undo } from "./undo.js";

/** @import { Option } from "../tools.js" */
/** @import { Work } from "../work/work.js" */

/**
 * The editors of some work, by their file or their key, and what its options can undo. Each is kept
 * while the work is.
 * @type {WeakMap<Work, Map<unknown, any>>}
 */
const keptParts = new WeakMap();

/**
 * @template Part
 * @param {Work} work
 * @param {unknown} key
 * @param {() => Part} create
 * @returns {Part}
 */
function keptPart(work, key, create) {
  const parts = keptParts.get(work) ?? new Map();
  keptParts.set(work, parts);
  if (!parts.has(key)) parts.set(key, create());
  return parts.get(key);
}

/**
 * Shows the editors that the open view uses.
 * @param {Work} work
 * @param {() => void} onEdit
 */
export function showEditors(work, onEdit) {
  const tool = TOOLS[work.tool];
  /** @type {Map<Editor, string>} */
  const texts = new Map();

  for (const [place, file] of (tool.takesMore ? [work.files[work.file]] : work.files).entries()) {
    const slot = tool.files[place];
    /** @param {string} text */
    const take = (text) => {
      file.text = text;
      onEdit();
    };
    const editor = keptPart(work, file, () => new Editor(slot, place, file.text, take));
    editor.source = file.name;
    editor.kind = ["tac", "postfix", "flow"].includes(work.fields.kind) ? "program" : slot.kind;
    editor.isCode = slot.reads?.includes("program") || (slot.kind !== undefined && !tool.hasTables);
    editor.element.classList.toggle("unlabelled", tool.files.length === 1);
    editor.element.classList.toggle("unwrapped", tool.hasTables === true);
    texts.set(editor, file.text);
  }
  for (const slot of tool.texts.filter((own) => isUsedBy(own, viewOf(work), work))) {
    const { key, source, kind } = slot;
    /** @param {string} text */
    const take = (text) => {
      work.fields[key] = text;
      onEdit();
    };
    const text = work.fields[key] ?? "";
    const editor = keptPart(work, key, () => new Editor(slot, texts.size, text, take));
    Object.assign(editor, { source, kind });
    editor.element.classList.add("small");
    editor.element.classList.toggle("entered", source === "standard input");
    texts.set(editor, text);
  }

  const editors = [...texts.keys()];
  // An editor that stays is not moved, since that would take the focus from it.
  const shown = byId("editors");
  for (const element of [...shown.children]) {
    if (!editors.some((editor) => editor.element === element)) element.remove();
  }
  for (const [place, editor] of editors.entries()) {
    if (shown.children[place] !== editor.element)
      shown.insertBefore(editor.element, shown.children[place] ?? null);
    editor.show(texts.get(editor) ?? "");
  }
  return editors;
}

/** @type {Option} */
const MORE_OPTIONS = {
  key: "more",
  spellings: [],
  label: "More options",
  takes: "word",
  needs: null,
  views: [],
};

/**
 * @param {Work} work
 * @param {(key: string, value: string) => void} onChange
 */
export function showOptions(work, onChange) {
  const used = TOOLS[work.tool].options.filter((option) => isUsedBy(option, viewOf(work), work));
  const controls = [...used, MORE_OPTIONS].map((option) => control(option, work, onChange));
  byId("options").replaceChildren(...controls);
}

/**
 * @param {Option} option
 * @param {Work} work
 * @param {(key: string, value: string) => void} onChange
 */
function control(option, work, onChange) {
  const [{ key, takes }, label, value] = [option, option.label ?? "", valueOf(option, work)];
  if (takes === "switch") {
    const box = make("input", { type: "checkbox", name: key, checked: value !== "" });
    box.oninput = () => onChange(key, box.checked ? "on" : "");
    return make("label", {}, box, label);
  }
  if (typeof takes === "string") {
    const placeholder = key === MORE_OPTIONS.key ? "as on the command line" : "";
    const line = make("input", {
      type: "text",
      name: key,
      value,
      placeholder,
      spellcheck: false,
      autocapitalize: "off",
    });
    const undo = keptPart(work, key, () => new Undo(line.value));
    undo.record(line.value, "elsewhere");
    undo.attach(line);
    line.oninput = () => onChange(key, line.value);
    return make("label", { className: "wide" }, label, line);
  }
  const list = make(
    "select",
    { name: key },
    ...takes.map(([own, text]) => make("option", { value: own }, text)),
  );
  list.value = value;
  list.oninput = () => onChange(key, list.value);
  return make("label", {}, label, list);
}
