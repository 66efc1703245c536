// Marks what belongs together in the source, the tables and the trees. Each carries its range of the source's bytes.

/** @typedef {{ element: Element, start: number, end: number }} Item */
/** @typedef {{ frame: Element, items: Item[] }} Group */

/**
 * @param {Element} frame
 * @returns {Group}
 */
function groupOf(frame) {
  const items = [...frame.querySelectorAll("[data-span]")].map((element) => {
    const [start, end] = (element.getAttribute("data-span") ?? "").split(" ").map(Number);
    return { element, start, end };
  });
  return { frame, items: items.filter(({ start, end }) => start < end) };
}

/**
 * Cuts the source into pieces wherever something linked starts or ends.
 * @param {Element} source
 * @param {Set<number>} cuts
 */
function cut(source, cuts) {
  const encoder = new TextEncoder();
  for (const line of source.querySelectorAll(".line")) {
    let [start, end, text] = [Number(line.getAttribute("data-at")), Number(line.getAttribute("data-at")), ""];
    const characters = [...(line.textContent ?? "")];
    line.replaceChildren();
    characters.forEach((character, at) => {
      text += character;
      end += encoder.encode(character).length;
      if (!cuts.has(end) && at + 1 < characters.length) return;
      const piece = line.appendChild(document.createElement("span"));
      piece.textContent = text;
      if (text.trim()) piece.dataset.span = `${start} ${end}`;
      [start, text] = [end, ""];
    });
  }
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

/**
 * @param {Element} frame
 * @param {Element} element
 */
function reveal(frame, element) {
  const [inner, outer] = [element.getBoundingClientRect(), frame.getBoundingClientRect()];
  if (inner.top < outer.top + 25 || inner.bottom > outer.bottom) frame.scrollTop += inner.top - outer.top - outer.height / 3;
  if (element.tagName !== "TR" && (inner.left < outer.left || inner.right > outer.right)) {
    frame.scrollLeft += inner.left - outer.left - outer.width / 3;
  }
}

/** @param {Element} source */
function link(source) {
  const frames = [...document.querySelectorAll(".frame")];
  cut(source, new Set(frames.flatMap((frame) => groupOf(frame).items.flatMap(({ start, end }) => [start, end]))));
  const groups = frames.map(groupOf).filter(({ items }) => items.length > 0);
  /** @type {Item[]} */
  let marked = [];

  /**
   * @param {Group} own
   * @param {Item} item
   */
  function point(own, item) {
    marked.forEach(({ element }) => element.removeAttribute("data-tone"));
    marked = groups.flatMap((group) => {
      const items = group === own ? [item] : related(group, item);
      if (group !== own && items.length > 0) reveal(group.frame, items[0].element);
      return items;
    });
    marked.forEach(({ element }) => element.setAttribute("data-tone", "main"));
  }

  /** @type {Record<string, number>} */
  const strides = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 };
  for (const group of groups) {
    let current = -1;
    group.frame.addEventListener("pointerover", ({ target }) => {
      const element = /** @type {Element} */ (target).closest("[data-span]");
      const place = group.items.findIndex((item) => item.element === element);
      if (place >= 0) point(group, group.items[(current = place)]);
    });
    group.frame.addEventListener("keydown", (event) => {
      const stride = strides[/** @type {KeyboardEvent} */ (event).key];
      if (!stride) return;
      event.preventDefault();
      current = Math.max(0, Math.min(current + stride, group.items.length - 1));
      point(group, group.items[current]);
      reveal(group.frame, group.items[current].element);
    });
  }
  document.body.classList.toggle("linked", groups.length > 1);
}

const source = document.querySelector(".source");
if (source) link(source);

export {};
