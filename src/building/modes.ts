/** The modes of transport: what each runs on, and what sources and users call it. */

/** What vehicles run on. Those of different ways never share a track. */
export type Way = "street" | "subway" | "rail" | "monorail" | "water" | "cable" | "air" | "unknown";

interface Facts {
  way: Way;
  /** GTFS route types: the reference's, then ranges of the extended ones. The first mode that has one counts. */
  types?: number[][];
  /** Values of OpenStreetMap's tag `route`. */
  osm?: string[];
  /** Further names that the option `modes` takes. */
  aliases?: string[];
}

const TABLE = {
  monorail: { way: "monorail", types: [[12], [405]], osm: ["monorail"] },
  "cable-tram": { way: "street", types: [[5], [1701]], aliases: ["cable-car"] },
  tram: { way: "street", types: [[0], [900, 999]], osm: ["tram", "light_rail"], aliases: ["streetcar"] },
  subway: { way: "subway", types: [[1], [400, 699]], osm: ["subway"], aliases: ["metro", "underground"] },
  rail: { way: "rail", types: [[2], [100, 199], [300, 399]], osm: ["train"] },
  funicular: { way: "cable", types: [[7], [1400, 1499]], osm: ["funicular"] },
  bus: { way: "street", types: [[3], [700, 799]], osm: ["bus", "minibus"] },
  coach: { way: "street", types: [[200, 299]], osm: ["coach"] },
  trolleybus: { way: "street", types: [[11], [800, 899]], osm: ["trolleybus"] },
  ferry: { way: "water", types: [[4], [1000, 1099], [1200, 1299]], osm: ["ferry"], aliases: ["boat"] },
  "aerial-lift": { way: "cable", types: [[6], [1300, 1399]], osm: ["aerialway"], aliases: ["gondola"] },
  air: { way: "air", types: [[1100, 1199]] },
  taxi: { way: "street", types: [[1500, 1599]], osm: ["share_taxi"] },
  other: { way: "unknown" },
} satisfies Record<string, Facts>;

/** `other` also stands for "not known". */
export type Mode = keyof typeof TABLE;
export const MODES = Object.keys(TABLE) as Mode[];
export const MODE_FACTS: Record<Mode, Facts> = TABLE;

export function modeOfRouteType(type: number): Mode {
  const inRange = ([first, last = first]: number[]) => type >= first && type <= last;
  return MODES.find((mode) => MODE_FACTS[mode].types?.some(inRange)) ?? "other";
}

/** Undefined unless it is public transport. */
export const modeOfRouteTag = (tag = ""): Mode | undefined =>
  MODES.find((mode) => MODE_FACTS[mode].osm?.includes(tag));
