import { useAnswer } from "../client/queries.js";
import { Service } from "../generated/operations.js";

/** The one library that the key opens, if it is a read-only key. The page then offers nothing that would be refused. */
export const useReadOnly = (): string | undefined =>
  useAnswer(Service, {}).data?.service.readOnlyLibraryId ?? undefined;
