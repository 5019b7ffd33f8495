// The flags that say what is minimised.
import { InvalidArgumentError, Option } from "commander";
import { MODELS, type ObjectiveOptions, resolveObjective } from "../core/model/costModel.js";
import { countPins, ignoredPinsWarnings, refuseIgnoredPins } from "../core/model/pins.js";
import type { Instance } from "../core/model/instance.js";
import { choiceOption, listArgument, numberArgument } from "./arguments.js";
import { printNote } from "./terminal.js";

export function modelOption(): Option {
  const description =
    "what is minimised: periphery (crossings, with ends at the edge; a corridor's default), free (crossings), or " +
    "weighted (penalties; a network's default)";
  return choiceOption("-m, --model <model>", description, MODELS);
}

/** From the value of that option. */
export const modelNamed = (flag?: string) => MODELS.find((model) => model === flag?.toUpperCase());

export function weightsOption(): Option {
  const description = "weighted model: such as stationSwap=20,junctionSeparation=0";
  return new Option("--weights <list>", description).argParser((text, earlier?: Record<string, number>) => {
    const entries = listArgument(text).map((entry): [string, number] => {
      const [name, value] = /^([\w-]+)=(.+)$/.exec(entry)?.slice(1) ?? [];
      if (!name) throw new InvalidArgumentError("Expected name=number, such as stationSwap=20.");
      return [name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()), numberArgument(value)];
    });
    return { ...earlier, ...Object.fromEntries(entries) };
  });
}

/** Names what the model will leave aside. */
export function warnOfUnusedInput(instance: Instance, options: ObjectiveOptions): void {
  refuseIgnoredPins(instance, options);
  const { model } = resolveObjective(instance, options);
  if (options.weights && model !== "WEIGHTED")
    printNote("warning", "--weights count only with --model weighted");
  for (const warning of ignoredPinsWarnings(countPins(instance), model)) printNote("warning", warning);
}
