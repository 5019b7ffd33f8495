import { useState } from "react";
import { request, useAction } from "../client/queries.js";
import type { OutputFormat, ProblemFormat, StripFormat } from "../generated/operations.js";
import { fetchFile } from "../map/fetchFile.js";
import { Entry, Select } from "../parts/fields.js";
import { ProblemNote, Warnings } from "../parts/notes.js";
import { bytesOf, saveFile } from "../parts/saving.js";
import { UNITS } from "../parts/words.js";
import { isActive, nameOf } from "./subject.js";
import type { Bench } from "./useWorkbench.js";

const PICTURES = [
  { format: "PDF", label: "PDF", ending: "pdf", use: "to print" },
  { format: "SVG", label: "SVG", ending: "svg", use: "to polish in a drawing program" },
  { format: "PNG", label: "PNG", ending: "png", use: "for slides and web pages" },
  { format: "HTML", label: "Web page", ending: "html", use: "one file that zooms and finds stations" },
  { format: "STRIPS", label: "Line strips", ending: "strips.zip", use: "a zip with a file for each line" },
] as const;
const DATA = [
  { format: "GEOJSON", label: "Line graph", ending: "geojson", use: "to keep this order next season" },
  { format: "WEBMAP", label: "Web map", ending: "webmap.geojson", use: "GeoJSON, to lay over a base map" },
  { format: "PMTILES", label: "Tiles", ending: "pmtiles", use: "PMTiles, evenly spaced at each zoom" },
  { format: "JSON", label: "JSON", ending: "json", use: "the order on each track, with the figures" },
] as const;
const PROBLEMS = [
  { format: "LP", use: "for an integer solver" },
  { format: "WCNF", use: "for a MaxSAT solver" },
] as const;

const OWN_SIZE = "other";
const PAPERS = {
  "": "As large as the map needs",
  ...Object.fromEntries(["A5", "A4", "A3", "A2", "A1", "A0"].map((size) => [size, size])),
  letter: "US Letter",
  legal: "US Legal",
  tabloid: "US Tabloid",
  [OWN_SIZE]: "Another size…",
};

export function Downloads(bench: Bench) {
  const { instance, job, model, layout, look: options, keeping } = bench;
  const { id, kind } = instance;
  const name = nameOf(bench);
  const { run, busy, error } = useAction();
  const [warnings, setWarnings] = useState<string[]>([]);
  const [wantsOwnSize, setWantsOwnSize] = useState(false);
  const [stripFormat, setStripFormat] = useState<StripFormat>("PDF");
  const paper = keeping.document.look?.paper ?? "";
  const isOwnSize = wantsOwnSize || !Object.hasOwn(PAPERS, paper);
  const setPaper = (size: string) => keeping.changeLook({ paper: size || undefined });
  const isUnsolved = layout.of === "map" ? layout.unsolved : layout.of === "unsolved";

  const download = async (format: OutputFormat, ending: string) => {
    // A change that is on its way belongs in the file.
    await keeping.done();
    const wait = !isUnsolved && (!isActive(job) || !job?.bestSoFar);
    const source = layout.of === "map" ? { ...layout, wait } : layout;
    const isPicture = PICTURES.some((picture) => picture.format === format);
    const dataOptions = format === "GEOJSON" ? { style: options.style } : { style: null };
    const file = await fetchFile(source, format, isPicture ? { ...options, stripFormat } : dataOptions);
    setWarnings(file.warnings);
    saveFile(
      isUnsolved ? `${name} before` : name,
      ending,
      new Blob([bytesOf(file)], { type: file.mediaType }),
    );
  };
  const downloadProblem = async (format: ProblemFormat) => {
    const answer = await request("ProblemFile", { id, format, model, weights: job?.weights });
    saveFile(name, format.toLowerCase(), new Blob([answer.instance?.problem ?? ""]));
  };
  const row = (label: string, use: string, work: () => Promise<unknown>, disabled = false) => (
    <li key={label} className="bar">
      <button disabled={disabled} aria-busy={busy} onClick={() => run(work)}>
        {label}
      </button>
      <span className="hint">{use}</span>
    </li>
  );
  const rows = (files: readonly (typeof PICTURES | typeof DATA)[number][]) =>
    files.map(({ format, label, ending, use }) =>
      row(label, use, () => download(format, ending), isUnsolved && format !== "SVG"),
    );

  return (
    <>
      <section aria-label="Pictures">
        <div className={isOwnSize ? "pairs" : undefined}>
          <Select<string>
            label="Paper"
            choices={PAPERS}
            value={isOwnSize ? OWN_SIZE : paper}
            onChange={(next) => {
              setWantsOwnSize(next === OWN_SIZE);
              setPaper(next === OWN_SIZE ? "" : next);
            }}
          />
          {isOwnSize && <Entry label="Size" value={paper} placeholder="600x400mm" onCommit={setPaper} />}
        </div>
        <ul className="files dense stack">{rows(PICTURES)}</ul>
        <Select<StripFormat>
          label="Strips as"
          choices={["PDF", "SVG", "PNG"]}
          value={stripFormat}
          onChange={setStripFormat}
        />
        {isUnsolved && <p className="hint">The order before solving comes only as SVG.</p>}
        <p role="status" className="hint">
          {busy && <span className="late">Preparing the file…</span>}
        </p>
        <ProblemNote problem={error} />
        <Warnings title="about the last file" warnings={warnings} open />
      </section>
      <section aria-label="Data">
        <h2>For other programs</h2>
        <ul className="files dense stack">
          {rows(DATA.filter(({ format }) => kind === "NETWORK" || format === "GEOJSON" || format === "JSON"))}
        </ul>
        <details>
          <summary>To check the proof</summary>
          <p className="hint">The problem of finding the fewest {UNITS[model]}s.</p>
          <ul className="files dense stack">
            {PROBLEMS.map(({ format, use }) => row(format, use, () => downloadProblem(format)))}
          </ul>
        </details>
      </section>
    </>
  );
}
