/** The settings of reading, and the choice of lines. Each is offered only for the formats that it can change. */
import { type ComponentProps, useState } from "react";
import { Badge } from "../editing/Chips.js";
import { lineName } from "../editing/Keys.js";
import type { ReadOptionsInput } from "../generated/operations.js";
import { Entry, Field, NumberEntry, orNone, Search, Select, Tick, toggled } from "../parts/fields.js";
import { COLOR_CHOICES, GROUPINGS, SETTINGS, SHAPES } from "../parts/settingWords.js";
import { byName, counted, day, figure, nameHas, sentence } from "../parts/words.js";
import { ENCODINGS } from "./ReadQuestion.js";
import type { Inspection } from "./Preview.js";

const COLUMNS_SHOWN = 60;
const LINES_SHOWN = 300;
const SEARCHABLE_FROM = 15;
const ROUTE_FORMATS = ["gtfs", "geojson", "kml", "shapefile", "osm"];
const FIELDS = ["lineField", "colorField", "stationField"] as const;

interface Props {
  /** Absent, or without a format, if the file could not be read at all. Then every setting may help. */
  inspection: Inspection | undefined;
  options: ReadOptionsInput;
  change: (options: ReadOptionsInput) => void;
}

export function Modes({ inspection, options, change }: Props) {
  const modes = inspection?.modes ?? [];
  if (modes.length < 2) return null;
  const all = modes.map(({ mode }) => mode);
  const named = options.modes?.filter((name) => all.includes(name));
  const chosen = named?.length ? named : modes.filter((mode) => mode.chosen).map(({ mode }) => mode);
  const tick = (mode: string, isIn: boolean) => {
    const next = toggled(chosen, mode, isIn);
    // A map needs some kind, so taking away the last one brings in the others.
    change({ modes: next.length > 0 ? next : toggled(all, mode, false) });
  };
  return (
    <section aria-label={SETTINGS.modes}>
      <h2>{SETTINGS.modes}</h2>
      <ul>
        {modes.map(({ mode, routes }) => (
          <Tick
            key={mode}
            label={sentence(mode.replace("-", " "))}
            hint={counted(routes, "route")}
            checked={chosen.includes(mode)}
            onChange={(isIn) => tick(mode, isIn)}
          />
        ))}
      </ul>
    </section>
  );
}

type Listed = (typeof FIELDS)[number] | "shape" | "group" | "colors" | "encoding";

/** The service's own choice is `usual`. */
function select(
  { options, change }: Props,
  name: Listed,
  choices: ComponentProps<typeof Select>["choices"],
  usual = "",
) {
  const value = options[name] ?? usual;
  const choose = (next: string) => change({ [name]: next || null });
  return <Select key={name} label={SETTINGS[name]} choices={choices} value={value} onChange={choose} />;
}

export function TableChoices({ isOutdated, ...props }: Props & { isOutdated: boolean }) {
  const { inspection, options, change } = props;
  const reading = inspection?.reading;
  const isTable = (inspection?.format ?? "table") === "table";
  if (!reading && !isTable) return null;
  const ignored = options.ignoreColumns ?? [];
  const names = [...new Set([...(reading?.fields.map(({ name }) => name) ?? []), ...ignored])];
  const roleOf = (name: string) => reading?.fields.find((field) => field.name === name)?.role;
  return (
    <section aria-label="How it was read">
      <h2>How it was read</h2>
      {reading && !isOutdated && <p className="hint">{sentence(reading.summary)}</p>}
      {reading?.sheets && reading.sheets.length > 1 && (
        <Select
          label={SETTINGS.sheet}
          choices={reading.sheets}
          value={options.sheet ?? reading.sheet ?? ""}
          onChange={(sheet) => change({ sheet, shape: null, ignoreColumns: null })}
        />
      )}
      {isTable && select(props, "shape", { "": "Automatic", ...SHAPES })}
      {names.length > 0 && (
        <details open={!isTable || undefined}>
          <summary>{isTable ? SETTINGS.ignoreColumns : "Properties"}</summary>
          {isTable && (
            <ul>
              {names.slice(0, COLUMNS_SHOWN).map((name) => (
                <Tick
                  key={name}
                  label={<bdi>{name}</bdi>}
                  hint={roleOf(name) ?? "not used"}
                  checked={!ignored.includes(name)}
                  onChange={(isRead) => change({ ignoreColumns: toggled(ignored, name, !isRead) })}
                />
              ))}
            </ul>
          )}
          <div className="settings dense stack">
            {FIELDS.map((key) => select(props, key, orNone("Automatic", names)))}
          </div>
        </details>
      )}
    </section>
  );
}

export function MoreChoices(props: Props) {
  const { inspection, options, change } = props;
  const format = inspection?.format;
  const hasRoutes = !format || ROUTE_FORMATS.includes(format);
  const hasTrips = !format || format === "gtfs";
  const numberField = (key: "mergeDistance" | "minShare", most: number) => (
    <NumberEntry
      label={SETTINGS[key]}
      min={0}
      max={most}
      placeholder={format === "line-graph" ? "0" : "Automatic"}
      value={options[key]}
      onCommit={(value) => change({ [key]: value ?? null })}
    />
  );
  return (
    <details>
      <summary>More choices</summary>
      <div className="settings dense stack">
        {hasTrips && (
          <Field
            label={SETTINGS.date}
            // It reports each digit of the year as a date, so only those within the timetable count.
            type="date"
            min={inspection?.firstDate ?? "1970-01-01"}
            max={inspection?.lastDate ?? undefined}
            defaultValue={options.date ?? ""}
            onChange={({ target }) => target.validity.valid && change({ date: target.value || null })}
            onBlur={({ target }) => target.reportValidity()}
          />
        )}
        {hasTrips && numberField("minShare", 100)}
        {inspection?.kind !== "CORRIDOR" && numberField("mergeDistance", 1000)}
        {hasRoutes && select(props, "group", GROUPINGS, "AUTO")}
        {hasRoutes && select(props, "colors", COLOR_CHOICES, "AUTO")}
        {hasRoutes && (
          <Entry
            label={SETTINGS.routes}
            placeholder="All, or 1, 2, U5"
            value={options.routes?.join(", ") ?? ""}
            onCommit={(text) => change({ routes: text ? text.split(/\s*,\s*/).filter(Boolean) : null })}
          />
        )}
        {select(props, "encoding", { "": "UTF-8, or as declared", ...ENCODINGS })}
      </div>
      {inspection?.firstDate && inspection.lastDate && (
        <p className="hint">
          The timetable runs from {day(inspection.firstDate)} to {day(inspection.lastDate)}.
        </p>
      )}
    </details>
  );
}

interface LineProps {
  lines: Inspection["lines"];
  unticked: ReadonlySet<string>;
  onTick: (ids: string[], isTicked: boolean) => void;
  onHover: (id: string | undefined) => void;
}

export function LineTicks({ lines, unticked, onTick, onHover }: LineProps) {
  const [search, setSearch] = useState("");
  const found = lines
    .map((line) => ({ ...line, name: lineName(line) }))
    .filter(nameHas(search))
    .sort(byName);
  const ids = found.map(({ id }) => id);
  const hasModes = new Set(lines.map(({ mode }) => mode)).size > 1;
  return (
    <section aria-label="Lines">
      <div className="spread bar">
        <h2>
          Lines{" "}
          <span className="hint">
            {figure(lines.length - unticked.size)} of {figure(lines.length)}
          </span>
        </h2>
        <button onClick={() => onTick(ids, true)}>All</button>
        <button onClick={() => onTick(ids, false)}>None</button>
      </div>
      {(lines.length >= SEARCHABLE_FROM || search) && (
        <Search label="Find a line" value={search} onChange={setSearch} />
      )}
      <ul>
        {found.slice(0, LINES_SHOWN).map(({ id, name, color, mode, trips }) => (
          <Tick
            key={id}
            label={<Badge name={name} color={color ?? "gray"} />}
            hint={[hasModes && mode, trips != null && counted(trips, "trip")].filter(Boolean).join(" · ")}
            checked={!unticked.has(id)}
            onChange={(isTicked) => onTick([id], isTicked)}
            onPointerEnter={({ pointerType }) => pointerType !== "touch" && onHover(id)}
            onPointerLeave={() => onHover(undefined)}
          />
        ))}
        {found.length > LINES_SHOWN && (
          <li className="hint">and {figure(found.length - LINES_SHOWN)} more</li>
        )}
      </ul>
    </section>
  );
}
