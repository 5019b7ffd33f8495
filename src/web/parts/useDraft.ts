import { useSessionStorage } from "@mantine/hooks";

/** What the user has entered, and not yet made a map of. It outlasts Back and a reload, in its tab. */
export const useDraft = <Value>(name: string, defaultValue: Value) =>
  useSessionStorage({ key: `uncross.draft ${name}`, defaultValue, getInitialValueInEffect: false });
