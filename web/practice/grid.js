// An answer that is a table, as cells to type in. It is kept as a table in Markdown.

import { make } from "../dom.js";

/**
 * The shape of the answer, as `exercise` gives it.
 * @typedef {object} GridShape
 * @property {string[]} heads
 * @property {string[]} names what stands at the start of each row
 * @property {string[][]} places for each other cell, what `check` calls it
 * @property {boolean} names_are_open whether the student has to add to the names
 */

/** @typedef {{ place: string, expected: string, given: string, reason: string }} Mistake */

/** @param {string[]} cells */
function markdownRow(cells) {
  return `| ${cells.map((cell) => cell.replaceAll("|", "¦")).join(" | ")} |\n`;
}

export class AnswerGrid {
  /**
   * @param {GridShape} shape
   * @param {() => void} onEdit
   */
  constructor(shape, onEdit) {
    this.shape = shape;
    /** For each row, its name and then its cells. */
    this.fields = shape.names.map((name, row) => {
      const labels = [`state ${name.replace("->", "")}`, ...shape.places[row]];
      return labels.map((ariaLabel) =>
        make("input", { type: "text", ariaLabel, spellcheck: false, autocapitalize: "off" }),
      );
    });
    const heads = shape.heads.map((head) => make("th", { scope: "col" }, head));
    const rows = this.fields.map(([name, ...cells], row) =>
      make(
        "tr",
        {},
        shape.names_are_open ? make("td", {}, name) : make("th", {}, shape.names[row]),
        ...cells.map((cell) => make("td", {}, cell)),
      ),
    );
    this.element = make(
      "table",
      { className: "grid cells" },
      make("thead", {}, make("tr", {}, ...heads)),
      make("tbody", {}, ...rows),
    );
    this.element.oninput = ({ target }) => {
      this.unmark(/** @type {HTMLInputElement} */ (target));
      this.fitColumns();
      onEdit();
    };
    this.element.onkeydown = (event) => this.moveByKey(event);
  }

  /** @param {string} text an answer that `text()` has given, or nothing */
  fill(text) {
    const rows = text.split("\n").slice(2);
    for (const [row, fields] of this.fields.entries()) {
      const cells = rows[row]?.split("|").slice(1) ?? [];
      for (const [column, field] of fields.entries()) field.value = cells[column]?.trim() ?? "";
      fields[0].value ||= this.shape.names[row];
    }
    this.fitColumns();
  }

  fitColumns() {
    const least = this.shape.heads.length <= 4 && !this.shape.names_are_open ? 16 : 4;
    for (const column of this.shape.heads.keys()) {
      const fields = this.fields.map((row) => row[column]);
      const size = Math.max(least, ...fields.map(({ value }) => value.length + 1));
      for (const field of fields) field.style.width = `${Math.min(size, 40) + 1.5}ch`;
    }
  }

  /** @param {number} row */
  isBegun(row) {
    const [name, ...cells] = this.fields[row];
    return cells.some(({ value }) => value.trim() !== "") || name.value !== this.shape.names[row];
  }

  isBlank() {
    return this.fields.every((_, row) => !this.isBegun(row));
  }

  /** @param {boolean} withBlankRows a row that is not begun is no part of the answer */
  text(withBlankRows) {
    const rows = this.fields.filter((_, row) => withBlankRows || this.isBegun(row));
    const { heads } = this.shape;
    const values = rows.map((fields) => fields.map(({ value }) => value));
    return [heads, heads.map(() => "---"), ...values].map(markdownRow).join("");
  }

  /** @param {KeyboardEvent} event */
  moveByKey(event) {
    const rows = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
    if (!rows || event.isComposing) return;
    const field = /** @type {HTMLInputElement} */ (event.target);
    const row = this.fields.findIndex((fields) => fields.includes(field));
    event.preventDefault();
    this.fields[row + rows]?.[this.fields[row].indexOf(field)].select();
  }

  /** @param {HTMLInputElement} field */
  unmark(field) {
    field.ariaInvalid = null;
    field.nextElementSibling?.remove();
  }

  /**
   * Shows each mistake in its cell. Those of rows that are not begun would give the answer away.
   * @param {Mistake[]} mistakes
   * @returns {Mistake[]} those that are worth explaining
   */
  mark(mistakes) {
    for (const field of this.fields.flat()) this.unmark(field);
    const isUnfinished = this.fields.some((_, row) => !this.isBegun(row));
    const shown = [];
    for (const mistake of mistakes) {
      const row = this.fields.findIndex((fields) =>
        fields.some(({ ariaLabel }) => ariaLabel === mistake.place),
      );
      if (row < 0 ? isUnfinished && mistake.place === "a missing state" : !this.isBegun(row))
        continue;
      shown.push(mistake);
      const field = this.fields[row]?.find(({ ariaLabel }) => ariaLabel === mistake.place);
      if (!field || field.ariaInvalid) continue;
      field.ariaInvalid = "true";
      const right = mistake.expected.replace("?", "…") || "empty";
      field.after(make("small", { title: mistake.reason }, `→ ${right}`));
    }
    return shown;
  }
}
