import type { PinInput, Side } from "../generated/operations.js";
import type { LineEnd } from "./picture.js";

/** The user's changes to an instance's pins, by `LineEnd.key`. */
export type Wishes = ReadonlyMap<string, PinInput>;

export const pinOf = (end: LineEnd, wishes: Wishes): Side | null =>
  wishes.has(end.key) ? (wishes.get(end.key)?.side ?? null) : end.pin;

const opposite = (side: Side): Side => (side === "TOP" ? "BOTTOM" : "TOP");

/** The first click asks for the side where the end does not lie, the second for the other, the third frees it. */
export function nextPin(end: LineEnd, wishes: Wishes): Side | null {
  const pin = pinOf(end, wishes);
  const first = opposite(end.side);
  if (pin === null) return first;
  return pin === first ? end.side : null;
}

const angleOf = (end: LineEnd, side: Side): number => end.topAngle + (side === "TOP" ? 0 : 180);

/** A side as the user sees it on the screen. */
export function sideName(end: LineEnd, side: Side): string {
  return ["right", "bottom", "left", "top"][Math.round(angleOf(end, side) / 90 + 4) % 4];
}

/** Makes a button of each handle, with an arrow to the side that it is pinned to. Gives the undoing. */
export function markPins(ends: LineEnd[], wishes: Wishes, describe: (end: LineEnd) => string): () => void {
  const arrows = ends.flatMap((end) => {
    const { handle } = end;
    const pin = pinOf(end, wishes);
    handle.tabIndex = 0;
    handle.role = "button";
    handle.ariaLabel = `${describe(end)}: ${pin ? `pinned ${sideName(end, pin)}` : "free"}`;
    handle.querySelector("title")?.replaceChildren(handle.ariaLabel);
    handle.classList.toggle("pinned", pin !== null);
    return pin ? [addArrow(handle, angleOf(end, pin))] : [];
  });
  return () => arrows.forEach((arrow) => arrow.remove());
}

function addArrow(handle: SVGCircleElement, angle: number): Element {
  const [x, y] = [handle.cx.baseVal.value, handle.cy.baseVal.value];
  const arrow = document.createElementNS("http://www.w3.org/2000/svg", "path");
  arrow.setAttribute("class", "pin-arrow");
  arrow.setAttribute("d", "M0-2H14V-7l12 7-12 7V2H0z");
  Object.assign(arrow.style, { translate: `${x}px ${y}px`, rotate: `${angle}deg` });
  handle.before(arrow);
  return arrow;
}
