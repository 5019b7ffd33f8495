declare module "shpjs" {
  /** The GeoJSON geometry of each record, or null. */
  export function parseShp(shp: Uint8Array): unknown[];
}
