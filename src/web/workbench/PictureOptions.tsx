import { Checkbox, Select } from "../parts/fields.js";
import type { Bench } from "./useWorkbench.js";

/** Steps, not sliders: the server draws each change anew. An empty key is its default. */
const SIZES = {
  lineWidth: { label: "Line width", choices: { "3.0": "Thin", "": "Regular", "8.0": "Bold" } },
  lineSpacing: { label: "Line spacing", choices: { "0.0": "None", "": "Regular", "3.5": "Wide" } },
  fontSize: { label: "Text size", choices: { "9.0": "Small", "": "Regular", "16.0": "Large" } },
  scale: { label: "Distances", choices: { "0.7": "Short", "": "Regular", "1.5": "Long" } },
};

const PARTS = { labels: "Names", arrows: "One-way arrows", legend: "Legend in files" };

export function PictureOptions({ instance, look, changeLook }: Bench) {
  const [first = "", second = ""] = [look.language ?? []].flat();
  const languages = instance.languages.map((code): [string, string] => [code, code]);
  const setLanguages = (...codes: string[]) =>
    changeLook({ language: codes[0] ? codes.filter(Boolean) : undefined });
  return (
    <section aria-label="Look">
      <div className="pairs">
        {(Object.keys(SIZES) as (keyof typeof SIZES)[]).map((name) => (
          <Select<string>
            key={name}
            {...SIZES[name]}
            value={look[name]?.toFixed(1) ?? ""}
            onChange={(size) => changeLook({ [name]: size ? Number(size) : undefined })}
          />
        ))}
        {languages.length > 0 && (
          <Select
            label="Language"
            choices={[["", "The data's own"], ...languages]}
            value={first}
            onChange={(code) => setLanguages(code, second)}
          />
        )}
        {first !== "" && (
          <Select
            label="Second language"
            choices={[["", "None"], ...languages]}
            value={second}
            onChange={(code) => setLanguages(first, code)}
          />
        )}
        {(Object.keys(PARTS) as (keyof typeof PARTS)[]).map((name) => (
          <Checkbox
            key={name}
            label={PARTS[name]}
            checked={look[name] ?? true}
            onChange={(isOn) => changeLook({ [name]: isOn })}
          />
        ))}
        <Checkbox
          label="Tidy spelling"
          checked={look.names !== "RAW"}
          onChange={(isOn) => changeLook({ names: isOn ? "TIDY" : "RAW" })}
        />
        <Checkbox
          label="Dark"
          checked={look.theme === "DARK"}
          onChange={(dark) => changeLook({ theme: dark ? "DARK" : "LIGHT" })}
        />
      </div>
    </section>
  );
}
