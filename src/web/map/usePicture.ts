import { type Loaded, useLoaded } from "../client/useLoaded.js";
import type { DrawOptions } from "../generated/operations.js";
import { fetchFile, type Source } from "./fetchFile.js";
import { parsePicture, type Picture } from "./picture.js";

export function usePicture(
  source: Source | undefined,
  options: DrawOptions,
  revision?: number,
): Loaded<Picture> {
  return useLoaded(
    source && { source, options },
    async (input, signal) => parsePicture(await fetchFile({ ...input, format: "svg" }, signal)),
    revision,
  );
}
