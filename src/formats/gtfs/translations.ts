import type { Stop } from "../../building/runs.js";
import { DefaultMap } from "../../core/model/collections.js";
import { UncrossError } from "../../core/model/errors.js";
import { type Translations, translationsIn } from "../../core/model/translations.js";
import type { Feed } from "./feed.js";

/** Many feeds still have the older form of the file, with `trans_id` for the text and `lang`. */
const COLUMNS = {
  required: ["translation"],
  optional: ["language", "lang", "table_name", "field_name", "record_id", "field_value", "trans_id"],
};

/** Gives the stops their names in other languages. One for a stop's id comes before one for its name. */
export async function translateStops(
  feed: Feed,
  stops: Map<string, Pick<Stop, "id" | "name" | "translations">>,
): Promise<void> {
  const [byId, byName] = [0, 1].map(() => new DefaultMap<string, Translations>(() => ({})));
  try {
    await feed.read(
      "translations.txt",
      COLUMNS,
      ([text, language, lang, table, field, id, name, oldName]) => {
        if (text === "" || !(oldName || (table === "stops" && field === "stop_name"))) return;
        (id ? byId.of(id) : byName.of(name || oldName))[language || lang] = text;
      },
    );
    if (byId.size + byName.size === 0) return;
    let own = "";
    await feed.read("feed_info.txt", { required: [], optional: ["feed_lang"] }, ([code]) => (own = code));
    for (const stop of stops.values()) {
      const names = { [own]: stop.name, ...byName.get(stop.name), ...byId.get(stop.id) };
      Object.assign(stop, translationsIn(names, ""));
    }
  } catch (error) {
    // A map can do without them.
    if (!(error instanceof UncrossError) || error.code !== "INVALID_INPUT") throw error;
    feed.notes.add("translations", `The translations are left out: ${error.message}`);
  }
}
