import { createWriteStream } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import yazl from "yazl";
import { contentOf, openZip } from "../../src/formats/zip.js";

/** Writes a feed that has each trip of `source` so many times. No value before `trip_id` may hold a comma. */
export async function repeatTrips(source: string, target: string, times: number): Promise<void> {
  const input = await openZip(source, Infinity);
  const output = new yazl.ZipFile();
  for (const file of input.files) {
    const content = await contentOf(file);
    if (!["trips.txt", "stop_times.txt"].includes(file.path)) output.addBuffer(content, file.path);
    else
      output.addReadStream(
        Readable.from(copiesOf(content.toString(), times), { objectMode: false }),
        file.path,
      );
  }
  input.close();
  output.end();
  await pipeline(output.outputStream, createWriteStream(target));
}

function* copiesOf(text: string, times: number): Iterable<string> {
  const [header, ...rows] = text.trimEnd().split(/\r?\n/);
  const column = header.split(",").indexOf("trip_id");
  yield `${header}\n`;
  for (let copy = 0; copy < times; copy++) {
    const renamed = rows.map((row) =>
      row.split(",").map((cell, at) => (at === column ? `${cell}-${copy}` : cell)),
    );
    yield `${renamed.join("\n")}\n`;
  }
}
