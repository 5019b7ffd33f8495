import { useColorScheme, useSessionStorage } from "@mantine/hooks";
import { useEffect, useState } from "react";
import type { Theme } from "../generated/operations.js";

/** State that belongs to one thing, and is back at `initial` when the key names another. */
export function useStateFor<Value>(key: string, initial: Value): [Value, (value: Value) => void] {
  const [held, setHeld] = useState({ key, value: initial });
  return [held.key === key ? held.value : initial, (value) => setHeld({ key, value })];
}

/** What the user has entered, and not yet made a map of. It outlasts Back and a reload, in its tab. */
export const useDraft = <Value>(name: string, defaultValue: Value) =>
  useSessionStorage({ key: `uncross.draft ${name}`, defaultValue, getInitialValueInEffect: false });

/** Aborts when the view closes. */
export function useLeaving(): AbortSignal {
  const [leaving] = useState(() => new AbortController());
  useEffect(() => () => leaving.abort(), [leaving]);
  return leaving.signal;
}

export const useSystemTheme = (): Theme =>
  useColorScheme(undefined, { getInitialValueInEffect: false }) === "dark" ? "DARK" : "LIGHT";
