import type { InspectQuery } from "../generated/operations.js";

/** The extensions of an error have the same faults as a failed inspection. */
type Inspected = NonNullable<InspectQuery["inspect"]["error"]>["faults"][number];
type Fault = Pick<Inspected, "place" | "message"> & Partial<Inspected>;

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

export function hasCode(
  error: unknown,
  code: "UNAUTHENTICATED" | "UNAVAILABLE" | "LIMIT_EXCEEDED" | "REVISION_CONFLICT" | "NOT_READY",
): boolean {
  return error instanceof Problem && error.code === code;
}
