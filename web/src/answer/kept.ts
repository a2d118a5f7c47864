/** How the user has left the answer. Its views are gone during each run, and come back as before. */
import { useLayoutEffect, useState } from "preact/hooks";

const kept = new Map<string, unknown>();
let keptDrop = -1;
let spot: { name: string; scroll: number } | null = null;

/** Other files start afresh. */
export function keepFor(drop: number): void {
  if (drop === keptDrop) return;
  kept.clear();
  [keptDrop, spot] = [drop, null];
}

export function keep(key: string, value: unknown): void {
  kept.set(key, value);
}

export function useKept<T>(key: string, initial: T): [T, (value: T) => void] {
  const [, redraw] = useState({});
  function set(value: T) {
    keep(key, value);
    redraw({});
  }
  return [kept.has(key) ? (kept.get(key) as T) : initial, set];
}

/** After the next run, the focus goes to the element that has this as its `data-spot`. */
export function comeBackTo(name: string): void {
  spot = { name, scroll: scrollY };
}

/** It leaves alone a user who has gone on to something else meanwhile. */
export function useComingBack(frame: { current: HTMLElement | null }, result: unknown): void {
  useLayoutEffect(() => {
    const request = requestAnimationFrame(() => {
      if (!spot || !frame.current?.checkVisibility()) return;
      const { name, scroll } = spot;
      spot = null;
      if (document.activeElement !== document.body) return;
      const own = frame.current.querySelector<HTMLElement>(`[data-spot="${CSS.escape(name)}"]`);
      scrollTo(scrollX, scroll);
      (own ?? frame.current).focus({ preventScroll: !own });
    });
    return () => cancelAnimationFrame(request);
  }, [result]);
}
