/** What a header, a mark, a colour or a name says, in any of the languages that we know. */
import { LRUCache } from "lru-cache";
import { colorInName } from "./colorWords.js";
import { ENGLISH_HEADERS, type Role, ROLES } from "./languages.js";
import { keyOf, listed, plain, wordsIn } from "./spelling.js";

const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/u;
const MAX_HEADER_LENGTH = 60;

/** Tests for one of the words as a word of a text, or anywhere in it in scripts that have no spaces. */
function finderOf(words: string[]): (text: string, wordsOfText: string[]) => boolean {
  const keys = new Set(words.filter((word) => !word.endsWith("?")).map(keyOf));
  const unspaced = [...keys].filter((key) => UNSPACED.test(key));
  return (text, wordsOfText) =>
    wordsOfText.some((word) => keys.has(word)) ||
    (UNSPACED.test(text) && unspaced.some((key) => text.includes(key)));
}

export interface Meaning {
  role: Role;
  /** 1 for a header that we know, less for one that only has a known word in it, or could mean much else. */
  strength: number;
  /** Of two headers for a role, that with the lower rank is preferred. */
  rank: number;
}

const STRENGTH = { whole: 1, part: 0.6, weak: 0.4 };
const UNRANKED = 1000;

const HEADERS = new Map<string, Meaning>();
for (const role of ROLES) {
  listed(role).forEach((word, rank) => {
    const strength = word.endsWith("?") ? STRENGTH.weak : STRENGTH.whole;
    if (!HEADERS.has(keyOf(word))) HEADERS.set(keyOf(word), { role, strength, rank });
  });
}

/** In a header of several words, the first of these decides: "line colour" is a colour, and "first stop" a start. */
// prettier-ignore
const BY_PRECEDENCE: Role[] = [
  "latitude", "longitude", "position", "color", "sequence", "remark", "from", "to", "branch", "station", "line", "name", "number",
];
const FINDERS = new Map(BY_PRECEDENCE.map((role) => [role, finderOf(listed(role))]));

const MAX_REMEMBERED = 5000;

/** Each reading of a table asks about the same names again. */
export function remembering<Answer>(answer: (text: string) => Answer): (text: string) => Answer {
  const answers = new LRUCache<string, [Answer]>({
    max: MAX_REMEMBERED,
    memoMethod: (text) => [answer(text)],
  });
  return (text) => (text.length > MAX_HEADER_LENGTH ? answer(text) : answers.memo(text)[0]);
}

export const meaningOf = remembering((header): Meaning | undefined => {
  if (header.length > MAX_HEADER_LENGTH) return undefined;
  // Without a remark, as in "Colour (optional)".
  const text = header.replace(/(?<=.)[(（][^()]*[)）]$/, "");
  const whole = HEADERS.get(text === "#" ? "no" : keyOf(text));
  // "Line A" is not the Italian "Linea".
  if (whole && !/^line a$/i.test(text)) return whole;
  // The corner of a grid, "Line \ Station", names first what runs down.
  const corner = text.split(/[\\/／＼]/).map((part) => HEADERS.get(keyOf(part))?.role);
  if (corner[0] && corner.toSorted().join() === "line,station")
    return { role: corner[0], strength: STRENGTH.part, rank: UNRANKED };
  const words = wordsIn(text);
  const roles = BY_PRECEDENCE.filter((role) => FINDERS.get(role)?.(text, words));
  // "Long" is a longitude only by itself.
  const role = roles.find((found) => !(found === "longitude" && roles.includes("name")));
  return role && { role, strength: STRENGTH.part, rank: UNRANKED };
});

export function isHeaderOf(role: Role, header: string): boolean {
  const meaning = meaningOf(header);
  return meaning?.role === role && meaning.strength === STRENGTH.whole;
}

export const isEnglishHeader = (role: Role, header: string): boolean =>
  ENGLISH_HEADERS[role].split(", ").some((word) => keyOf(word) === keyOf(header.replace(/\(.*\)$/, "")));

const [YES, NO, TOP, BOTTOM, TOTAL] = (["yes", "no", "top", "bottom", "total"] as const).map(
  (topic) => new Set(listed(topic).map(plain)),
);

export function yesOrNo(cell: string): boolean | undefined {
  const key = plain(cell);
  return NO.has(key) ? false : YES.has(key) || undefined;
}

export function sideOf(cell: string): "TOP" | "BOTTOM" | undefined {
  return TOP.has(plain(cell)) ? "TOP" : BOTTOM.has(plain(cell)) ? "BOTTOM" : undefined;
}

const MARK = /^([xosp1vｘ〇]|1[.,]0|\d{1,2}:\d\d(:\d\d)?|[^\p{L}\p{N}\s?]{1,3}|\(x\))$/iu;
const NO_MARK = /^([\p{Pd}−ー─━ｰ.]*|[✗✘❌❎☐]\uFE0F?|0|0[.,]0)$/u;
const MAX_MARK_LENGTH = 10;

/** Whether a line runs at a station. Undefined for a cell that says neither. */
export type Mark = boolean | undefined;

export const readMark = remembering((cell): Mark => {
  if (cell.length > MAX_MARK_LENGTH) return undefined;
  if (NO_MARK.test(cell)) return false;
  return MARK.test(cell) || (yesOrNo(cell) ?? (sideOf(cell) && true));
});

export const isTotal = (cell: string): boolean => TOTAL.has(plain(cell).replace(/ ?:$/, ""));

const hasServiceWord = finderOf([...listed("line"), ...listed("service")]);
const hasPlaceWord = finderOf([...listed("station"), ...listed("place")]);

/** From 1 for a name such as "U2", "Red" or "Night line", down to below 0 for one such as "Market Square". */
export const lineLikeness = remembering((name): number => {
  if (name.length > MAX_HEADER_LENGTH) return 0;
  if (/^\d+$/.test(name)) return name.length <= 3 ? 0.6 : 0;
  if (/^(\p{L}{0,3}[ -]?\d{1,3}\p{L}{0,3}|[A-Za-zА-Я])$/u.test(name.normalize("NFKC")) || colorInName(name))
    return 1;
  const words = wordsIn(name);
  if (hasServiceWord(name, words) || /\d ?(路|번)$/.test(name)) return 1;
  if (/^[A-Z]{2,3}$/.test(name)) return 0.5;
  return hasPlaceWord(name, words) ? -0.4 : 0;
});
