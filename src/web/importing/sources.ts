/** Which of the files that came together make one source. */
import { zipSync } from "fflate";
import { groupBy } from "../../core/model/collections.js";

const FEED_TABLES = /^(stops|routes|trips|stop_times)\.(txt|csv)$/i;
const SHAPEFILE_PART = /\.(shp|shx|dbf|prj|cpg|sbn|sbx|qix|qmd|shp\.xml)$/i;

export const bytesIn = async (file: File) => new Uint8Array(await file.arrayBuffer());

/** Not compressed, which would hold up the page for longer than it saves. */
async function zipOf(files: File[], name: string): Promise<File> {
  const entries = await Promise.all(files.map(async (file) => [file.name, await bytesIn(file)] as const));
  return new File([zipSync(Object.fromEntries(entries), { level: 0 })], `${name}.zip`);
}

/** A feed's tables become one zip, and so do the parts of shapefiles. Any other file stands alone. */
export async function sourcesOf(files: File[]): Promise<File[]> {
  const isFeed = files.filter(({ name }) => FEED_TABLES.test(name)).length > 1;
  const shapes = files.find(({ name }) => /\.shp$/i.test(name));
  const groups = groupBy(files, (file) => {
    if (shapes && SHAPEFILE_PART.test(file.name)) return shapes.name.slice(0, -".shp".length);
    return isFeed ? "Feed" : file;
  });
  return Promise.all(
    [...groups].map(async ([key, parts]) => (key instanceof File ? key : zipOf(parts, key))),
  );
}
