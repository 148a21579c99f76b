import { createCell, useCell } from './cell.ts';

const address = createCell(new URL(location.href));
const follow = () => address.set(new URL(location.href));
addEventListener('popstate', follow);

export const useAddress = (): URL => useCell(address);

export function navigate(to: string): void {
  history.pushState(null, '', to);
  follow();
  scrollTo(0, 0);
}

/** Keeps a view's state in the address, so that it can be linked to and reloaded. Empty values are left out. */
export function setQuery(changes: Record<string, string>): void {
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value === '') url.searchParams.delete(name);
    else url.searchParams.set(name, value);
  }
  history.replaceState(null, '', url);
  follow();
}

export const useQuery = (name: string): string => useAddress().searchParams.get(name) ?? '';

export function withQuery(path: string, query: Record<string, string | number | undefined>): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return given.length === 0 ? path : `${path}?${new URLSearchParams(given)}`;
}
