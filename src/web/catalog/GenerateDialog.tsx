import { useState } from "react";
import { request } from "../client/request.js";
import { GenerateInstances, type Generator } from "../generated/operations.js";
import { FormDialog } from "../parts/Dialog.js";
import { Field, Select } from "../parts/fields.js";

const GENERATORS: Record<Generator, string> = {
  RANDOM: "Random: lines between any two stations",
  BAND: "Band: a long corridor with few lines on each track",
  TREE: "Tree: a network that branches, without a loop",
  PLANAR: "Planar: a network with loops, where no tracks cross",
};
const NUMBERS = { pattern: String.raw`\s*\d+([,\s]+\d+)*[,\s]*`, title: "Whole numbers, such as 10, 20, 40" };

export function GenerateDialog({ libraryId, onClose }: { libraryId: string; onClose: () => void }) {
  const [generator, setGenerator] = useState<Generator>("RANDOM");
  const generate = async (field: (name: string) => string) => {
    const numbersIn = (name: string) => field(name).match(/\d+/g)?.map(Number);
    const [lines = [], multiplicities, seeds] = ["lines", "multiplicities", "seeds"].map(numbersIn);
    await request(GenerateInstances, { input: { libraryId, generator, lines, multiplicities, seeds } });
  };
  return (
    <FormDialog title="Generate maps" deed="Add to the library" onSubmit={generate} onClose={onClose}>
      <p className="quiet">One map is made for each combination. The same numbers give the same maps.</p>
      <Select label="Family" choices={GENERATORS} value={generator} onChange={setGenerator} />
      <Field label="Numbers of lines" name="lines" defaultValue="10, 20, 30" required {...NUMBERS} />
      <Field
        label="Most lines on one track"
        name="multiplicities"
        placeholder="As the family has it"
        {...NUMBERS}
      />
      <Field label="Seeds" name="seeds" defaultValue="1, 2, 3" {...NUMBERS} />
    </FormDialog>
  );
}
