import type { Algorithm, InstanceKind, Method, Model } from "../generated/operations.js";

export const KINDS: Record<InstanceKind, string> = { CORRIDOR: "Corridor", NETWORK: "Network" };

export const MODELS: Record<Model, string> = { PERIPHERY: "Periphery", FREE: "Free", WEIGHTED: "Weighted" };

export const MODEL_HINTS: Record<Model, string> = {
  PERIPHERY: "Lines cross between stations, and end at the edge of their bundle.",
  FREE: "Lines cross between stations, and may end anywhere in their bundle.",
  WEIGHTED: "Lines cross only at nodes. Crossing at a station costs most, and parting neighbours costs too.",
};

export const ALGORITHMS: Record<Algorithm, string> = {
  AUTO: "Automatic",
  EXACT: "Exact",
  FPT: "FPT",
  ILP: "Integer program",
  HEURISTIC: "Heuristic",
};

export const METHODS: Record<Method, string> = {
  EXACT: "the exact algorithm",
  FPT: "the FPT algorithm",
  ILP: "an integer program",
  HEURISTIC: "local search",
  DIRECT: "direct construction",
  PLANARITY: "the crossing-free test",
  BRANCH_AND_BOUND: "branch and bound",
};

export const figure = (value: number): string => value.toLocaleString("en");

export const plural = (count: number, noun: string): string => (count === 1 ? noun : `${noun}s`);

export const counted = (count: number, noun: string): string => `${figure(count)} ${plural(count, noun)}`;

export const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export function duration(ms: number): string {
  if (ms < 999.5) return `${Math.max(1, Math.round(ms))} ms`;
  if (ms < 9950) return `${(ms / 1000).toFixed(1)} s`;
  if (ms < 120_000) return `${Math.round(ms / 1000)} s`;
  if (ms < 7_200_000) return `${Math.round(ms / 60_000)} min`;
  return `${figure(Math.round(ms / 3_600_000))} h`;
}

const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export const moment = (iso: string): string => MOMENT.format(new Date(iso));
