import { addTo } from "../../core/model/collections.js";
import type { Point } from "../../geometry/point.js";
import { isRightToLeft } from "../../text/direction.js";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const FORBIDDEN_IN_XML = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
const FORBIDDEN_IN_ID = /[^\w\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF\u0386-\u1FFF\u3041-\uD7FF]+/g;
const MAX_ID_LENGTH = 60;

const allowed = (text: string) => text.replace(FORBIDDEN_IN_XML, "\uFFFD");
export const escaped = (text: string) =>
  text.replace(/[&<>"'\t\n\r]/g, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);

export const rounded = (value: number): number => Math.round(value * 100) / 100;
export const coordinates = ({ x, y }: Point): string => `${rounded(x)} ${rounded(y)}`;

export const polylineData = (points: Point[]): string => `M${points.map(coordinates).join("L")}`;

export type Attributes = Record<string, string | number | undefined>;

/** A picture is a tree of these. The SVG file is its markup, and a PDF is painted from it. */
export interface SvgElement {
  name: string;
  attributes: Attributes;
  text: string;
  children: SvgElement[];
  /** Each child is written on a line of its own. */
  isLayer?: boolean;
}

/** `false` and `undefined` stand for an element that is left out. */
export type Child = SvgElement | false | undefined;

/** A string as `content` is text, and never markup. */
export function element(name: string, attributes: Attributes, content: string | Child[] = ""): SvgElement {
  if (typeof content !== "string")
    return { name, attributes, text: "", children: content.filter((child) => !!child) };
  const turned = name === "text" && isRightToLeft(content) && fromTheRight(attributes["text-anchor"]);
  return {
    name,
    attributes: turned ? { ...attributes, ...turned } : attributes,
    text: allowed(content),
    children: [],
  };
}

/** For text that runs from right to left, and is to stay on the same side of its anchor. */
export const fromTheRight = (anchor: Attributes[string] = "start"): Attributes => ({
  direction: "rtl",
  "unicode-bidi": "embed",
  "text-anchor": { start: "end", end: "start" }[anchor] ?? anchor,
});

export const title = (text: string): SvgElement => element("title", {}, text);

/** An empty layer is left out. Inkscape shows a group as a layer only if it says that it is one. */
export function layer(id: string, attributes: Attributes, children: Child[]): Child {
  const marks = { "inkscape:groupmode": "layer", "inkscape:label": id };
  return children.length > 0 && { ...element("g", { id, ...attributes, ...marks }, children), isLayer: true };
}

export function markupOf({ name, attributes, text, children, isLayer }: SvgElement): string {
  let tag = `<${name}`;
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined)
      tag += ` ${key}="${typeof value === "number" ? rounded(value) : escaped(allowed(value))}"`;
  }
  const gap = isLayer ? "\n" : "";
  const content = escaped(text) + children.map(markupOf).join(gap);
  return content === "" ? `${tag}/>` : `${tag}>${gap}${content}${gap}</${name}>`;
}

/** All text that is drawn, without the tooltips. */
export function shownText({ name, text, children }: SvgElement): string {
  return name === "title" ? "" : text + children.map(shownText).join("");
}

/** Names groups as editors show them: Illustrator reads the id, Inkscape its own label. No id is given twice. */
export function groupNamer(kind: string): (name: string) => Attributes {
  const uses = new Map<string, number>();
  return (name) => {
    const stem = `${kind}-${name.replace(FORBIDDEN_IN_ID, "-").slice(0, MAX_ID_LENGTH)}`;
    const use = addTo(uses, stem);
    // No stem holds a full stop, so a numbered id cannot equal another name's.
    return { id: use === 1 ? stem : `${stem}.${use}`, "inkscape:label": name };
  };
}
