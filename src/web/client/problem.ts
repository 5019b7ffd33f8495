import type { WholeFaultFragment } from "../generated/operations.js";

/** The extensions of an error have the same faults as a failed inspection. */
type Fault = Pick<WholeFaultFragment, "place" | "message"> & Partial<WholeFaultFragment>;

export interface ErrorBody {
  message: string;
  extensions?: { code?: string; faults?: Fault[] };
}

/** A failure, in words for the user. */
export class Problem extends Error {
  readonly code: string | undefined;
  readonly faults: Fault[];

  constructor({ message, extensions }: ErrorBody) {
    super(message);
    this.code = extensions?.code;
    this.faults = extensions?.faults ?? [];
  }
}

/** Also of the errors of `checkMap`, which the page shares with the service. */
export const faultsOf = (error: unknown): Fault[] => (error as Partial<Problem> | null)?.faults ?? [];

type Code = "UNAUTHENTICATED" | "UNAVAILABLE" | "LIMIT_EXCEEDED" | "REVISION_CONFLICT" | "NOT_READY";

export const hasCode = (error: unknown, code: Code) => error instanceof Problem && error.code === code;
