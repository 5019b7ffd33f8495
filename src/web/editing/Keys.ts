/** How the document names the lines and stations of the unedited map. */
import type { Edits } from "../../building/edits/document.js";
import { entryOf, type Section } from "./edits.js";

export interface Named {
  id: string;
  /** Null on a junction. */
  name: string | null;
  interchange?: string | null;
}

export class Keys {
  readonly #byId: Map<string, Named>;
  readonly #byName: Map<string | null, Named[]>;

  constructor(
    private readonly section: Section,
    items: Named[],
  ) {
    this.#byId = new Map(items.map((item) => [item.id, item]));
    this.#byName = Map.groupBy(items, ({ name }) => name);
  }

  /** The key that the document has for it. Else its name, which outlasts a new feed, unless that could mean another. */
  keyOf(edits: Edits, id: string): string {
    const { name = null, interchange } = this.#byId.get(id) ?? {};
    if (name === null || entryOf(edits, this.section, id)) return id;
    if (name !== id && this.#byId.get(name)?.name != null) return id;
    const isAlone = (other: Named) => other.id === id || (!!interchange && other.interchange === interchange);
    return entryOf(edits, this.section, name) || this.#byName.get(name)?.every(isAlone) ? name : id;
  }

  /** As it was called before any edit. */
  originalName(key: string): string {
    const item = this.#byId.get(key);
    return item ? (item.name ?? "a junction") : key;
  }

  shownName(edits: Edits, key: string): string {
    return entryOf(edits, this.section, key)?.label ?? this.originalName(key);
  }

  /** Hiding a corridor's station moves all later ones up. This leads from the id of each that is shown to its original one. */
  originalIds(edits: Edits, shown: Named[]): Map<string, string> {
    const ids = new Map<string, string>();
    for (const { id } of this.#byId.values()) {
      const key = this.keyOf(edits, id);
      const isShown = !entryOf(edits, this.section, key)?.hidden;
      const next = shown.at(ids.size);
      if (isShown && this.shownName(edits, key) === next?.name) ids.set(next.id, id);
    }
    return ids;
  }
}

export const lineName = ({ id, label }: { id: string; label: string | null }): string =>
  label?.trim() ? label : id;

export function lineKeys(lines: { id: string; label: string | null }[]): Keys {
  const named = lines.map((line) => ({ id: line.id, name: lineName(line) }));
  return new Keys("lines", named);
}
