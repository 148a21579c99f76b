import { useLayoutEffect, useReducer, useRef } from 'preact/hooks';

/** A value that lives outside the component tree. */
export interface Cell<Value> {
  get(): Value;
  set(value: Value): void;
  listeners: Set<() => void>;
}

export function createCell<Value>(initial: Value): Cell<Value> {
  let current = initial;
  const listeners = new Set<() => void>();
  return {
    listeners,
    get: () => current,
    set(value) {
      current = value;
      for (const listener of listeners) listener();
    },
  };
}

/** Renders again only when what `pick` makes of the value changes. */
export function useFromCell<Value, Picked>(cell: Cell<Value>, pick: (value: Value) => Picked): Picked {
  const [, renderAgain] = useReducer((count: number) => count + 1, 0);
  const picked = pick(cell.get());
  const shown = useRef({ pick, picked });
  shown.current = { pick, picked };
  useLayoutEffect(() => {
    const listener = () => Object.is(shown.current.pick(cell.get()), shown.current.picked) || renderAgain(null);
    cell.listeners.add(listener);
    listener();
    return () => void cell.listeners.delete(listener);
  }, [cell]);
  return picked;
}

export const useCell = <Value>(cell: Cell<Value>): Value => useFromCell(cell, (value) => value);
