/** Finds the lines or stations that an entry means, and says so when it means none. */
import { distance } from "fastest-levenshtein";
import { groupBy, mapOfLists } from "../../core/model/collections.js";
import { quote } from "../../core/model/errors.js";
import { minBy } from "../../core/model/numbers.js";
import { isPartOf } from "../../words/spelling.js";
import { coreWords } from "../../words/stopNames.js";

/** Each suggestion reads every name, and a document for another city needs no more of them. */
const MOST_SUGGESTIONS = 50;
const COMPARED_CHARACTERS = 64;

const folded = (name: string): string => name.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").trim();

/** The end of a message: the name nearest in spelling, if there is any name. */
export function suggestion(given: string, names: Iterable<string>): string {
  const wanted = folded(given.slice(0, COMPARED_CHARACTERS));
  const all = [...names];
  if (all.length === 0) return "";
  const nearest = minBy(all, (name) => {
    const other = folded(name.slice(0, COMPARED_CHARACTERS));
    const unlikeness = distance(wanted, other) / Math.max(wanted.length, other.length, 1);
    // "Hbf" is nearer to "Freiburg Hbf" than to "Hof".
    const isPart =
      wanted.length > 2 && other.length > 2 && (other.includes(wanted) || wanted.includes(other));
    return isPart ? unlikeness / 4 : unlikeness;
  });
  return `; the nearest is ${quote(nearest)}`;
}

interface Named {
  id: string;
  /** Absent on a junction, which only its id can name. */
  name?: string;
  /** Another id, such as the one that a station has in its feed. */
  alias?: string;
}

export class Names {
  private readonly nameOf: Map<string, string | undefined>;
  private readonly byName = mapOfLists<string, string>();
  private readonly byFoldedName = mapOfLists<string, string>();
  private byCore?: Map<string, string[]>;
  private readonly byAlias = mapOfLists<string | undefined, string>();
  /** Lets later entries use a name that the document itself gives. */
  protected readonly byNewName = mapOfLists<string, string>();
  private suggestions = 0;

  constructor(
    private readonly noun: string,
    items: Named[],
    protected readonly warnings: string[],
  ) {
    this.nameOf = new Map(items.map(({ id, name }) => [id, name]));
    for (const { id, name, alias } of items) {
      if (name === undefined) continue;
      this.byName.of(name).push(id);
      this.byFoldedName.of(folded(name)).push(id);
      this.byAlias.of(alias).push(id);
    }
  }

  /** For a message. */
  quoted(id: string): string {
    return quote(this.nameOf.get(id) ?? id);
  }

  /** The ids that `key` means: by id, else by name, else by a new name, else by name in another case, else by another form of it. */
  find(key: string, place: string): string[] {
    const named = this.byName.get(key);
    const ownName = this.nameOf.get(key);
    // A junction's id gives way to a station of that name.
    if (named && (ownName === undefined || ownName === key)) return named;
    if (named) {
      const taken = `${quote(key)} is taken as the id of ${this.noun} ${quote(ownName)}`;
      const advice = `for the ${this.noun} of that name, write its id ${quote(named[0])}`;
      this.warnings.push(`${place}: ${taken}; ${advice}`);
    }
    if (this.nameOf.has(key)) return [key];
    const ids =
      this.byAlias.get(key) ??
      this.byNewName.get(key) ??
      this.byFoldedName.get(folded(key)) ??
      this.findOtherForm(key);
    if (ids) return ids;
    const nearest = this.suggestions++ < MOST_SUGGESTIONS ? suggestion(key, this.byName.keys()) : "";
    this.warnings.push(`${place}: there is no ${this.noun} ${quote(key)}${nearest}`);
    return [];
  }

  /** The only station whose name has just a "Station", brackets or a platform more or less, as in a picture. */
  private findOtherForm(key: string): string[] | undefined {
    if (this.noun !== "station") return undefined;
    this.byCore ??= groupBy(this.byName.keys(), coreOf);
    const alike = (this.byCore.get(coreOf(key)) ?? []).filter(
      (name) => isPartOf(key, name) || isPartOf(name, key),
    );
    // "Mill" means "Mill Station" rather than "Mill West Station".
    const plainest = alike.filter((name) => alike.every((other) => isPartOf(name, other)));
    return plainest.length === 1 ? this.byName.get(plainest[0]) : undefined;
  }
}

const coreOf = (name: string): string => [...coreWords(name)].join(" ") || name;
