import { withoutNulls } from "../core/model/collections.js";
import { throwIfAny } from "../core/model/errors.js";
import {
  ANY_VALUE,
  optionFaults,
  type OptionRules,
  refuseUnknownOptions,
} from "../core/model/optionRules.js";
import { isEncoding } from "./decodeText.js";
import { type ReadOptions, READ_RULES } from "./reading.js";

/** Throws `INVALID_INPUT` with every fault. A fault's place is the option's name. */
export async function checkReadOptions(options: ReadOptions): Promise<void> {
  const isKnown = typeof options.encoding === "string" && (await isEncoding(options.encoding));
  const rules: OptionRules<ReadOptions> = {
    ...READ_RULES,
    encoding: [() => isKnown, "an encoding such as utf-8, windows-1250, shift_jis or gbk"],
    maxExpandedBytes: ANY_VALUE,
    onProgress: ANY_VALUE,
    signal: ANY_VALUE,
  };
  refuseUnknownOptions(options, Object.keys(rules), {
    edits: "give the instance and the edits to applyEdits",
    format: "the format is found from the content",
  });
  throwIfAny(optionFaults(withoutNulls(options), rules));
}
