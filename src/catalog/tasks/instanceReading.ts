import { corridorFromJson } from "../../formats/corridorJson.js";
import type { ReadOptions } from "../../formats/reading.js";
import { readInstance, readInstanceFile } from "../../formats/readInstance.js";
import { UncrossError } from "../../model/errors.js";
import { networkFromRoutes, type RouteNetwork } from "../../model/networkFromRoutes.js";
import { type PinChange, withPins } from "../../model/withPins.js";
import type { NewInstance } from "../../store/instances.js";
import type { Limits } from "../limits.js";
import { fromStored, listedName, type Stored, toStored } from "../storedInstance.js";

interface Reading extends Pick<ReadOptions, "modes" | "routes"> {
  limits: Limits;
}

const optionsOf = ({ modes, routes, limits }: Reading): ReadOptions => ({
  modes,
  routes,
  maxExpandedBytes: limits.expandedBytes,
});

export function readCorridor({ corridor, limits }: { corridor: unknown; limits: Limits }): NewInstance {
  return toStored(corridorFromJson(corridor), limits);
}

export function readRoutes({ network, limits }: { network: RouteNetwork; limits: Limits }): NewInstance {
  return toStored(networkFromRoutes(network), limits);
}

export async function readContent(
  input: Reading & { content: string; base64: boolean },
): Promise<NewInstance> {
  const content = input.base64 ? decodeBase64(input.content) : input.content;
  const { instance, warnings } = await readInstance(content, optionsOf(input));
  return toStored(instance, input.limits, warnings);
}

export async function readFile(
  input: Reading & { path: string; fallbackName: string },
): Promise<NewInstance> {
  const { instance, warnings } = await readInstanceFile(input.path, optionsOf(input));
  return {
    ...toStored(instance, input.limits, warnings),
    name: listedName(instance.name ?? input.fallbackName),
  };
}

export function copy(input: Stored & { pins: PinChange[]; limits: Limits }): NewInstance {
  return toStored(withPins(fromStored(input), input.pins), input.limits);
}

/** `Buffer.from` alone would skip what it cannot read. */
function decodeBase64(text: string): Buffer {
  const stray = text.search(/[^\w\s+/=-]/);
  if (stray < 0) return Buffer.from(text, "base64");
  const message = `this is not base64: character ${stray + 1} is ${JSON.stringify(text[stray])}`;
  throw new UncrossError("INVALID_INPUT", [{ place: "content", message }]);
}
