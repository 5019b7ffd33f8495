/** The settings of reading. Each is offered only for the formats that it can change. */
import type { ReadOptionsInput } from "../generated/operations.js";
import { Entry, Field, Select, Tick, toggled } from "../parts/fields.js";
import { COLOR_CHOICES, GROUPINGS, SETTINGS, SHAPES } from "../parts/settingWords.js";
import { counted, day, sentence } from "../parts/words.js";
import { ENCODINGS } from "./encodings.js";
import type { Inspection } from "./useInspection.js";

const COLUMNS_SHOWN = 60;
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

interface SettingProps extends Props {
  name: (typeof FIELDS)[number] | "shape" | "group" | "colors" | "encoding";
  /** The first is what the service does if the setting is left to it. */
  choices: [string, string][];
}

function Setting({ name, choices, options, change }: SettingProps) {
  const choose = (value: string) => change({ [name]: value || null });
  return (
    <Select
      label={SETTINGS[name]}
      choices={choices}
      value={options[name] ?? choices[0][0]}
      onChange={choose}
    />
  );
}

const AUTOMATIC: [string, string] = ["", "Automatic"];
const asChoice = (name: string): [string, string] => [name, name];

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
          choices={reading.sheets.map(asChoice)}
          value={options.sheet ?? reading.sheet ?? ""}
          onChange={(sheet) => change({ sheet, shape: null, ignoreColumns: null })}
        />
      )}
      {isTable && <Setting {...props} name="shape" choices={[AUTOMATIC, ...Object.entries(SHAPES)]} />}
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
          <div className="settings stack">
            {FIELDS.map((key) => (
              <Setting {...props} key={key} name={key} choices={[AUTOMATIC, ...names.map(asChoice)]} />
            ))}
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
    <Entry
      label={SETTINGS[key]}
      type="number"
      min={0}
      max={most}
      step="any"
      placeholder={format === "line-graph" ? "0" : "Automatic"}
      value={String(options[key] ?? "")}
      onCommit={(text) => change({ [key]: text ? Number(text) : null })}
    />
  );
  return (
    <details>
      <summary>More choices</summary>
      <div className="settings stack">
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
        {hasRoutes && (
          <>
            <Setting {...props} name="group" choices={Object.entries(GROUPINGS)} />
            <Setting {...props} name="colors" choices={Object.entries(COLOR_CHOICES)} />
            <Entry
              label={SETTINGS.routes}
              placeholder="All, or 1, 2, U5"
              value={options.routes?.join(", ") ?? ""}
              onCommit={(text) => change({ routes: text ? text.split(/\s*,\s*/).filter(Boolean) : null })}
            />
          </>
        )}
        <Setting
          {...props}
          name="encoding"
          choices={[["", "UTF-8, or as declared"], ...Object.entries(ENCODINGS)]}
        />
      </div>
      {inspection?.firstDate && inspection.lastDate && (
        <p className="hint">
          The timetable runs from {day(inspection.firstDate)} to {day(inspection.lastDate)}.
        </p>
      )}
    </details>
  );
}
