import { MapCanvas } from "../map/MapCanvas.js";
import type { useInspection } from "./useInspection.js";

interface Props extends ReturnType<typeof useInspection> {
  followed?: string;
  onHover?: (line: string | undefined) => void;
}

export function Preview({ watchWidth, inspection, isReading, problem, followed, onHover }: Props) {
  return (
    <div ref={watchWidth} className={problem ? "stage outdated" : "stage"} aria-busy={isReading}>
      <MapCanvas picture={inspection?.picture} followed={followed} onHover={onHover ?? (() => undefined)} />
      <div className="stage-note">
        {isReading ? (
          <span className="chip late">Reading…</span>
        ) : (
          inspection &&
          !problem && (
            <span className="chip">
              {inspection.picture ? "Preview: not yet in order" : "Too large for a preview"}
            </span>
          )
        )}
      </div>
    </div>
  );
}
