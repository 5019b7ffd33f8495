import { expect, test } from "@jest/globals";
import iconv from "iconv-lite";
import { readInstance } from "../../src/formats/readInstance.js";
import { PLACES } from "./places.js";

const corridorOf = (stations) => JSON.stringify({ stations, lines: [{ id: "A", from: 1, to: 2 }] });

test.each(PLACES)("four names in $language are enough to find $encoding", async ({ encoding, names }) => {
  for (let first = 0; first + 4 <= names.length; first++) {
    const stations = names.slice(first, first + 4);
    const { instance, warnings } = await readInstance(iconv.encode(corridorOf(stations), encoding));
    expect(instance.stations).toEqual(stations);
    expect(warnings).toEqual(/[^ -~]/.test(stations.join()) ? [expect.stringContaining("--encoding")] : []);
  }
});

test("a stated encoding overrules the guess, without a warning", async () => {
  const bytes = iconv.encode(corridorOf(["Kačerov", "Florenc"]), "windows-1250");
  expect((await readInstance(bytes)).warnings[0]).toContain("could also be windows-1250");
  expect(await readInstance(bytes, { encoding: "cp1250" })).toMatchObject({
    instance: { stations: ["Kačerov", "Florenc"] },
    warnings: [],
  });
  expect((await readInstance(bytes, { encoding: "utf-8" })).warnings[0]).toContain("not utf-8");
  await expect(readInstance(bytes, { encoding: "klingon" })).rejects.toThrow(
    "encoding: expected an encoding",
  );
});
