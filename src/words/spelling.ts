/** How words are compared, whatever their language. */
import { type Language, LANGUAGES } from "./languages.js";

/** Lower case, and Latin letters without their accents. Other scripts keep their marks, which tell words apart. */
export function plain(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.toLowerCase();
  return text
    .toLowerCase()
    .normalize("NFKD")
    .replace(/(?<=[a-zе])[\u0300-\u036f]+/g, "")
    .replaceAll("ł", "l")
    .normalize();
}

/** The letters that bear accents or tone marks, in any order. */
export function accentsOf(text: string): string {
  const decomposed = text.normalize("NFD").replaceAll("I\u0307", "i").toLowerCase();
  return (decomposed.match(/\p{L}\p{M}+/gu) ?? []).sort().join("");
}

export const keyOf = (text: string): string => plain(text).replace(/[^\p{L}\p{M}\p{N}]/gu, "");

export const listed = (topic: keyof Language): string[] =>
  Object.values(LANGUAGES).flatMap((language) => language[topic]?.split(", ") ?? []);

export const keysOf = (topic: keyof Language) => new Set(listed(topic).map(keyOf));

export function wordsIn(text: string): string[] {
  return plain(text.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")).match(/[\p{L}\p{M}]+/gu) ?? [];
}

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];

/** Whether the other has all of a name's words, in any case but with the same accents. */
export function isPartOf(name: string, other: string): boolean {
  return wordsOf(name).every((word) => wordsOf(other).includes(word));
}

const NO_PLACE_NAME = /^(?:.{1,3}|station|street|avenue|road|square|park|north|south|east|west)$/;

/** Whether two names have a word in common that tells which place is meant. */
export const sharePlaceName = (name: string, other: string): boolean =>
  wordsOf(name).some((word) => !NO_PLACE_NAME.test(word) && wordsOf(other).includes(word));
