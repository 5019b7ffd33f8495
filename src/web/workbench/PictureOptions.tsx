import { useState } from "react";
import type { DrawOptions } from "../generated/operations.js";
import { Checkbox, Select } from "../parts/fields.js";
import { useSystemTheme } from "../parts/useSystemTheme.js";

/** Steps, not sliders: the server draws each change anew. An empty key is its default. */
const SIZES = {
  lineWidth: { label: "Line width", choices: { "3.0": "Thin", "": "Regular", "8.0": "Bold" } },
  lineSpacing: { label: "Line spacing", choices: { "0.0": "None", "": "Regular", "3.5": "Wide" } },
  fontSize: { label: "Text size", choices: { "9.0": "Small", "": "Regular", "16.0": "Large" } },
  scale: { label: "Distances", choices: { "0.7": "Short", "": "Regular", "1.5": "Long" } },
};

export function usePictureOptions() {
  const [chosen, setChosen] = useState<DrawOptions>({});
  const options = { theme: useSystemTheme(), ...chosen };
  return { options, change: (changes: DrawOptions) => setChosen({ ...chosen, ...changes }) };
}

export function PictureOptions({ options, change }: ReturnType<typeof usePictureOptions>) {
  return (
    <section aria-label="Look">
      <div className="pairs">
        {(Object.keys(SIZES) as (keyof typeof SIZES)[]).map((name) => (
          <Select<string>
            key={name}
            {...SIZES[name]}
            value={options[name]?.toFixed(1) ?? ""}
            onChange={(size) => change({ [name]: size ? Number(size) : undefined })}
          />
        ))}
        <Checkbox label="Names" checked={options.labels ?? true} onChange={(labels) => change({ labels })} />
        <Checkbox
          label="Dark"
          checked={options.theme === "DARK"}
          onChange={(dark) => change({ theme: dark ? "DARK" : "LIGHT" })}
        />
        <Checkbox
          label="One-way arrows"
          checked={options.arrows ?? true}
          onChange={(arrows) => change({ arrows })}
        />
        <Checkbox
          label="Legend in files"
          checked={options.legend ?? true}
          onChange={(legend) => change({ legend })}
        />
      </div>
    </section>
  );
}
