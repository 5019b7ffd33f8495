import { useQuery } from "../client/useLoaded.js";
import { EarlierMaps } from "../generated/operations.js";
import { Field, FileButton, Select } from "../parts/fields.js";
import { moment } from "../parts/words.js";
import type { Goal } from "./useSolver.js";

const FROM_FILE = "file";

/** Chooses an earlier map whose order the next one should keep. */
export function KeepFields({
  value,
  onChange,
}: {
  value: Goal["keep"];
  onChange: (keep: Goal["keep"]) => void;
}) {
  const maps = useQuery(EarlierMaps, {}).data?.jobs.nodes ?? [];
  const choices = new Map([["", "None"]]);
  if (value?.fileName) choices.set(FROM_FILE, value.fileName);
  if (value?.jobId) choices.set(value.jobId, "The earlier map");
  // Each edit is a job, so only a map's last of each day is listed.
  const listed = new Set<string>();
  for (const { id, instance, createdAt } of maps) {
    const key = `${instance.name} ${new Date(createdAt).toDateString()}`;
    if (!listed.has(key) || id === value?.jobId) choices.set(id, `${instance.name}, ${moment(createdAt)}`);
    listed.add(key);
  }
  const changePrice = value?.changePrice;
  const choose = (jobId: string) =>
    jobId !== FROM_FILE && onChange(jobId ? { jobId, changePrice } : undefined);
  const read = async (file: File) =>
    onChange({ content: await file.text(), fileName: file.name, changePrice });
  return (
    <details open={value !== undefined || undefined}>
      <summary>Keep an earlier map’s order</summary>
      <p className="hint">
        Riders have learned the old map. Of all the best orders, this takes the one that changes it least.
        Choose a map from here, or a solved line graph.
      </p>
      <div className="field-and-button">
        <Select
          label="Earlier map"
          choices={[...choices]}
          value={value?.fileName ? FROM_FILE : (value?.jobId ?? "")}
          onChange={choose}
        />
        <FileButton label="From a file" onFiles={([file]) => void read(file)} />
      </div>
      {value && (
        <>
          <Field label="Price of each pair of lines that changes sides">
            <input
              type="number"
              min={0}
              max={1_000_000}
              placeholder="Only as a tie-break"
              value={changePrice ?? ""}
              onChange={({ target }) =>
                onChange({ ...value, changePrice: target.value ? Number(target.value) : null })
              }
            />
          </Field>
          <p className="hint">With a price, more crossings are accepted where that spares a change.</p>
        </>
      )}
    </details>
  );
}
