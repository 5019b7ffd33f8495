/** Both forms of OpenStreetMap data to one list of elements. An element of the XML is read as Overpass would write it in JSON. */
import { isBeyondDegrees, type Position } from "../../core/model/projection.js";
import { invalidInput, quote } from "../../core/model/errors.js";
import { refuseOver } from "../../core/model/limits.js";
import { type JsonObject, listOr, objectOr, textOf } from "../../core/json/jsonValues.js";
import { refuseMoreMatches } from "../textLimits.js";
import { childOf, walkXml, type XmlElement } from "../xml.js";
import type { Element } from "./osmData.js";

const MAX_ELEMENTS = 5_000_000;

/** Overpass says in a `remark` that it ran out of time or memory. */
export function osmFromJson({ elements, remark }: JsonObject) {
  refuseOver(MAX_ELEMENTS, listOr(elements).length, "elements");
  return { elements: listOr(elements).map(elementOf), remark: textOf(remark) };
}

export function osmFromXml(text: string) {
  refuseMoreMatches(MAX_ELEMENTS, text, /<(node|way|relation)\b/g, "elements");
  const elements: Element[] = [];
  let remark: string | undefined;
  walkXml(text, (xml, { length: depth }) => {
    if (depth !== 1) return false;
    if (xml.name === "remark") remark = xml.text.trim();
    // An editor keeps what was deleted in its file, until that is uploaded.
    const isLive = xml.attributes.action !== "delete" && xml.attributes.visible !== "false";
    if (isLive && /^(node|way|relation)$/.test(xml.name)) elements.push(elementOf(asJson(xml)));
    return true;
  });
  return { elements, remark };
}

function asJson(xml: XmlElement): JsonObject {
  const { type = xml.name, id, ref, role, lat, lon } = xml.attributes;
  const json: JsonObject = { type, id, ref, role, lat, lon, center: childOf(xml, "center")?.attributes };
  if (xml.children.length === 0) return json;
  const [tags, nodes, members] = ["tag", "nd", "member"].map((kind) =>
    xml.children.filter((child) => child.name === kind),
  );
  const points = nodes.map(({ attributes }) => attributes);
  if (tags.length > 0) json.tags = Object.fromEntries(tags.map(({ attributes: { k = "", v } }) => [k, v]));
  if (points.some((point) => point.ref)) json.nodes = points.map((point) => point.ref);
  if (points.some((point) => point.lat)) json.geometry = points;
  if (members.length > 0) json.members = members.map(asJson);
  return json;
}

/** It has only the keys that are given, so that two accounts of one element can be laid over each other. */
function elementOf(value: unknown): Element {
  const { type, id, ref, role, center, tags, nodes, geometry, members } = objectOr(value);
  const element: Element = { type: textOf(type)?.trim().toLowerCase() ?? "", id: textOf(id ?? ref) ?? "" };
  const position = positionOf(center ?? value, element);
  if (position) element.position = position;
  if (role) element.role = textOf(role);
  if (tags)
    element.tags = Object.fromEntries(Object.entries(objectOr(tags)).map(([key, tag]) => [key, textOf(tag)]));
  if (nodes) element.nodes = listOr(nodes).map((node) => textOf(node) ?? "");
  if (geometry) element.geometry = listOr(geometry).map((point) => positionOf(point, element));
  if (members) element.members = listOr(members).map(elementOf);
  return element;
}

function positionOf(point: unknown, { type, id }: Element): Position | undefined {
  const { lat, lon } = objectOr(point);
  if (lat == null && lon == null) return undefined;
  const position = [lon, lat].map((value) => Number(textOf(value))) as Position;
  if (!position.some(Number.isNaN) && !isBeyondDegrees(position)) return position;
  throw invalidInput(`expected degrees, found lat ${quote(lat)} and lon ${quote(lon)}`, `${type} ${id}`);
}
