import { useLayoutEffect, useState } from 'preact/hooks';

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

export function useCell<Value>(cell: Cell<Value>): Value {
  const [, setSeen] = useState(cell.get);
  useLayoutEffect(() => {
    const listener = () => setSeen(cell.get);
    cell.listeners.add(listener);
    listener();
    return () => void cell.listeners.delete(listener);
  }, [cell]);
  return cell.get();
}
