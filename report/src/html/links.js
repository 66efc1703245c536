// Marks what belongs together in the source, the tables and the trees. Each carries its range of
// the source's bytes.

import { reveal } from "./reveal.js";

/** @typedef {{ element: Element, start: number, end: number }} Item */
/** @typedef {{ frame: Element, items: Item[] }} Group */

/**
 * The parts of a frame that are linked to the source.
 * @param {Element} frame
 * @returns {Group}
 */
export function groupOf(frame) {
  const items = [...frame.querySelectorAll("[data-span]")].map((element) => {
    const [start, end] = (element.getAttribute("data-span") ?? "").split(" ").map(Number);
    return { element, start, end };
  });
  return { frame, items: items.filter(({ start, end }) => start < end) };
}

/**
 * The items of a group that lie in a range or, if none does, the smallest that hold it.
 * @param {Group} group
 * @param {Item} range
 * @returns {Item[]}
 */
function related({ items }, range) {
  const inside = items.filter(({ start, end }) => range.start <= start && end <= range.end);
  if (inside.length > 0) return inside;
  const around = items.filter(({ start, end }) => start <= range.start && range.end <= end);
  const least = around.reduce((length, { start, end }) => Math.min(length, end - start), Infinity);
  return around.filter(({ start, end }) => end - start === least);
}

/** @type {Record<string, number>} */
const STRIDES = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 };

/** Groups whose items mark one another. */
export class Links {
  /** @type {Group[]} */
  groups = [];
  /** @type {Item[]} */
  marked = [];

  /**
   * Adds a group that the pointer and the arrow keys move through.
   * @param {Group} group
   * @param {AbortSignal} [signal] ends that
   */
  add(group, signal) {
    if (group.items.length === 0) return;
    this.groups.push(group);
    let current = -1;

    /** @param {Event} event */
    const pointAt = ({ target }) => {
      const element = /** @type {Element} */ (target).closest("[data-span]");
      const place = group.items.findIndex((item) => item.element === element);
      if (place < 0) return;
      current = place;
      this.point(group, group.items[current]);
    };
    /** @param {Event} event */
    const moveByKey = (event) => {
      const stride = STRIDES[/** @type {KeyboardEvent} */ (event).key];
      if (!stride) return;
      event.preventDefault();
      current = Math.max(0, Math.min(current + stride, group.items.length - 1));
      this.point(group, group.items[current]);
      reveal(group.items[current].element);
      group.items[current].element.scrollIntoView({ block: "nearest", inline: "nearest" });
    };
    group.frame.addEventListener("pointerover", pointAt, { signal });
    group.frame.addEventListener("keydown", moveByKey, { signal });
  }

  /**
   * Marks an item of a group, and what belongs to it in the others.
   * @param {Group} own
   * @param {Item} item
   */
  point(own, item) {
    this.clear();
    this.marked = this.groups.flatMap((group) => {
      const items = group === own ? [item] : related(group, item);
      if (group !== own && items.length > 0) reveal(items[0].element);
      return items;
    });
    for (const { element } of this.marked) element.setAttribute("data-tone", "main");
  }

  clear() {
    for (const { element } of this.marked) element.removeAttribute("data-tone");
    this.marked = [];
  }
}
