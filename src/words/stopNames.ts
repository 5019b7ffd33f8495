/** How the names of two stops compare, once what tells the platforms of one station apart is set aside. */
import { minBy } from "../core/model/numbers.js";
import { accentsOf, plain } from "./spelling.js";

// Some exporters make names unique so: "Hidalgo_1_2".
const SERIAL = /(?:_\d{1,2}){1,6}$/;
const FILLERS = new Set(["and", "at", "station", "stn", "stop", "platform"]);
/** A kerb's letter or side. In "8th & O" and "Avenue H", the letter is a street. */
const SIDE = /^(?:[a-z]|north|south|east|west)$/;
const STREET_AT_END =
  /(?:[&+@/]|\b(?:and|at|av|ave|avenue|calle|terminal)\b)\W{0,3}[a-z](?:\W{1,3}(?:station|stn|stop))?\W*$/;
/** What is left of a name's end to tell kerbs apart: a letter, a side, a house number or a code. */
const LAST_MARK = /[ ,:-]{1,3}(?:stop )?"?(?:\p{L}?\d+\p{L}?|\p{L}|north|south|east|west)"?$/iu;
const SHORT_FORMS = new Map(
  Object.entries({ street: "st", avenue: "av", ave: "av", road: "rd", square: "sq", boulevard: "blvd" }),
);

export function wordsOf(name: string): string[] {
  return plain(name).match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

const bareName = (name: string): string =>
  QUALIFIERS.reduce((rest, qualifier) => rest.replace(qualifier, " "), name.normalize().replace(SERIAL, ""));

/** The words that name the place itself: "Market Square (Bay C) NB" gives "market" and "sq". */
export function coreWords(name: string): Set<string> {
  const bare = plain(bareName(name));
  const words = wordsOf(bare).filter((word) => !FILLERS.has(word));
  if (words.length > 1 && SIDE.test(words[words.length - 1]) && !STREET_AT_END.test(bare)) words.pop();
  return new Set((words.length > 0 ? words : wordsOf(name)).map((word) => SHORT_FORMS.get(word) ?? word));
}

/** For names of the same words: "Tân Phú" is not "Tân Phù", while "Tan Phu" may be either. */
export function differInAccents(a: string, b: string): boolean {
  if (a === b || accentsOf(a) === "") return false;
  const [one, other] = [a, b].map((name) => accentsOf(bareName(name)));
  return one !== "" && other !== "" && one !== other;
}

/** As in "Birch 01". A house number has no leading zero. */
const KERB_NUMBER = /^0\d$/;

/**
 * "numbered" names are those of a station's kerbs. "similar" ones differ only in a house number or code at their
 * end, or in that one has a few more words, as "Metro Hidalgo" and "Hidalgo" do.
 */
export function likeness(a: Set<string>, b: Set<string>): "same" | "numbered" | "similar" | "different" {
  const [fewer, more] = a.size <= b.size ? [a, b] : [b, a];
  const unshared = [...fewer].filter((word) => !more.has(word));
  if (unshared.length === fewer.size) return "different";
  if (unshared.length === 0 && fewer.size === more.size) return "same";
  if (unshared.length === 0) return 2 * fewer.size >= more.size ? "similar" : "different";
  const [code, otherCode] = [fewer, more].map((words) => /^[a-z]?\d+$/.exec([...words].at(-1) ?? "")?.[0]);
  if (!otherCode || fewer.size !== more.size || unshared.join() !== code) return "different";
  return KERB_NUMBER.test(code) || KERB_NUMBER.test(otherCode) ? "numbered" : "similar";
}

/** A serial or a kerb's number counts the stops of one name, and is no part of it. */
export const withoutSerial = (name: string): string => name.replace(SERIAL, "").replace(/ 0\d$/, "") || name;

/** The name of a station that has stops of these names: the shortest, less only what tells those stops apart. */
export function commonName(given: string[]): string {
  const names = given.map(withoutSerial);
  const wordLists = names.map((name) => ` ${wordsOf(name).join(" ")} `);
  const isShared = (part: string) =>
    wordLists.every((words) => words.includes(` ${wordsOf(part).join(" ")} `));
  const shortest = minBy(names, ({ length }) => length);
  if (isShared(shortest)) return shortest;
  const withoutOwn = (name: string, qualifier: RegExp) =>
    name.replace(qualifier, (part) => (isShared(part) ? part : " "));
  const stripped = (name: string) => closedUp(QUALIFIERS.reduce(withoutOwn, name));
  const common = stripped(shortest) || shortest;
  const stem = common.replace(LAST_MARK, "");
  const isKerb = !/\d$/.test(common) || names.every((name) => LAST_MARK.test(stripped(name)));
  return isKerb && !isShared(common) && isShared(stem) ? stem : common;
}

/** Adds the name to those that are taken, with a number if it is among them, and gives what it added. */
export function claimName(name: string, taken: Set<string>): string {
  let unique = name;
  for (let use = 2; taken.has(unique); use++) unique = `${name} (${use})`;
  taken.add(unique);
  return unique;
}

// The parts of a stop's name that tell the platforms of one station apart.

const phrase = (pattern: string) => new RegExp(`(?<![\\p{L}\\p{N}])(?:${pattern})(?![\\p{L}\\p{N}])`, "giu");

const PLATFORM = phrase(
  "(?:platform|plat|track|bay|stand|stance|gate|berth|bahnsteig|bussteig|steig|gleis|kante|quai|voie|and[eé]n|binario|perron|spoor|laituri|l[aä]ge)\\.? ?(?:\\d{1,3}[a-z]?|[a-z]\\d{0,2})",
);
const DIRECTION = phrase(
  "(?:north|south|east|west|in|out) ?bound|[nsew]b|[nf]s|(?:near|far) ?side|arrivals?|departures?|opp|opposite",
);
const ON_REQUEST = phrase(
  "(?<= )(?:a richiesta?|on request|request stop|hail and ride(?: location)?|na [zż][aą]danie|n[zż])",
);
const TOWARDS = / (?:towards?|richtung|ri\.|direction|direcci[oó]n|sentido) .*/giu;
const BRACKETS = /(?<=.)[([][^()[\]]*[)\]]/g;

const QUALIFIERS = [BRACKETS, TOWARDS, ON_REQUEST, PLATFORM, DIRECTION];

/** Without the spaces, brackets and dashes that a removed part leaves behind. */
export const closedUp = (name: string): string =>
  name
    .replace(/\s+/g, " ")
    .replace(/ ?[([] ?[)\]]/g, "")
    .replace(/^[ ,:/–-]+|[ ,:/–-]{1,9}$/g, "");
