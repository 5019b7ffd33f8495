import { useAction } from "../client/useAction.js";
import type { DrawOptions } from "../generated/operations.js";
import { fetchFile, type Source } from "../map/fetchFile.js";
import { toPng } from "../map/toPng.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { saveFile } from "../parts/saveFile.js";

const FILES = [
  { label: "SVG", format: "svg", type: "image/svg+xml" },
  { label: "PNG", format: "svg", type: "image/svg+xml" },
  { label: "GeoJSON", format: "geoJson", type: "application/geo+json" },
  { label: "JSON", format: "json", type: "application/json" },
] as const;

/** Downloads the layout that is shown. */
export function Downloads({ name, source, options }: { name: string; source: Source; options: DrawOptions }) {
  const { run, busy, problem } = useAction();
  const unsolved = source.of === "unsolved";
  const download = async ({ label, format, type }: (typeof FILES)[number]) => {
    const file = new Blob([await fetchFile({ source, format, options })], { type });
    saveFile(
      unsolved ? `${name} before` : name,
      label.toLowerCase(),
      label === "PNG" ? await toPng(file) : file,
    );
  };
  return (
    <section aria-label="Download" className="downloads">
      <h2>Download</h2>
      <div className="row" aria-busy={busy}>
        {FILES.map((file) => (
          <button
            key={file.label}
            disabled={unsolved && file.format !== "svg"}
            onClick={() => run(() => download(file))}
          >
            {file.label}
          </button>
        ))}
      </div>
      <ProblemNote problem={problem} />
    </section>
  );
}
