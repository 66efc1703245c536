// What tests/page.rs uses to act on a page and to say what it then shows.
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const texts = (selector, root) => all(selector, root).map((element) => (element.querySelector("text") ?? element).textContent);
const section = (title) => all("section").find((each) => each.querySelector("h2")?.textContent.startsWith(title));
const press = (key, target = document.activeElement) => target.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const pointAt = (element) => element.dispatchEvent(new PointerEvent("pointerover", { bubbles: true }));
const shown = (selector, root) => all(selector, root).filter((element) => getComputedStyle(element).visibility === "visible");
const slide = (value, root = document) => {
  const slider = root.querySelector("input");
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
};
