import type { Request } from "express";
import {
  assertInputObjectType,
  coerceInputValue,
  getNamedType,
  getNullableType,
  type GraphQLInputType,
  isEnumType,
  isInputObjectType,
  isListType,
} from "graphql";
import { invalid } from "../../catalog/faults.js";
import { type Fault, quote, throwIfAny } from "../../core/model/errors.js";
import type { Services } from "../context.js";
import { InputLimits } from "../inputLimits.js";

const SWITCHES = new Map([
  ["", true],
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);

/**
 * A URL's query, read as GraphQL input types, so that each option in the schema is a parameter too. Names may
 * be written as flags are (`merge-distance`), enums in either case, and lists with commas.
 */
export class Parameters {
  readonly #services: Services;
  readonly #unread = new Map<string, string[]>();

  constructor(request: Request, services: Services) {
    this.#services = services;
    for (const [given, value] of new URL(request.originalUrl, "http://localhost").searchParams) {
      const name = given.replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());
      if (!this.#unread.get(name)?.push(value)) this.#unread.set(name, [value]);
    }
  }

  text(name: string): string | undefined {
    return this.#take(name)?.[0];
  }

  isSet(name: string): boolean {
    const value = SWITCHES.get(this.text(name) ?? "false");
    if (value === undefined) throw invalid(name, "expected true or false");
    return value;
  }

  list(name: string): string[] | undefined {
    return this.#take(name)?.flatMap((value) => value.split(",").map((item) => item.trim()));
  }

  /** The fields of an input type that are given. With `only`, no others are read. */
  input(typeName: string, only?: string[]): Record<string, unknown> {
    const faults: Fault[] = [];
    const inputLimits = new InputLimits(this.#services.limits);
    const entries = Object.values(assertInputObjectType(this.#services.schema.getType(typeName)).getFields())
      .filter(({ name }) => this.#unread.has(name) && (only?.includes(name) ?? true))
      .map(({ name, type }): [string, unknown] => {
        const value = this.#valueOf(name, type);
        inputLimits.refuseIfOver(value, { coordinate: `${typeName}.${name}`, type, place: name });
        const report = (_path: unknown, _value: unknown, { message }: Error) =>
          faults.push({ place: name, message: message.slice(0, 300) });
        return [name, coerceInputValue(value, type, report)];
      });
    throwIfAny(faults);
    return Object.fromEntries(entries);
  }

  /** A warning for each parameter that nothing has read. */
  warnings(): string[] {
    return Array.from(
      this.#unread.keys(),
      (name) => `There is no parameter ${quote(name)}; it has no effect.`,
    );
  }

  #take(name: string): string[] | undefined {
    const values = this.#unread.get(name);
    this.#unread.delete(name);
    return values;
  }

  /** What does not parse stays text, for GraphQL to refuse. */
  #valueOf(name: string, type: GraphQLInputType): unknown {
    const named = getNamedType(type);
    if (isListType(getNullableType(type)) && !isInputObjectType(named)) return this.list(name);
    const text = this.text(name) ?? "";
    if (isEnumType(named)) return text.toUpperCase();
    if (named.name === "Boolean") return SWITCHES.get(text) ?? text;
    if (named.name === "String") return text;
    if (!isInputObjectType(named)) return text !== "" && Number.isFinite(Number(text)) ? Number(text) : text;
    this.#services.queries.refuseLargeJson(text);
    try {
      return JSON.parse(text);
    } catch {
      return text;
    }
  }
}
