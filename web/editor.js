// A plain text area over a layer of colour. The browser does the editing, the selection and undo.

import { reveal } from "../report/src/html/reveal.js";
import { make } from "./dom.js";
import { Channel } from "./engine.js";
import { Layer, movedByEdit } from "./layer.js";

/** @import { Stretch } from "./layer.js" */
/** @import { Kind, Problem } from "./protocol.js" */

/** A larger text gets no layer, which would make typing slow. */
const [MOST_COLOURED_CHARACTERS, MOST_COLOURED_LINES] = [100_000, 4000];

/** In milliseconds after an edit. The result comes first, and the old colours serve until then. */
const COLOUR_DELAY = 50;

/** An editor's colours never cancel those of another, so each place on the page has a channel. */
const colourChannels = /** @type {Channel[]} */ ([]);

export class Editor {
  area = make("textarea", {
    spellcheck: false,
    autocapitalize: "off",
    autocomplete: "off",
    rows: 1,
  });
  layer = new Layer();
  frame = make(
    "div",
    { className: "frame" },
    make("div", { className: "sheet" }, this.layer.element, this.area),
  );
  text = "";
  colourTimer = 0;
  /** @type {Stretch[]} */
  tokens = [];
  /** @type {Stretch[]} */
  underlines = [];
  /**
   * What a running program has come to.
   * @type {Stretch[]}
   */
  current = [];

  /**
   * @param {{ label: string, source: string, kind?: Kind, place: number }} about `source` is what
   *   diagnostics call it
   * @param {string} text
   * @param {(text: string) => void} onEdit
   */
  constructor({ label, source, kind, place }, text, onEdit) {
    this.source = source;
    this.kind = kind;
    this.channel = colourChannels[place] ??= new Channel();
    this.element = make("div", { className: "editor" }, make("h3", {}, label), this.frame);
    Object.assign(this.area, { value: text, ariaLabel: label });
    this.area.addEventListener("input", () => {
      onEdit(this.area.value);
      this.follow();
      this.colourTimer ||= setTimeout(() => this.colour(), COLOUR_DELAY);
    });
    this.area.addEventListener("keydown", (event) => this.keepIndent(event));
  }

  /** Brings the layer up to date with the text area. */
  follow() {
    const text = this.area.value;
    this.tokens = movedByEdit(this.tokens, this.text, text);
    this.underlines = movedByEdit(this.underlines, this.text, text);
    this.text = text;
    this.paint();
  }

  async colour() {
    const { text } = this;
    this.colourTimer = 0;
    if (!this.kind || this.isPlain()) return;
    const reply = await this.channel.ask({ colours: { kind: this.kind, text } });
    if (!reply?.colours || text !== this.text) return;
    this.tokens = [];
    let end = 0;
    for (const [length, className] of reply.colours) {
      this.tokens.push({ start: end, end: end + length, className });
      end += length;
    }
    this.paint();
  }

  isPlain() {
    return (
      this.text.length > MOST_COLOURED_CHARACTERS ||
      this.text.split("\n").length > MOST_COLOURED_LINES
    );
  }

  paint() {
    const isPlain = this.isPlain();
    this.element.classList.toggle("plain", isPlain);
    if (isPlain) this.layer.show("", [], []);
    else
      this.layer.show(this.text, this.kind ? this.tokens : wordStretches(this.text), [
        ...this.underlines,
        ...this.current,
      ]);
  }

  /**
   * Where a diagnostic starts and ends in the text.
   * @param {[number, number][]} place
   */
  offsetsOf(place) {
    const lines = this.text.split("\n");
    return place.map(([line, column]) => {
      const before = lines.slice(0, line - 1).reduce((length, own) => length + own.length + 1, 0);
      const inLine = [...(lines[line - 1] ?? "").slice(0, 2 * column)]
        .slice(0, column - 1)
        .join("");
      return Math.min(before + inLine.length, this.text.length);
    });
  }

  /** @param {Problem[]} problems those of all files */
  underline(problems) {
    this.underlines = [];
    // The first are drawn last, so that they win where two overlap.
    for (const { file, place, severity } of this.isPlain() ? [] : problems.toReversed()) {
      if (file !== this.source || !place) continue;
      const [start, end] = this.offsetsOf(place);
      this.underlines.push({ start, end: Math.max(end, start + 1), className: severity });
    }
    this.area.ariaInvalid = String(this.underlines.some(({ className }) => className === "error"));
    this.paint();
  }

  /** @param {[number, number][] | null} place in a stepper's columns, where a tab takes four */
  markCurrent(place) {
    if (!place && this.current.length === 0) return;
    const lines = this.text.split("\n");
    /** @type {(position: [number, number]) => [number, number]} */
    const inCharacters = ([line, column]) => {
      const characters = [...(lines[line - 1] ?? "")];
      let [count, width] = [0, 0];
      while (width < column - 1) width += characters[count++] === "\t" ? 4 : 1;
      return [line, count + 1];
    };
    const [start, end] = place ? this.offsetsOf(place.map(inCharacters)) : [0, 0];
    this.current = place ? [{ start, end, className: "current" }] : [];
    this.paint();
    const mark = this.layer.element.querySelector(".current");
    // The text must not move away from someone who is typing.
    if (mark && document.activeElement !== this.area) reveal(mark);
  }

  /** @param {[number, number][]} place */
  select(place) {
    const [start, end] = this.offsetsOf(place);
    this.area.focus({ preventScroll: true });
    this.area.setSelectionRange(start, end);
    this.layer.element.children[place[0][0] - 1]?.scrollIntoView({ block: "nearest" });
  }

  /**
   * A new line starts under the first character of the line above.
   * @param {KeyboardEvent} event
   */
  keepIndent(event) {
    if (event.key !== "Enter" || event.isComposing) return;
    const before = this.text.slice(0, this.area.selectionStart);
    const [indent] = /^[ \t]*/.exec(before.slice(before.lastIndexOf("\n") + 1)) ?? [""];
    // Only this way of inserting can be undone.
    if (indent && document.execCommand("insertText", false, `\n${indent}`)) event.preventDefault();
  }
}

/**
 * A text with no colours is cut at white space, so that a result can still point at its words.
 * @param {string} text
 * @returns {Stretch[]}
 */
function wordStretches(text) {
  return Array.from(text.matchAll(/\w+|\S/gu), (word) => ({
    start: word.index,
    end: word.index + word[0].length,
    className: "word",
  }));
}
