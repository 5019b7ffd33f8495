/** Which properties of GIS features name the lines, their colours and the stations. Like a table's, a key is evidence and no gate. */
import { mapOfLists } from "../../core/model/collections.js";
import { parseColor } from "../../core/model/color.js";
import { headerKey, isNumber, meanOf } from "../cells.js";
import type { Role } from "../../words/languages.js";
import { colorOf } from "../../words/colorWords.js";
import { lineLikeness, meaningOf } from "../../words/lookUp.js";
import type { Feature } from "./layers.js";

const POINTS = { key: 3, likeness: 2, colors: 1 };
const PENALTIES = { gaps: 4, junk: 6, constant: 2.5, serial: 4 };
/** A second property is a rival within so many points of the best. */
const CLOSE = 0.75;
const MAX_KEYS_WEIGHED = 200;
const LINE_KEYS = { line: 1, name: 0.7, label: 0.7, number: 0.5, color: -0.1, branch: -0.3 };
const STATION_KEYS = { station: 1, name: 0.9, label: 0.8, number: 0 };

/** A property, with its value for each feature that has it. */
export interface Property {
  key: string;
  values: string[];
}

/** What a key says for each role, from 0 to 1. A shapefile cuts its keys to ten letters and runs their words together. */
function keyPoints(key: string, weights: Partial<Record<Role, number>>): number {
  const last = key.replace(/.*\./, "");
  const stem = [7, 6, 5, 4]
    .map((length) => meaningOf(last.slice(0, length)))
    .find((found) => found?.strength === 1 && /line|station/.test(found.role));
  const byEnding = /name$/i.test(last) ? meaningOf("x name") : undefined;
  const meaning = meaningOf(last) ?? (stem && { ...stem, strength: 0.6 }) ?? byEnding;
  if (!meaning) return 0;
  return POINTS.key * (weights[meaning.role] ?? -1) * (/^ref$/i.test(last) ? 1 : meaning.strength);
}

/** Measurements, links, colours, dates and ids. */
const JUNK =
  /^(-?\d+\.\d{3,}.*|https?:.*|#[\da-f]{6}|\d{4}[-/]\d\d[-/]\d\d.*|\{?[\da-f-]{32,}\}?|(node|way|relation)\/\d+)$/i;
const MODE = /^(bus|tram|subway|train|light_rail|trolleybus|ferry|route)$/i;

/** The numbers that a GIS gives its rows. */
const isSerial = ({ key, values }: Property) =>
  /^\W*(f|o|g|object|cartodb.|ogc.f|gml.)?id(.\d)?$|^(shape|st).?len/i.test(key) &&
  values.every(isNumber) &&
  new Set(values).size === values.length;

function penaltyOf(property: Property, features: Feature[]): number {
  const { values } = property;
  const isConstant = features.length > 1 && values.every((value) => value === values[0]);
  return (
    PENALTIES.gaps * (1 - values.length / features.length) +
    PENALTIES.junk * meanOf(values, (value) => value.length > 80 || JUNK.test(value)) +
    PENALTIES.constant * Number(isConstant) +
    PENALTIES.serial * Number(isSerial(property))
  );
}

/** Also of three numbers, as "232 48 138". */
export const colorIn = (value: string): string | undefined => colorOf(value) ?? parseColor(`rgb(${value})`);

/** The features of a layer that have lines, or those that have points. */
export class AttributeTable {
  readonly properties: Property[];

  constructor(
    readonly features: Feature[],
    readonly name?: string,
  ) {
    const valuesOf = mapOfLists<string, string>();
    for (const { properties } of features)
      for (const [key, value] of properties) valuesOf.of(key).push(value);
    this.properties = [...valuesOf].map(([key, values]) => ({ key, values }));
  }

  propertyNamed(name?: string): Property | undefined {
    if (name === undefined) return undefined;
    const exact = this.properties.find(({ key }) => key === name);
    return exact ?? this.properties.find(({ key }) => headerKey(key) === headerKey(name));
  }

  colorProperty(): Property | undefined {
    return this.ranked(({ key, values }) => {
      const share = meanOf(values, (value) => !!colorIn(value));
      const isNamed = meaningOf(key)?.role === "color" || /col(ou?r)?$/i.test(key);
      const hexShare = meanOf(values, (value) => value.startsWith("#"));
      if (share < 0.5 || /text|font|fill|marker|icon/i.test(key) || !(isNamed || hexShare > 0.5)) return 0;
      // Exact colours are better than names, and different ones better than one for all.
      return share + hexShare + Number(isNamed) + 2 * Number(new Set(values).size > 1);
    }).at(0)?.property;
  }

  /** The best property for the lines' names, and then those that are nearly as good but would make other lines. */
  lineProperties(color?: Property): Property[] {
    /** Into how many groups the values of these properties part the features. */
    const groupsBy = (...some: Property[]) =>
      new Set(this.features.map(({ properties }) => some.map(({ key }) => properties.get(key)).join("\n")))
        .size;
    const colorCount = color ? groupsBy(color) : 0;
    const choices = this.ranked((property) => {
      const { key, values } = property;
      // A line has one colour, and mostly one of its own.
      const count = groupsBy(property);
      const hasOneColor =
        color && color !== property && colorCount > 1 && groupsBy(property, color) === count;
      const byColor = hasOneColor ? POINTS.colors * (1 + Number(count === colorCount)) : 0;
      const byKey = keyPoints(key, LINE_KEYS) + (/short|abbr/i.test(key) ? 1 : 0);
      const firstNames = [...new Set(values)].map((value) => value.split(/[;,/]/)[0]);
      const byLikeness = POINTS.likeness * meanOf(firstNames, (name) => Math.max(0, lineLikeness(name)));
      const forModes = PENALTIES.junk * meanOf(values, (value) => MODE.test(value));
      return 0.5 + byKey + byLikeness + byColor - penaltyOf(property, this.features) - forModes;
    });
    const differ = (a: Property, b: Property) => groupsBy(a, b) > Math.min(groupsBy(a), groupsBy(b));
    return choices
      .filter(({ points }) => points > choices[0].points - CLOSE)
      .map(({ property }) => property)
      .filter((property, rank, [best]) => rank === 0 || differ(property, best));
  }

  stationProperty(): Property | undefined {
    return this.ranked((property) => {
      const { key, values } = property;
      const byKey = keyPoints(key, STATION_KEYS) + (/name|nom/i.test(key) ? 0.5 : 0);
      const wordShare = meanOf(values, (value) => !/^\W*[\w-]{0,4}\d+\w?$|^[A-Z]{1,4}$/.test(value));
      const variety = new Set(values).size / values.length;
      return byKey + 4 * wordShare - 3 + 2 * variety - penaltyOf(property, this.features);
    }).at(0)?.property;
  }

  /** Those that get any points, the best first. */
  private ranked(pointsOf: (property: Property) => number) {
    return this.properties
      .toSorted((a, b) => b.values.length - a.values.length)
      .slice(0, MAX_KEYS_WEIGHED)
      .map((property) => ({ property, points: pointsOf(property) }))
      .filter(({ points }) => points > 0)
      .sort((a, b) => b.points - a.points);
  }
}
