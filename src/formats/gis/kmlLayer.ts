import { childOf, descendantsOf, textIn, walkXml, type XmlElement } from "../xml.js";
import { type Layer, LayerBuilder, propertiesOf } from "./layers.js";

/** A style's colour, or the style that it stands for. */
interface Style {
  color?: string;
  link?: string;
}

/** A placemark's properties are its name, its line's colour, its folder's name and its data. */
export function kmlLayer(text: string): Layer {
  const builder = new LayerBuilder();
  const styles = new Map<string, Style>();
  const styled: [Map<string, string>, Style][] = [];
  const folderNames = new Map<XmlElement | undefined, string>();
  let name: string | undefined;
  let links = 0;
  walkXml(text, (element, ancestors) => {
    const [parent, { id }] = [ancestors.at(-1), element.attributes];
    if (element.name === "name" && parent?.name === "Folder") folderNames.set(parent, element.text);
    if (element.name === "name" && parent?.name === "Document") name ??= element.text.trim() || undefined;
    if (element.name === "NetworkLink") links++;
    if (/^(Style|StyleMap|CascadingStyle)$/.test(element.name))
      styles.set(`#${id ?? element.attributes["kml:id"] ?? ""}`, styleOf(element));
    if (element.name !== "Placemark") return false;
    const properties = propertiesOf([
      ["name", textIn(element, "name")],
      ["folder", folderNames.get(parent) ?? ""],
      ...dataOf(element),
    ]);
    styled.push([properties, styleOf(element)]);
    const positionsIn = (shape: string) =>
      descendantsOf(element, shape).map((found) => positionsOf(textIn(found, "coordinates")));
    const tracks = descendantsOf(element, "Track").map((track) =>
      descendantsOf(track, "coord").map((coord) => coord.text.trim().split(/\s+/).map(Number)),
    );
    const lines = [...positionsIn("LineString"), ...tracks];
    // A point beside a line only says where its label goes.
    builder.add(`placemark ${styled.length}`, properties, {
      lines,
      points: lines.length > 0 ? [] : positionsIn("Point").flat(),
    });
    return true;
  });
  // A style may be defined after its use. A map of styles is one link more.
  for (const [properties, own] of styled) {
    const linked = styles.get(own.link ?? "");
    const color = own.color ?? linked?.color ?? styles.get(linked?.link ?? "")?.color;
    if (color) properties.set(properties.has("colour") ? "line colour" : "colour", color);
  }
  const layer = builder.finish();
  if (links > 0)
    layer.warnings.push(
      "The file links to other files, which are not fetched. Export it with its data in it.",
    );
  return { ...layer, name };
}

function styleOf(element: XmlElement): Style {
  const pairs = element.children.filter(({ name }) => name === "Pair");
  const source = pairs.find((pair) => textIn(pair, "key") === "normal") ?? pairs.at(0) ?? element;
  // KML writes opacity, blue, green, red.
  const digits = /^#?(?:[\da-f]{2})?([\da-f]{2})([\da-f]{2})([\da-f]{2})$/i.exec(
    textIn(descendantsOf(source, "LineStyle").at(0), "color"),
  );
  return {
    color: digits ? `#${digits[3]}${digits[2]}${digits[1]}` : undefined,
    link: /#.*/.exec(textIn(source, "styleUrl"))?.[0],
  };
}

function dataOf(placemark: XmlElement): [string, string][] {
  const data = childOf(placemark, "ExtendedData");
  const fields = data ? [...descendantsOf(data, "Data"), ...descendantsOf(data, "SimpleData")] : [];
  // ArcGIS writes the attributes as a table in the description.
  const cells = textIn(placemark, "description").matchAll(
    /<t[dh][^<>]*>([^<]+)<\/t[dh]>\s*<td[^<>]*>([^<]*)<\/td>/gi,
  );
  return [
    ...[...cells].map(([, key, value]): [string, string] => [
      key.trim(),
      value.replace(/&lt;null&gt;/i, "").replaceAll("&amp;", "&"),
    ]),
    ...fields.map((field): [string, string] => [
      field.attributes.name ?? "",
      textIn(field, "value") || field.text,
    ]),
  ];
}

/** What is no position is passed on as text, to be named in a fault. */
function positionsOf(text: string): unknown[] {
  const tuples = text.replace(/\s+/g, " ").replace(/ ?, ?/g, ",").split(" ").filter(Boolean);
  return tuples.map((tuple) => {
    const [x, y = NaN] = tuple.split(",", 2).map((part) => (part === "" ? NaN : Number(part)));
    return Number.isNaN(x + y) ? tuple : [x, y];
  });
}
