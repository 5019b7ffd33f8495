import { useSyncExternalStore } from "react";
import type { Theme } from "../generated/operations.js";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function listen(listener: () => void): () => void {
  prefersDark.addEventListener("change", listener);
  return () => prefersDark.removeEventListener("change", listener);
}

export const useSystemTheme = (): Theme =>
  useSyncExternalStore(listen, () => (prefersDark.matches ? "DARK" : "LIGHT"));
