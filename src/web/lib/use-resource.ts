import { useEffect, useState } from 'preact/hooks';
import { get } from './api.ts';
import { useAway } from './live.ts';
import { asError } from './use-action.ts';

/** For what a page shows of an open job. */
export const JOB_REFRESH_MS = 3000;

export interface Resource<Data> {
  data?: Data;
  error?: Error;
  /** The data is still that of the path before. */
  outdated: boolean;
  reload(): void;
}

interface Options<Data> {
  /** Loads it again this long after each load, unless the tab is hidden. */
  refreshMs?: number | false;
  /** Loads it again at once when this changes. */
  revision?: string;
  load?: (path: string) => Promise<Data>;
}

/** Data from the API. It stays on show while it is loaded again, as it is whenever the app comes back. */
export function useResource<Data>(
  path: string,
  { refreshMs, revision, load = get }: Options<Data> = {},
): Resource<Data> {
  const [state, setState] = useState<{ path: string; data?: Data; error?: Error }>({ path });
  const [attempt, setAttempt] = useState(0);
  const away = useAway();

  useEffect(() => {
    let wanted = true;
    let timer: number | undefined;
    async function refresh(first = false) {
      if (first || !(document.hidden || away)) {
        await load(path).then(
          (data) => wanted && setState({ path, data }),
          (thrown) =>
            wanted &&
            setState((old) => ({ path, data: old.path === path ? old.data : undefined, error: asError(thrown) })),
        );
      }
      if (wanted && refreshMs) timer = window.setTimeout(() => refresh(), refreshMs);
    }
    refresh(true);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [path, refreshMs, revision, attempt, away]);

  return { data: state.data, error: state.error, outdated: state.path !== path, reload: () => setAttempt(attempt + 1) };
}
