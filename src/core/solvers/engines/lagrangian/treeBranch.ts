/** The arrangements in which some literals are false. Literals are those of cuttingPlanes/program.ts. */
export interface Branch {
  barred: number[];
  /** None of them costs less. */
  bound: number;
  /** The bound that it is expected to reach without a split. */
  promise: number;
  /** More work on it will not pay. */
  isSettled: boolean;
  /** By literal: how far it holds in the relaxation. */
  values: Float32Array;
  /** By variable: how much depends on it, if the relaxation can tell. */
  stakes?: Float32Array;
}
