import { useState } from "react";
import { type Problem, toProblem } from "./problem.js";

export interface Action {
  /** Does nothing while an earlier run is busy, so that a double click sends one request. */
  run: (work: () => Promise<unknown>) => void;
  busy: boolean;
  problem: Problem | undefined;
}

/** Something that the user sets off. It is never repeated for them, since it may have taken effect. */
export function useAction(): Action {
  const [{ busy, problem }, setState] = useState<{ busy: boolean; problem?: Problem }>({ busy: false });
  const run = (work: () => Promise<unknown>) => {
    if (busy) return;
    setState({ busy: true });
    work().then(
      () => setState({ busy: false }),
      (error: unknown) => setState({ busy: false, problem: toProblem(error) }),
    );
  };
  return { run, busy, problem };
}
