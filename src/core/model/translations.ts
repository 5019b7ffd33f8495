import type { Instance } from "./instance.js";

/** A station's name in other languages, by their codes, such as `en` or `zh-Hans`. */
export type Translations = Record<string, string>;

export const isLanguageCode = (code: string): boolean => /^[a-z]{2,3}(?:[-_][a-z\d]{1,8}){0,3}$/i.test(code);

/** From keys such as `name:en`, to be spread into a stop or station. Empty if there are none. */
export function translationsIn(tags: object | undefined, prefix: string): { translations?: Translations } {
  const keys = Object.keys(tags ?? {}).filter((key) => key.startsWith(prefix));
  const entries = keys.flatMap((key) => {
    const [code, name] = [key.slice(prefix.length), (tags as Record<string, unknown>)[key]];
    return isLanguageCode(code) && typeof name === "string" && name.trim() ? [[code, name] as const] : [];
  });
  return entries.length > 0 ? { translations: Object.fromEntries(entries) } : {};
}

/** The codes of the languages in which some station has a name. */
export function languagesOf(instance: Instance): string[] {
  const nodes = instance.kind === "network" ? instance.nodes : [];
  return [...new Set(nodes.flatMap(({ station }) => Object.keys(station?.translations ?? {})))].sort();
}
