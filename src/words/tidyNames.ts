/** Station names as a map shows them: without what nearly all share, and not in capitals. No two become alike. */
import { groupBy, mapOfSets } from "../core/model/collections.js";
import { closedUp } from "./stopNames.js";

type Change = (name: string) => string;

const NEARLY_ALL = { share: 0.7, count: 3 };
/** No real name is longer, and the patterns below need not be quick on one that is. */
const LONGEST_NAME = 200;

const STATION_WORDS = [
  /\s(?:(?:underground|metro|subway|light rail|rail|railway|train|tram|dlr|lrt|mrt|bus)\s)?(?:station|stn\.?|stop)(?=$|\s[-–(])/i,
  /^(?:estación(?: de)?|estação(?: de)?|gare(?: de)?(?! (?:de|du|des|la) | l['’])|stazione(?: di)?|station|bahnhof|haltestelle|станция|S\+U|U)\s/i,
  /(?:\s(?:bahnhof|bhf\.?|bf\.?|stasjon|asema)|駅|站|역)(?=$|\s?\()/i,
];
/** Without "Station", these name no place. */
const NO_PLACE =
  /^(?:(?:union|penn|centrale?|main|north|south|east|west|bus|new|old|fire|police)(?:$|\s[-–(])|\P{L}*[a-z]?\P{L}*$)/iu;
/** Such as " (Berlin)", ", stop 12" and "Freiburg, ". Each goes only where nearly all have the same, but for its number. */
const ASIDES = [/\s?\([^()]*\)$/, /(?:,|\s[-–])\s[^,–-]*$/, /^[^,]*,\s?/];

/** In the order given. */
export function tidyNames(names: string[]): string[] {
  const given = [...new Set(names)].filter((name) => name !== "" && name.length <= LONGEST_NAME);
  const steps = [
    () => withoutDirection,
    ...ASIDES.map((aside) => withoutShared(aside, (part) => part.toLowerCase().replace(/\d+[a-z]?/g, "0"))),
    ...STATION_WORDS.map((words) => withoutShared(words, () => "station")),
    withoutCapitals,
  ];
  const tidied = steps.reduce((current, step) => keptApart(current, step(current)), given);
  const shown = new Map(given.map((name, at) => [name, tidied[at]]));
  return names.map((name) => shown.get(name) ?? name);
}

/** Changes each name, unless it would then read as another does, before or after the change. */
function keptApart(names: string[], change: Change): string[] {
  const changed = names.map((name) => change(name) || name);
  const owners = mapOfSets<string, number>();
  for (const list of [names, changed]) list.forEach((name, at) => owners.of(name.toLowerCase()).add(at));
  return changed.map((name, at) => (owners.of(name.toLowerCase()).size === 1 ? name : names[at]));
}

const withoutDirection: Change = (name) =>
  name.replace(/\s\((?:[NSEW]B|(?:north|south|east|west|in|out)bound)\)$/i, "");

/** As in "Union Station - Metro Gold Line" and "Crenshaw K-Line". The lines at an interchange are there to see. */
export const withoutLine: Change = (name) =>
  name.replace(/(?<=\S)(?: [-–] [^–]*\blines?\b.*| \w-line| \(?line \w{1,3}\)?)$/i, "");

const withoutShared =
  (pattern: RegExp, kindOf: (part: string) => string) =>
  (names: string[]): Change => {
    const kindIn = (name: string) => pattern.exec(name)?.map(kindOf)[0];
    const least = Math.max(NEARLY_ALL.count, NEARLY_ALL.share * names.length);
    const shared = [...groupBy(names, kindIn)].find(([, alike]) => alike.length >= least)?.[0];
    return (name) => {
      if (shared === undefined || kindIn(name) !== shared) return name;
      const rest = closedUp(name.replace(pattern, ""));
      return NO_PLACE.test(rest) ? name : rest;
    };
  };

/** With fewer names in capitals than this, they are abbreviations, as "UCLA" is. */
const SHARE_IN_CAPITALS = 0.25;
const SMALL_WORDS = new Set(
  "of the and at on upon de del des du di da do dos das y am an im der und van".split(" "),
);
/** Other words without a vowel are initials. */
const SHORT_WORDS =
  /^(?:av|ave|st|str|rd|dr|ln|ct|pl|sq|bl|blvd|pk|pkwy|hwy|fwy|ctr|stn|mt|ft|jct|jr|hbf|bhf|bf)$/;
const STAYS_IN_CAPITALS = /^(?:[^aeiouy]+|x{0,3}(?:ix|iv|v?i{0,3})|ny|us|usa|uc|[ns][ew]|eb|jfk|lax|ymca)$/;

export function withoutCapitals(names: string[]): Change {
  const isInCapitals = (name: string) => /\p{Lu}{2}/u.test(name) && !/\p{Ll}/u.test(name);
  const loud = names.filter(isInCapitals);
  // Where no word is long, the names are codes.
  if (loud.length < SHARE_IN_CAPITALS * names.length || !loud.some((name) => /\p{Lu}{5}/u.test(name)))
    return (name) => name;
  const locale = loud.some((name) => name.includes("İ")) ? "tr" : "en";
  const initials = new Set(
    names.flatMap((name) => (isInCapitals(name) ? [] : (name.match(/\b[A-Z]{2,}\b/g) ?? []))),
  );
  const recased = (word: string, at: number, name: string) => {
    const lower = word.toLocaleLowerCase(locale);
    if (/^\d+(?:st|nd|rd|th)$/.test(lower) || (lower === "s" && /['’]/.test(name.charAt(at - 1))))
      return lower;
    const isInside =
      /\p{L}[ -]$/u.test(name.slice(0, at)) && /^[ -]\p{L}{3}/u.test(name.slice(at + word.length));
    if (isInside && SMALL_WORDS.has(lower)) return lower;
    const isInitials = initials.has(word) || (/^[a-z]+$/.test(lower) && STAYS_IN_CAPITALS.test(lower));
    if (/\d/.test(word) || (isInitials && !SHORT_WORDS.test(lower))) return word;
    return lower.replace(/^.|(?<=^mc)./gu, (letter) => letter.toLocaleUpperCase(locale));
  };
  return (name) => (isInCapitals(name) ? name.replace(/[\p{L}\p{M}\p{N}]+/gu, recased) : name);
}
