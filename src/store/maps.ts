import type { MapRevision } from "./generated/client.js";

/** A revision without its texts, which can be large. */
export type RevisionRow = Omit<MapRevision, "document" | "settled">;
