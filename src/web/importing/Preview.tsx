/** What a file would give, before anything is stored. */
import { useElementSize } from "@mantine/hooks";
import { keepPreviousData, skipToken, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { hasCode, Problem } from "../client/problem.js";
import { request } from "../client/queries.js";
import type { DrawOptions, InspectInput } from "../generated/operations.js";
import { MapCanvas } from "../map/MapCanvas.js";
import { parsePicture } from "../map/picture.js";
import { useSystemTheme } from "../parts/hooks.js";

async function inspect(input: InspectInput, options: DrawOptions, signal: AbortSignal) {
  const ask = (draws: boolean) => request("Inspect", { input, options, draws }, signal);
  // What is too large to draw can still be solved.
  const answer = await ask(true).catch((error: unknown) => {
    if (hasCode(error, "LIMIT_EXCEEDED")) return ask(false);
    throw error;
  });
  const { preview, ...found } = answer.inspect;
  return { ...found, picture: preview ? parsePicture(preview) : undefined };
}

/** What a file holds when it is read with some choices, and its picture. Nothing is stored. */
export function useInspection(input: InspectInput | undefined) {
  const { ref: watchWidth, width } = useElementSize();
  // Reading a large feed again for each change of the window would cost more than a badly folded preview.
  const [foldWidth, setFoldWidth] = useState<number>();
  if (foldWidth === undefined && width > 0) setFoldWidth(Math.floor(width));
  const options = { theme: useSystemTheme(), legend: false, foldWidth };
  const { data, error, isFetched, isPlaceholderData } = useQuery({
    queryKey: ["Inspect", input],
    queryFn: input && foldWidth !== undefined ? ({ signal }) => inspect(input, options, signal) : skipToken,
    placeholderData: keepPreviousData,
  });
  // Choices that give no map must not take away the controls that undo them.
  const [lastGood, setLastGood] = useState(data);
  if (data && !data.error && data !== lastGood) setLastGood(data);
  const refusal =
    !isPlaceholderData && data?.error ? new Problem({ ...data.error, extensions: data.error }) : undefined;
  return {
    watchWidth,
    inspection: data && !data.error ? data : (lastGood ?? data),
    isReading: input !== undefined && !isFetched,
    problem: error ?? refusal,
  };
}

export type Inspection = Awaited<ReturnType<typeof inspect>>;

interface Props extends ReturnType<typeof useInspection> {
  /** What it shows is no longer what the user has written. */
  isOutdated?: boolean;
  followed?: string;
  onHover?: (line: string | undefined) => void;
}

export function Preview(props: Props) {
  const { watchWidth, inspection, isReading, followed, onHover } = props;
  const isOutdated = !!props.problem || props.isOutdated;
  const isCurrent = inspection && !isOutdated && !isReading;
  return (
    <div ref={watchWidth} className={isOutdated ? "stage outdated" : "stage"} aria-busy={isReading}>
      <MapCanvas picture={inspection?.picture} followed={followed} onHover={onHover} />
      <div className="stage-note">
        {isReading && <span className="chip late">Reading…</span>}
        {isCurrent && inspection.picture && <span className="chip">Preview: not yet in order</span>}
      </div>
      {isCurrent && !inspection.picture && (
        <p className="stage-card floating stack">
          <strong>Too large for a preview</strong> You can still make the map.
        </p>
      )}
    </div>
  );
}
