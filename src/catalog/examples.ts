import { readdir, readFile } from "node:fs/promises";
import { extname } from "node:path";
import { packageFile } from "../package.js";

export interface Example {
  fileName: string;
  name: string;
  content: string;
}

const TEXT_FORMATS = new Set([".json", ".geojson", ".csv", ".tsv"]);

/** `coast-line.json` is called "Coast line". */
export async function listExamples(): Promise<Example[]> {
  const fileNames = (await readdir(packageFile("examples"))).filter((name) =>
    TEXT_FORMATS.has(extname(name)),
  );
  return Promise.all(
    fileNames.sort().map(async (fileName) => ({
      fileName,
      name: fileName[0].toUpperCase() + fileName.slice(1, -extname(fileName).length).replaceAll("-", " "),
      content: await readFile(packageFile(`examples/${fileName}`), "utf8"),
    })),
  );
}
