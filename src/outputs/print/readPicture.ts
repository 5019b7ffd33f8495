import { SaxesParser } from "saxes";

export interface SvgElement {
  name: string;
  attributes: Record<string, string | undefined>;
  children: SvgElement[];
  text: string;
}

/** One of our own pictures as a tree. */
export function readPicture(svg: string): SvgElement {
  const open: SvgElement[] = [{ name: "", attributes: {}, children: [], text: "" }];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    const element = { name, attributes, children: [], text: "" };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on("text", (text) => (open[open.length - 1].text += text));
  parser.on("closetag", () => open.pop());
  parser.write(svg).close();
  return open[0].children[0];
}

/** All text that is drawn, without the tooltips. */
export function shownText({ name, text, children }: SvgElement): string {
  return name === "title" ? "" : text + children.map(shownText).join("");
}
