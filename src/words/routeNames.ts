/** What a route's name says beside its line. */
import { wordsOf } from "./stopNames.js";

/** As in "Tram 1: Harbour → Castle" and "Red (Harbour - Market)". */
export const withoutEnds = (name: string): string => name.replace(/\s*[:(][^:(]*(→|↔|=>|->| [-–] ).*|:$/, "");

const DIRECTION =
  /(?:[\s_:/(-]|(?<=\d))(?:[nsew]b?|(?:north|south|east|west|in|out)(?:bound)?|[io]b|up|down|return|aller|retour|ida|vuelta|volta|hin|rück|andata|ritorno)\)?$/iu;

export function withoutDirection(name: string): string {
  const at = name.search(DIRECTION);
  return at > 0 ? name.slice(0, at).replace(/[\s_:/(-]{1,4}$/, "") || name : name;
}

/** The same for "A to B" and "B to A". */
export const inAnyOrder = (name: string): string => wordsOf(name).sort().join(" ");
