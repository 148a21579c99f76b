import { useState } from 'preact/hooks';

export const asError = (thrown: unknown): Error => (thrown instanceof Error ? thrown : new Error(String(thrown)));

/** Something that the user asks for: whether it is under way, and how it last ended. */
export function useAction<Arguments extends unknown[], Result>(action: (...values: Arguments) => Promise<Result>) {
  const [state, setState] = useState<{ busy: boolean; result?: Result; error?: Error }>({ busy: false });
  return {
    ...state,
    clear: () => setState(({ busy }) => ({ busy })),
    async run(...values: Arguments): Promise<void> {
      if (state.busy) return;
      setState({ busy: true });
      try {
        setState({ busy: false, result: await action(...values) });
      } catch (thrown) {
        setState({ busy: false, error: asError(thrown) });
      }
    },
  };
}
