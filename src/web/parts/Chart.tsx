/**
 * The one chart, for the page and for a file to put in a paper. Its look is all in SVG attributes, so the file needs no
 * style sheet, and converters to PDF read it. Series differ in dashes and marks, so it loses nothing in black and white.
 */
import { useElementSize } from "@mantine/hooks";
import { scaleLinear, scaleLog } from "d3-scale";
import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";
import type { Point } from "../../geometry/point.js";
import { figure } from "./words.js";

interface Series {
  legend: string;
  line: Point[];
  marks?: (Point & { isHollow?: boolean })[];
}

interface Axis {
  title: string;
  /** Times are in milliseconds. Those on a logarithmic axis must be above 0. */
  kind: "count" | "time" | "log time";
}

export interface Plot {
  label: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** Each value holds until the next point, and the last one to the edge. */
  isStepped?: boolean;
  /** Said after the legend. */
  note?: string | false;
}

/** A mark is a path that starts at its point. */
const LOOKS = [
  { light: "#000000", dark: "#eceded", dashes: undefined, mark: "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0" },
  { light: "#1c5fc4", dark: "#85b4ff", dashes: "7 3", mark: "m-2.7-2.7h5.4v5.4h-5.4z" },
  { light: "#b3261e", dark: "#ff958c", dashes: "1.5 2.5", mark: "m0-3.9 3.6 6.2h-7.2z" },
  { light: "#1b7446", dark: "#67cf97", dashes: "8 2 2 2", mark: "m0-4 3.4 4-3.4 4-3.4-4z" },
  { light: "#955700", dark: "#e8b35c", dashes: "4 4", mark: "m0 3.9 3.6-6.2h-7.2z" },
  { light: "#7a3fb0", dark: "#c9a0f0", dashes: "14 2", mark: "m-3.4-3.4h6.8l-6.8 6.8h6.8z" },
];
const INSET = { top: 10, right: 20, bottom: 38 };
const LETTER_PIXELS = 7;
const ROW_PIXELS = 17;
/** Across a column of 12 cm, the text has 9 points. */
const FILE = { width: 460, height: 280 };

function lookOf(index: number, isFile?: boolean) {
  const { light, dark, dashes } = LOOKS[index % LOOKS.length];
  // Past the first round, the same strokes come with other marks.
  const { mark } = LOOKS[(index + Math.floor(index / LOOKS.length)) % LOOKS.length];
  return { color: isFile ? light : `light-dark(${light}, ${dark})`, dashes, mark };
}

const timeLabel = (ms: number) => (ms < 1000 && ms > 0 ? `${figure(ms)} ms` : `${figure(ms / 1000)} s`);
const isDecade = (value: number) => Math.abs(Math.log10(value) - Math.round(Math.log10(value))) < 1e-9;

/** A scale from the values to the range, with a labelled tick about every `gap` pixels. */
function scaleOf({ kind }: Axis, values: number[], range: number[], gap: number) {
  const least = values.reduce((a, b) => Math.min(a, b), values.at(0) ?? 1);
  const most = values.reduce((a, b) => Math.max(a, b), least);
  const count = Math.abs(range[1] - range[0]) / gap;
  const scale = {
    count: () => scaleLinear([least, Math.max(most, least + 1)], range).nice(count),
    time: () => scaleLinear([0, most || 1], range),
    "log time": () => scaleLog([least, Math.max(most, 2 * least)], range).nice(),
  }[kind]();
  const ticks = kind === "log time" ? scale.ticks().filter(isDecade) : scale.ticks(count);
  // Decades come however little room there is.
  const stride = kind === "log time" ? Math.ceil((ticks.length - 1) / (1.5 * count)) : 1;
  const labelled = ticks.filter((value, index) =>
    kind === "count" ? Number.isInteger(value) : index % stride === 0,
  );
  const at = (value: number) => Math.round(10 * scale(value)) / 10;
  const label = kind === "count" ? figure : timeLabel;
  return { at, ticks: labelled.map((value) => ({ place: at(value), text: label(value) })) };
}

/** As wide as there is room. */
export function Chart({ plot, height }: { plot: Plot; height: number }) {
  const { ref, width } = useElementSize();
  return (
    <figure ref={ref} className="chart">
      {width > 0 && (
        <svg overflow="visible" viewBox={`0 0 ${width} ${height}`} role="img" aria-label={plot.label}>
          <Curves plot={plot} width={width} height={height} />
        </svg>
      )}
      <figcaption className="row">
        {plot.series.map(({ legend, marks }, index) => (
          <span key={index}>
            <SeriesMark index={index} hasMark={!!marks} /> {legend}
          </span>
        ))}
        {plot.note && <span className="quiet">{plot.note}</span>}
      </figcaption>
    </figure>
  );
}

/** The chart as a standalone SVG file, dark on white, with its legend below. */
export function chartFile(plot: Plot): Blob {
  const rows = [...plot.series.map(({ legend }) => legend), plot.note || []].flat();
  const width = Math.max(FILE.width, ...rows.map((row) => 50 + LETTER_PIXELS * row.length));
  const height = FILE.height + ROW_PIXELS * rows.length + 12;
  const holder = document.createElement("div");
  const root = createRoot(holder);
  const picture = (
    <svg {...{ width, height }} viewBox={`0 0 ${width} ${height}`} fontFamily="Helvetica, Arial, sans-serif">
      <title>{plot.label}</title>
      <rect {...{ width, height }} fill="#fff" />
      <Curves plot={plot} width={width} height={FILE.height} isFile />
      {rows.map((row, index) => (
        <g key={index} transform={`translate(12 ${FILE.height + ROW_PIXELS * index + 8})`}>
          {index < plot.series.length && <SeriesMark index={index} hasMark isFile />}
          <text x={index < plot.series.length ? 38 : 0} y={9} fontSize={12}>
            {row}
          </text>
        </g>
      ))}
    </svg>
  );
  flushSync(() => root.render(picture));
  const text = new XMLSerializer().serializeToString(holder.children[0]);
  root.unmount();
  // XML cannot hold control characters, which a name may.
  return new Blob([text.replace(/[\p{Cc}\p{Noncharacter_Code_Point}]/gu, " ")], { type: "image/svg+xml" });
}

function Curves({ plot, width, height, isFile }: { plot: Plot; isFile?: boolean } & typeof FILE) {
  const points = plot.series.flatMap(({ line, marks = [] }) => [...line, ...marks]);
  const valuesOf = (key: keyof Point) => points.map((point) => point[key]);
  const [bottom, right] = [height - INSET.bottom, width - INSET.right];
  const y = scaleOf(plot.y, valuesOf("y"), [bottom, INSET.top], 45);
  const left = 26 + LETTER_PIXELS * Math.max(...y.ticks.map(({ text }) => text.length));
  const x = scaleOf(plot.x, valuesOf("x"), [left, right], 70);
  const place = (point: Point) => `${x.at(point.x)} ${y.at(point.y)}`;
  const step = (point: Point) => (plot.isStepped ? `H${x.at(point.x)}V${y.at(point.y)}` : `L${place(point)}`);
  const pathOf = ([first, ...rest]: Point[]) =>
    `M${place(first)}${rest.map(step).join("")}${plot.isStepped ? `H${right}` : ""}`;
  const rules = y.ticks.map((tick) => `M${left} ${tick.place}H${right}`).join("");
  const notches = x.ticks.map((tick) => `M${tick.place} ${bottom}v4`).join("");
  return (
    <>
      <g className="axis quiet" fill="currentColor" fontSize={12} textAnchor="middle">
        <path d={rules} stroke="currentColor" strokeOpacity={0.15} />
        <path d={`M${left} ${INSET.top}V${bottom}H${right}${notches}`} fill="none" stroke="currentColor" />
        {y.ticks.map((tick) => (
          <text key={tick.text} x={left - 7} y={tick.place + 4} textAnchor="end">
            {tick.text}
          </text>
        ))}
        {x.ticks.map((tick) => (
          <text key={tick.text} x={tick.place} y={bottom + 17}>
            {tick.text}
          </text>
        ))}
        <text transform={`translate(12 ${(INSET.top + bottom) / 2}) rotate(-90)`}>{plot.y.title}</text>
        <text x={(left + right) / 2} y={height - 4}>
          {plot.x.title}
        </text>
      </g>
      {plot.series.map(({ line, marks = [] }, index) => {
        const { color, dashes, mark } = lookOf(index, isFile);
        const marksThat = (areHollow: boolean) =>
          marks.flatMap((one) => (!!one.isHollow === areHollow ? `M${place(one)}${mark}` : [])).join("");
        return (
          <g key={index} stroke={color} fill="none">
            {line.length > 0 && (
              <path className="series" d={pathOf(line)} strokeWidth={1.5} strokeDasharray={dashes} />
            )}
            <path className="marks" d={marksThat(false)} fill={color} />
            <path className="hollow marks" d={marksThat(true)} />
          </g>
        );
      })}
    </>
  );
}

type SampleProps = { index: number; hasMark: boolean; isFile?: boolean };

/** A sample of a series, for a legend. */
export function SeriesMark({ index, hasMark, isFile }: SampleProps) {
  const { color, dashes, mark } = lookOf(index, isFile);
  return (
    <svg width={32} height={10} stroke={color} fill={color} aria-hidden>
      <path d="M0 5H32" strokeWidth={1.5} strokeDasharray={dashes} />
      {hasMark && <path d={`M16 5${mark}`} />}
    </svg>
  );
}
