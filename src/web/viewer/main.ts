/** The script of `--format html`. The picture is in the page already, and shows without it too. */
import { markLines, parsePicture, type Station, subjectNear, svgElement } from "../map/picture.js";
import { KEYS_HINT, Viewport, ZOOM_BUTTONS } from "../map/Viewport.js";

interface Network {
  lines: Record<"id" | "badge" | "ink" | "caption" | "color", string>[];
  /** With the ids of the lines that call there or at the same interchange. */
  stations: [id: string, lines: string[]][];
}

const MOST_FOUND = 12;

const part = (selector: string) => document.querySelector(selector) as HTMLElement;
const [canvas, search] = [part(".canvas"), part("input") as HTMLInputElement];
const network = JSON.parse(part("#network").textContent) as Network;
const [lines, linesAt] = [new Map(network.lines.map((line) => [line.id, line])), new Map(network.stations)];
// A typeface has to outlast the picture that it came in.
document.head.append(...canvas.querySelectorAll("style"));
const picture = parsePicture(new XMLSerializer().serializeToString(part(".canvas > svg")));
const viewport = new Viewport(canvas);
let chosen: Station | undefined;

/** Strings go in as text. */
function make<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  properties: Partial<HTMLElementTagNameMap[Name]>,
  ...children: (Node | string)[]
) {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
}

function badgeOf(id: string): HTMLElement {
  const { badge = "", color, ink } = lines.get(id) ?? {};
  const plate = make("b", {}, badge);
  Object.assign(plate.style, { background: color, color: ink });
  return plate;
}

/** Lets a line stand out, or else those of the chosen station. */
function follow(line?: string): void {
  const followed = line === undefined ? chosen && linesAt.get(chosen.id) : [line];
  picture.element.classList.toggle("following", !!followed);
  markLines(picture, "followed", new Set(followed));
  for (const button of part("#listed").querySelectorAll("button"))
    button.ariaPressed = String(button.value === line);
  part("#clear").hidden = !followed;
}

function select(selection?: ReturnType<typeof subjectNear>): void {
  chosen?.mark.classList.remove("chosen");
  chosen = selection?.kind === "station" ? picture.stations.get(selection.id) : undefined;
  chosen?.mark.classList.add("chosen");
  viewport.favour(chosen?.id);
  part("h2").textContent = chosen ? `Lines at ${chosen.shown || chosen.id}` : "Lines";
  const entries = ((chosen && linesAt.get(chosen.id)) ?? [...lines.keys()]).map((id) => {
    const button = make("button", { value: id }, badgeOf(id), " ", lines.get(id)?.caption ?? "");
    button.onclick = () => follow(button.ariaPressed === "true" ? undefined : id);
    return make("li", {}, button);
  });
  part("#listed").replaceChildren(...entries);
  follow(selection?.kind === "line" ? selection.id : undefined);
  part("#listed").querySelector("[aria-pressed=true]")?.scrollIntoView({ block: "nearest" });
}

function visit({ id, mark }: Station): void {
  search.value = "";
  part("#found").replaceChildren();
  select({ kind: "station", id });
  viewport.closeUp(mark);
  canvas.focus();
}

const collator = new Intl.Collator("en", { sensitivity: "base" });
const LATIN = "a b c d e f g h i j k l m n o p q r s t u v w x y z ae oe ss".split(" ");
/** As one types it on any keyboard: "lodz" for "Łódź". */
const plain = (text: string) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f\p{P}]/gu, "")
    .replace(
      /(?![a-z])\p{Script=Latin}/gu,
      (letter) => LATIN.find((base) => collator.compare(base, letter) === 0) ?? letter,
    );
const index = [...picture.stations.values()]
  .sort((a, b) => b.rank - a.rank)
  .map((station) => ({
    station,
    shown: plain(station.shown),
    text: plain(`${station.name} ${station.shown} ${station.label?.textContent ?? ""}`),
  }));

/** Each word may stand anywhere in a name. The very name comes first, and then those that begin so. */
search.oninput = () => {
  const wanted = plain(search.value).trim();
  const fit = ({ shown }: { shown: string }) => Number(shown === wanted) + Number(shown.startsWith(wanted));
  const found = index.filter(({ text }) => wanted.split(/\s+/).every((word) => text.includes(word)));
  const entries = found
    .sort((a, b) => fit(b) - fit(a))
    .slice(0, MOST_FOUND)
    .map(({ station }) => {
      const badges = linesAt.get(station.id)?.map(badgeOf) ?? [];
      return make("li", {}, make("button", { onclick: () => visit(station) }, station.shown, " ", ...badges));
    });
  if (found.length === 0) entries.push(make("li", {}, "No such station."));
  part("#found").replaceChildren(...(wanted ? entries : []));
  part(".lists").scrollTop = 0;
};
part("form").onsubmit = (event) => {
  event.preventDefault();
  part("#found").querySelector("button")?.click();
};
part("#clear").onclick = () => {
  select();
  canvas.focus();
};
canvas.onclick = ({ clientX, clientY }) => select(subjectNear(clientX, clientY));
canvas.onkeydown = (event) => {
  if (!(event.ctrlKey || event.metaKey || event.altKey) && viewport.press(event.key)) event.preventDefault();
};
document.onkeydown = ({ key }) => {
  if (key === "Escape") select();
};

const buttons = ZOOM_BUTTONS.map(({ key, label, icon }) => {
  const shape = svgElement("svg", { viewBox: "0 0 16 16", width: 16, fill: "none", stroke: "currentcolor" });
  shape.append(svgElement("path", { d: icon, "stroke-width": 1.5 }));
  return make("button", { title: label, onclick: () => viewport.press(key) }, shape);
});
canvas.after(make("div", { className: "zoom" }, ...buttons));
Object.assign(canvas, { role: "application", tabIndex: 0, ariaLabel: KEYS_HINT });
part("h1").textContent = document.title;
viewport.show(picture);
select();
