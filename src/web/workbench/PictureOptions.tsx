import type { Look } from "../../maps/document.js";
import { useAction } from "../client/queries.js";
import { uploadFile } from "../client/transport.js";
import { Checkbox, Entry, FileButton, orNone, Select } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import type { Bench } from "./useWorkbench.js";

/** A list whose choice "" is the default, a box that is ticked unless the value is `off`, or a field. */
type Control = { label: string } & (
  | { choices: Record<string, string> }
  | { off: false | string }
  | { type: "text" | "number"; placeholder?: string }
);

/** Sizes have a decimal, since an object would put whole numbers first. */
const CONTROLS: Partial<Record<keyof Look, Control>> = {
  title: { label: "Title", type: "text", placeholder: "The map's name" },
  lineWidth: { label: "Line width", choices: { "3.0": "Thin", "": "Regular", "8.0": "Bold" } },
  lineSpacing: { label: "Line spacing", choices: { "0.0": "None", "": "Regular", "3.5": "Wide" } },
  fontSize: { label: "Text size", choices: { "9.0": "Small", "": "Regular", "16.0": "Large" } },
  minFontSize: { label: "Smallest names on paper, in points", type: "number", placeholder: "6" },
  scale: { label: "Distances", choices: { "0.7": "Short", "": "Regular", "1.5": "Long" } },
  labels: { label: "Names", off: false },
  arrows: { label: "One-way arrows", off: false },
  legend: { label: "Legend in files", off: false },
  names: { label: "Tidy spelling", off: "raw" },
  theme: { label: "Theme", choices: { "": "Light in files", light: "Light", dark: "Dark" } },
};

interface Props {
  control: Control;
  value: string | number | boolean | undefined;
  onChange: (value: Props["value"]) => void;
}

function Option({ control, value, onChange }: Props) {
  if ("off" in control) {
    const tick = (isOn: boolean) => onChange(isOn ? undefined : control.off);
    return <Checkbox label={control.label} checked={value !== control.off} onChange={tick} />;
  }
  const isText = "type" in control && control.type === "text";
  const take = (text: string) =>
    onChange(text === "" ? undefined : isText || isNaN(Number(text)) ? text : Number(text));
  if ("type" in control) return <Entry {...control} step="any" value={String(value ?? "")} onCommit={take} />;
  const key = typeof value === "number" && Number.isInteger(value) ? value.toFixed(1) : String(value ?? "");
  return <Select {...control} value={key} onChange={take} />;
}

export function PictureOptions({ instance: { languages }, keeping: { document, changeLook } }: Bench) {
  const { look = {} } = document;
  const { run, busy, error } = useAction();
  const [first = "", second = ""] = [look.language ?? []].flat();
  const setLanguages = (...codes: string[]) =>
    changeLook({ language: codes[0] ? codes.filter(Boolean) : undefined });
  return (
    <section aria-label="Look">
      <div className="pairs">
        {Object.entries(CONTROLS).map(([key, control]) => (
          <Option
            key={key}
            control={control}
            value={look[key as keyof Look] as Props["value"]}
            onChange={(value) => changeLook({ [key]: value })}
          />
        ))}
        {languages.length > 0 && (
          <Select
            label="Language"
            choices={orNone("The data's own", languages)}
            value={first}
            onChange={(code) => setLanguages(code, second)}
          />
        )}
        {first !== "" && (
          <Select
            label="Second language"
            choices={orNone("None", languages)}
            value={second}
            onChange={(code) => setLanguages(first, code)}
          />
        )}
      </div>
      <div className="row">
        <FileButton
          label={busy ? "Sending…" : "Choose a typeface"}
          multiple
          onFiles={(files) =>
            run(async () => changeLook({ typeface: await Promise.all(files.map(uploadFile)) }))
          }
        />
        {look.typeface && (
          <button onClick={() => changeLook({ typeface: undefined })}>Use the built-in font</button>
        )}
      </div>
      <p className="hint">A .ttf or .otf file, or the regular and the bold together.</p>
      <ProblemNote problem={error} />
    </section>
  );
}
