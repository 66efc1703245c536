// Starts a saved report.

import { Links, groupOf } from "./links.js";
import { makeSteppers, stepByKeys } from "./stepper.js";
import { makeZoomable } from "./zoom.js";

/**
 * Cuts a line of the source into pieces wherever something linked starts or ends.
 * @param {Element} line
 * @param {Set<number>} cuts
 */
function cutLine(line, cuts) {
  const encoder = new TextEncoder();
  let end = Number(line.getAttribute("data-at"));
  // A line is made of text, and of faults that hold text.
  for (const node of [...line.childNodes].flatMap((child) => child.firstChild ?? child)) {
    if (!(node instanceof Text)) continue;
    const pieces = document.createDocumentFragment();
    const characters = [...(node.textContent ?? "")];
    let [start, text] = [end, ""];
    for (const [at, character] of characters.entries()) {
      text += character;
      end += encoder.encode(character).length;
      if (!cuts.has(end) && (characters[at + 1] ?? "\n") !== "\n") continue;
      const piece = pieces.appendChild(document.createElement("span"));
      piece.textContent = text;
      if (text.trim()) piece.dataset.span = `${start} ${end}`;
      [start, text] = [end, ""];
    }
    node.parentNode?.replaceChild(pieces, node);
  }
}

const steppers = makeSteppers(document.body);
for (const stepper of steppers) stepper.show(0);
stepByKeys(() => steppers);
makeZoomable(document.body);

if (document.querySelector(".source")) {
  const cuts = new Set(groupOf(document.body).items.flatMap(({ start, end }) => [start, end]));
  for (const line of document.querySelectorAll(".source .line")) cutLine(line, cuts);
  const links = new Links();
  for (const frame of document.querySelectorAll(".frame")) links.add(groupOf(frame));
  document.body.classList.toggle("linked", links.groups.length > 1);
}
