import { createWriteStream } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import yazl from "yazl";
import { contentOf, openZip } from "../../src/formats/archives.js";

type Change = (column: string, cell: string, copy: number) => string;

/** Writes a feed that has each trip of `source` so many times. */
export const repeatTrips = (source: string, target: string, times: number): Promise<void> =>
  writeCopies(source, target, times, /^(trips|stop_times)\.txt$/, (column, cell, copy) =>
    column === "trip_id" ? `${cell}-${copy}` : cell,
  );

/** Writes a feed that has the whole city so many times, each a degree east of the last. */
export const copyCity = (source: string, target: string, times: number): Promise<void> =>
  writeCopies(
    source,
    target,
    times,
    /^(routes|trips|stops|stop_times|shapes)\.txt$/,
    (column, cell, copy) => {
      if (column.endsWith("_lon")) return (Number(cell) + copy).toFixed(6);
      return cell && /^(route_id|trip_id|stop_id|shape_id|parent_station)$/.test(column)
        ? `${cell}-${copy}`
        : cell;
    },
  );

async function writeCopies(
  source: string,
  target: string,
  times: number,
  files: RegExp,
  change: Change,
): Promise<void> {
  const input = await openZip(source, Infinity);
  const output = new yazl.ZipFile();
  for (const file of input.files) {
    const content = await contentOf(file);
    if (!files.test(file.path)) output.addBuffer(content, file.path);
    else
      output.addReadStream(Readable.from(copiesOf(content, times, change), { objectMode: false }), file.path);
  }
  input.close();
  output.end();
  await pipeline(output.outputStream, createWriteStream(target));
}

function* copiesOf(content: Buffer, times: number, change: Change): Iterable<string> {
  const [header, ...rows] = parse(content, { bom: true });
  yield stringify([header]);
  for (let copy = 0; copy < times; copy++) {
    yield stringify(rows.map((row) => row.map((cell, at) => change(header[at], cell, copy))));
  }
}
