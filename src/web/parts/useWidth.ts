import { type RefCallback, useCallback, useState } from "react";

/** An element's width in pixels, rounded down to `step`. Undefined until it is on the page. */
export function useWidth(step: number): [RefCallback<Element>, number | undefined] {
  const [width, setWidth] = useState<number>();
  const watch = useCallback(
    (element: Element) => {
      const resizes = new ResizeObserver(() =>
        setWidth(Math.max(1, Math.floor(element.clientWidth / step)) * step),
      );
      resizes.observe(element);
      return () => resizes.disconnect();
    },
    [step],
  );
  return [watch, width];
}
