import { useState } from 'preact/hooks';
import { setQuery, useQuery, withQuery } from './router.ts';
import { useResource } from './use-resource.ts';

const PAGE_SIZE = 50;
const REFRESH_MS = 5000;

/** Pages through a list that is newest first. The filter and the page are in the address. */
export function usePages<Item extends { id: number }>(path: string, filter: Record<string, string>) {
  const before = useQuery('before');
  const [trail, setTrail] = useState<string[]>([]);
  // One more than a page tells whether there is another.
  const query = { ...filter, before, limit: PAGE_SIZE + 1 };
  const resource = useResource<Item[]>(withQuery(path, query), { refreshMs: REFRESH_MS });
  const items = resource.data?.slice(0, PAGE_SIZE);

  function turnTo(cursor: string, nextTrail: string[]) {
    setTrail(nextTrail);
    setQuery({ before: cursor });
    scrollTo(0, 0);
  }

  return {
    resource: { ...resource, data: items },
    filtered: Object.values(filter).some(Boolean) || before !== '',
    setFilter(change: Record<string, string>) {
      setTrail([]);
      setQuery({ ...change, before: '' });
    },
    hasNewer: before !== '',
    hasOlder: (resource.data?.length ?? 0) > PAGE_SIZE,
    newest: () => turnTo('', []),
    newer: () => turnTo(trail.at(-1) ?? '', trail.slice(0, -1)),
    older: () => !resource.outdated && turnTo(String(items?.at(-1)?.id), [...trail, before]),
  };
}
export type Pages<Item extends { id: number }> = ReturnType<typeof usePages<Item>>;
