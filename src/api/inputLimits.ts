// Bounds every list and every string in an operation's arguments, whether written out or sent as variables. It
// runs before GraphQL coerces them, which takes far longer. What is not named here gets the small default, so a new
// argument is bounded without anyone thinking of it.
import { getNamedType, type GraphQLInputType, isInputObjectType } from "graphql";
import { invalid, MAX_TAGS } from "../catalog/faults.js";
import { type Limits, refusePast } from "../catalog/limits.js";
import { isObject } from "../core/json/jsonValues.js";
import { quote } from "../core/model/errors.js";
import { LIMITS, refuseOver } from "../core/model/limits.js";

const LIST_ITEMS = 1000;
const COMPARED_BATCHES = 100;
const STRING_LENGTH = 100_000;

/** The most items of a list, by `Type.field` or `field.argument`. A name stands for the operator's limit. */
export const INPUT_BOUNDS: Partial<Record<string, number | keyof Limits>> = {
  "CreateInstanceInput.lines": "lines",
  "CreateInstanceInput.stations": "stations",
  "LineInput.skips": "stations",
  "CreateNetworkInput.lines": "lines",
  "CreateNetworkInput.stations": "stations",
  "NetworkLineInput.stations": "stations",
  "CopyInstanceInput.pins": "bodyValues",
  "SubmitLayoutInput.tracks": "bodyValues",
  "SubmitLayoutInput.sides": "lines",
  "TrackOrderInput.atFrom": LIMITS.multiplicity,
  "TrackOrderInput.atTo": LIMITS.multiplicity,
  "DrawOptions.highlight": "lines",
  "DrawOptions.language": 2,
  "DrawOptions.markChanges": "bodyValues",
  "GenerateInstancesInput.lines": "generated",
  "GenerateInstancesInput.multiplicities": "generated",
  "GenerateInstancesInput.seeds": "generated",
  "ReadOptionsInput.routes": "lines",
  "ImportInstanceInput.routes": "lines",
  "InstanceFilter.withoutTags": MAX_TAGS,
  "comparison.batchIds": COMPARED_BATCHES,
  "comparisonCsv.batchIds": COMPARED_BATCHES,
  "comparisonSeries.batchIds": COMPARED_BATCHES,
  "ranking.batchIds": COMPARED_BATCHES,
  "runsCsv.batchIds": COMPARED_BATCHES,
};

/** Whole files. A task reads them, under limits of its own. */
const FILE_FIELDS = /\.(content|edits|document)$/;

/** An argument, or a field of one. Without a `type`, the schema has no such place. */
export interface Input {
  coordinate: string;
  type?: GraphQLInputType;
  /** As a fault names it. */
  place: string;
}

/** Counts the input of one request. A variable counts each time that it is used. */
export class InputLimits {
  #values = 0;
  #characters = 0;

  constructor(private readonly limits: Limits) {}

  refuseIfOver(value: unknown, input: Input): void {
    const { coordinate, place } = input;
    refusePast(this.limits, "bodyValues", ++this.#values, "values in all arguments");
    if (typeof value === "string") {
      this.#characters += value.length;
      if (value.length > STRING_LENGTH && !FILE_FIELDS.test(coordinate))
        refuseOver(STRING_LENGTH, value.length, "characters", place);
    } else if (Array.isArray(value)) {
      const bound = INPUT_BOUNDS[coordinate] ?? LIST_ITEMS;
      if (typeof bound === "number") refuseOver(bound, value.length, "items", place);
      else refusePast(this.limits, bound, value.length, "items", place);
      for (const item of value) this.refuseIfOver(item, input);
    } else if (isObject(value)) {
      this.#walkFields(value, input);
    }
  }

  #walkFields(object: Record<string, unknown>, { type, place }: Input): void {
    const named = getNamedType(type);
    const fields: Partial<Record<string, { type: GraphQLInputType }>> = isInputObjectType(named)
      ? named.getFields()
      : {};
    const prefix = place === "input" ? "" : `${place}.`;
    const sizeBefore = this.#values + this.#characters;
    let unknown;
    for (const [name, value] of Object.entries(object)) {
      if (!fields[name]) {
        unknown = name;
        this.#characters += name.length;
      }
      this.refuseIfOver(value, {
        coordinate: `${named?.name ?? ""}.${name}`,
        type: fields[name]?.type,
        place: prefix + name.slice(0, 80),
      });
    }
    // GraphQL would quote the whole object, once for each field that it does not know.
    if (unknown !== undefined && this.#values + this.#characters - sizeBefore > STRING_LENGTH)
      throw invalid(place, `there is no field ${quote(unknown)}`);
  }
}
