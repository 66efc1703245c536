// What tests/page.rs uses to act on a page and to say what it then shows.
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const texts = (selector, root) =>
  all(selector, root).map((element) => (element.querySelector("text") ?? element).textContent);
const section = (title) =>
  all("section").find((each) => each.querySelector("h2")?.textContent.startsWith(title));
const press = (key, target = document.activeElement) =>
  target.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const pointAt = (element) =>
  element.dispatchEvent(new PointerEvent("pointerover", { bubbles: true }));
const shown = (selector, root) =>
  all(selector, root).filter((element) => getComputedStyle(element).visibility === "visible");
const slide = (value, root = document) => {
  const slider = root.querySelector("input");
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
};
const click = (name) => document.querySelector(`[name=${name}]`).click();
const inFilm = (selector) => all(`.film > :not([hidden]) ${selector}`);
const middle = (element) => {
  const { x, y, width, height } = element.getBBox();
  return [x + width / 2, y + height / 2];
};
// The title of the card that has a point, by where things are drawn.
const cardAt = ([x, y]) => {
  const isAround = ({ x: left, y: top, width, height }, [px, py]) =>
    px > left - 9 && px < left + width + 9 && py > top - 7 && py < top + height;
  const outline = inFilm("rect[rx]")
    .find((each) => isAround(each.getBBox(), [x, y]))
    .getBBox();
  return inFilm(".title").find((title) => isAround(outline, middle(title))).textContent;
};
const cards = () =>
  inFilm(".title")
    .sort((a, b) => middle(a)[1] - middle(b)[1])
    .map((title) => title.textContent);
const arrows = (kind) =>
  inFilm(kind)
    .map((arrow) =>
      ["circle", "polygon"].map((end) => cardAt(middle(arrow.querySelector(end)))).join(" to "),
    )
    .sort();
const stepTo = (effect) =>
  slide(all(".steps tbody tr").findIndex((row) => row.cells[3].textContent === effect));
const marked = () => texts(".panel [data-tone=main]").map((text) => text.trim());
