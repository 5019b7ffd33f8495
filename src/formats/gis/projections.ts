import { createRequire } from "node:module";
import proj4 from "proj4";
import { quote } from "../../core/model/errors.js";
import type { Position } from "../../core/model/projection.js";

export type Projection = (position: Position) => Position;

interface System {
  wkid: number;
  wkt: string;
}

// Esri's lists of systems are megabytes long, so each is loaded only for a file that needs it.
const require = createRequire(import.meta.url);
const systemWith = (code: string) =>
  (require("@esri/proj-codes") as { lookup: (code: string) => System | undefined }).lookup(code);
const geographicSystems = () =>
  (require("@esri/proj-codes/pe_list_geogcs.json") as Record<string, System[]>).GeographicCoordinateSystems;

const DATUM = /DATUM\["(?:D_)?([^"]*)"/;
const datumIn = (wkt: string) => DATUM.exec(wkt)?.[1].toLowerCase();
const WGS84_RADIUS = 6378137;

/** For the text of a .prj file, or a name with an EPSG or Esri code at its end. Undefined if it is not known. */
export function toDegreesFrom(system: string, warnings: string[]): Projection | undefined {
  const code = /(?:^|(?:EPSG|ESRI)\W+(?:[\d.]+\W)?)(\d+)$/i.exec(system)?.[1];
  const isBuiltIn = code && `EPSG:${code}` in proj4.defs;
  const text = isBuiltIn ? `EPSG:${code}` : code ? (systemWith(code)?.wkt ?? "") : system;
  try {
    const converter = proj4(withDatumShift(text, warnings), "WGS84");
    return (position) => converter.forward(position);
  } catch {
    return undefined;
  }
}

/** An older datum lies hundreds of metres off WGS 84. A .prj gives its name, and proj4 knows most only by their code. */
function withDatumShift(wkt: string, warnings: string[]): string {
  const datumOf = (text: string) =>
    (new proj4.Proj(text) as unknown as { datum: { a: number; datum_params?: number[] } }).datum;
  const name = datumIn(wkt);
  if (!name || datumOf(wkt).datum_params) return wkt;
  const shifted = geographicSystems()
    .filter((known) => datumIn(known.wkt) === name)
    .map(({ wkid }) => wkt.replace(DATUM, `DATUM["EPSG_${wkid}"`))
    .find((text) => datumOf(text).datum_params);
  if (!shifted && datumOf(wkt).a !== WGS84_RADIUS)
    warnings.push(
      `The shift from the datum ${quote(name)} is not known, so the map may lie some hundred metres off. Export the file in WGS 84 (EPSG:4326).`,
    );
  return shifted ?? wkt;
}
