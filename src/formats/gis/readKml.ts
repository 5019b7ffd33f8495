/**
 * KML is read as a stream. With a DOM and @tmcw/togeojson, 23 MB take eleven times as long and 2 GiB, and a point
 * that is no number is dropped in silence.
 */
import type { Position } from "../../core/model/instance.js";
import { refuseOver } from "../../core/model/limits.js";
import type { Read } from "../reading.js";
import { MAX_FEATURES, MAX_POINTS, refuseMoreMatches } from "../textLimits.js";
import { childOf, descendantsOf, textIn, walkXml, type XmlElement } from "../xml.js";
import { type Feature, featureOf, type Layer, layerOf, layersOf, noPosition } from "./layers.js";
import { readLayers } from "./readLayers.js";

type Style = ReturnType<typeof styleOf>;

const LINKS_WARNING = "The file links to other files, which are not fetched. Export it with its data in it.";

export const read: Read = async ({ text, files }, options) => {
  const layers = text ? [await kmlLayer(text)] : await layersOf(files, options, kmlLayer);
  return readLayers(layers, options, layers[0].name);
};

/** A placemark's properties are its name, its line's colour, its folder's name and its data. */
async function kmlLayer(text: string): Promise<Layer> {
  refuseMoreMatches(MAX_FEATURES, text, /<(\w+:)?Placemark/g, "features");
  refuseMoreMatches(MAX_POINTS, text, /, ?-?[\d.]+[\s<]/g, "points");
  const styles = new Map<string, Style>();
  const styleOfFeature = new Map<Feature, Style>();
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
    // Nothing outside the placemarks is looked at again.
    if (element.name !== "Placemark") return /^(kml|Document|Folder)$/.test(parent?.name ?? "");
    const place = `placemark ${styleOfFeature.size + 1}`;
    styleOfFeature.set(placemarkOf(element, folderNames.get(parent) ?? "", place), styleOf(element));
    return true;
  });
  // A style may be defined after its use. A map of styles is one link more.
  for (const [{ properties }, own] of styleOfFeature) {
    const linked = styles.get(own.link ?? "");
    const color = own.color ?? linked?.color ?? styles.get(linked?.link ?? "")?.color;
    if (color) properties.set(properties.has("colour") ? "line colour" : "colour", color);
  }
  const layer = await layerOf([...styleOfFeature.keys()]);
  if (links > 0) layer.warnings.push(LINKS_WARNING);
  return { ...layer, name };
}

function placemarkOf(placemark: XmlElement, folder: string, place: string): Feature {
  const positionsIn = (shape: string) =>
    descendantsOf(placemark, shape).map((found) => positionsOf(textIn(found, "coordinates"), place));
  const tracks = descendantsOf(placemark, "Track").map((track) =>
    descendantsOf(track, "coord").map((coord) => coord.text.trim().split(/\s+/).map(Number)),
  );
  const lines = [...positionsIn("LineString"), ...tracks];
  // A point beside a line only says where its label goes.
  const points = lines.length > 0 ? [] : positionsIn("Point").flat();
  const name = textIn(placemark, "name");
  return featureOf(place, [["name", name], ["folder", folder], ...dataOf(placemark)], { lines, points });
}

/** A style's colour, or the style that it stands for. */
function styleOf(element: XmlElement) {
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

function dataOf(placemark: XmlElement) {
  const data = childOf(placemark, "ExtendedData");
  const fields = data ? [...descendantsOf(data, "Data"), ...descendantsOf(data, "SimpleData")] : [];
  // ArcGIS writes the attributes as a table in the description.
  const cells = textIn(placemark, "description").matchAll(
    /<t[dh][^<>]*>([^<]+)<\/t[dh]>\s*<td[^<>]*>([^<]*)<\/td>/gi,
  );
  const unescaped = (html: string) => html.replace(/&lt;null&gt;/i, "").replaceAll("&amp;", "&");
  return [
    ...[...cells].map(([, key, value]) => [key.trim(), unescaped(value)] as const),
    ...fields.map((field) => [field.attributes.name ?? "", textIn(field, "value") || field.text] as const),
  ];
}

function positionsOf(text: string, place: string): Position[] {
  const positions: Position[] = [];
  for (const [tuple] of text.matchAll(/[^\s,]+(?:\s*,\s*[^\s,]*){0,99}/g)) {
    const [x, y = NaN] = tuple.split(",", 2).map((part) => (part.trim() === "" ? NaN : Number(part)));
    if (Number.isNaN(x + y)) throw noPosition(place, tuple);
    refuseOver(MAX_POINTS, positions.push([x, y]), "points");
  }
  return positions;
}
