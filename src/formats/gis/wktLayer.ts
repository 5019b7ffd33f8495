/** A table with a column of geometry as text, as open data portals and QGIS export it. */
import type { Row } from "../tables/table.js";
import { type Layer, LayerBuilder, propertiesOf } from "./layers.js";

export function wktLayer([header, ...rows]: Row[], column: number): Layer {
  const builder = new LayerBuilder();
  for (const { number, cells } of rows) {
    const wkt = cells.at(column) ?? "";
    const parts = [...wkt.matchAll(/\(([^()]+)\)/g)].map(([, part]) =>
      part.split(",").map((point) => point.trim().split(" ").map(Number)),
    );
    const properties = header.cells.flatMap((key, at) =>
      at === column ? [] : [[key, cells.at(at) ?? ""] as const],
    );
    builder.add(`row ${number}`, propertiesOf(properties), {
      lines: /^(MULTI)?LINESTRING/i.test(wkt) ? parts : [],
      points: /^(MULTI)?POINT/i.test(wkt) ? parts.flat() : [],
    });
  }
  return builder.finish();
}
