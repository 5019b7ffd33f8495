/** What a line's badges say: the short name that riders use, and never a name that is cut off. */
import { groupBy } from "../core/model/collections.js";

const LONGEST_BADGE = 16;
const MOST_INITIALS = 6;
/** A word that this share of the names has, and at least so many, says what they are and not which. */
const COMMON = { share: 1 / 3, names: 3 };
/** Shorter words belong to the number, as in "RE 1" and "RER A". */
const PLAIN_WORD = /^[\p{L}\p{M}]{4,}$/u;
const CODE = /^(\p{Lu}{0,3}\d{1,4}\p{Lu}?|\p{Lu})[:.]?$/u;

const graphemes = new Intl.Segmenter("en");
const lettersOf = (text: string) => Array.from(graphemes.segment(text), ({ segment }) => segment);
const isShort = (text: string) => Array.from(text).length <= LONGEST_BADGE;

/** Texts that differ wherever the names do: "A" for "Metro A Line (Blue)" among other such names. */
export function badgeTexts(names: string[]): string[] {
  const rows = names.map((name) => name.replace(/\s+/g, " ").trim());
  const distinct = [...new Set(rows)].filter(Boolean);
  const bare = whereDistinct(distinct, distinct.map(withoutRemark));
  const trimmed = withoutCommonWords(bare);
  // Else "Night 7" would be "7" beside "Night 1", which cannot be "1".
  const telling = new Set(trimmed).size === trimmed.length ? trimmed : bare;
  const coded = whereDistinct(telling, telling.map(codeOf));
  const taken = new Set(coded.filter(isShort));
  const texts = new Map(
    coded.map((name, rank) => {
      if (isShort(name)) return [distinct[rank], name];
      const initials = initialsOf(name);
      let text = initials;
      for (let count = 2; taken.has(text); count++) text = `${initials} ${count}`;
      taken.add(text);
      return [distinct[rank], text];
    }),
  );
  return rows.map((row) => texts.get(row) ?? row);
}

/** Each name in its shorter form, unless another name has that form too. */
function whereDistinct(names: string[], shorter: string[]): string[] {
  const uses = groupBy(shorter, (text) => text);
  const whole = new Set(names);
  return shorter.map((text, rank) => (uses.get(text)?.length === 1 && !whole.has(text) ? text : names[rank]));
}

const withoutRemark = (name: string) => name.replace(/ \([^()]*\)$/, "");

function withoutCommonWords(names: string[]): string[] {
  const words = names.map((name) => name.split(" "));
  const uses = groupBy(
    words.flatMap((ofName) => [...new Set(ofName)]),
    (word) => word.toLowerCase(),
  );
  const least = Math.max(2, Math.min(COMMON.names, names.length), COMMON.share * names.length);
  const isTelling = (word: string) =>
    !PLAIN_WORD.test(word) || (uses.get(word.toLowerCase())?.length ?? 0) < least;
  return words.map((ofName, rank) => {
    const rest = ofName.slice(ofName.findIndex(isTelling), ofName.findLastIndex(isTelling) + 1).join(" ");
    // "Airport - Harbour" must not become "- Harbour".
    return /^[\p{L}\p{N}](.*[\p{L}\p{M}\p{N}])?$/u.test(rest) ? rest : names[rank];
  });
}

/** Of a long name, the number or letter among its first two words: "12" of "Route 12: Zoo to Harbour". */
function codeOf(name: string): string {
  if (isShort(name)) return name;
  const codes = name.split(" ", 2).flatMap((word) => CODE.exec(word)?.[1] ?? []);
  return codes.at(0) ?? name;
}

/** "H–WTC" for "Hoboken - World Trade Center", and the first three letters of a single word. */
function initialsOf(name: string): string {
  const words = name.match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}'’]*| [-–—] /gu) ?? [name];
  const major = words.filter((word) => !/^\p{Ll}/u.test(word));
  const chosen = major.length > 1 ? major : words;
  if (chosen.length === 1) return lettersOf(chosen[0].slice(0, 24)).slice(0, 3).join("");
  const initials = chosen.slice(0, MOST_INITIALS).map((word) => {
    return word.startsWith(" ") ? "–" : (/^\d{1,2}(?!\d)/.exec(word)?.[0] ?? Array.from(word)[0]);
  });
  return initials.join("").replace(/–$/, "");
}
