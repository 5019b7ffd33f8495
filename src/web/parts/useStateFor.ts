import { useState } from "react";

/** State that belongs to one thing, and is back at `initial` when the key names another. */
export function useStateFor<Value>(key: string, initial: Value): [Value, (value: Value) => void] {
  const [held, setHeld] = useState({ key, value: initial });
  return [held.key === key ? held.value : initial, (value) => setHeld({ key, value })];
}
