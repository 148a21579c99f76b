import type { ListedDrive } from '../domain/drive/drive.ts';

/** In bytes. An HPA hides the end of what the drive calls its size, and a DCO lowers that size itself. */
export interface HiddenArea {
  hpa: number;
  dco: number;
}

// hdparm, camcontrol and libata. Each gives the visible and the native number of sectors.
const SIZES = [
  /max sectors\s*= (\d+)\/(\d+)/g,
  /^(?:Host Protected Area \(HPA\)|Accessible Max Address Config)\s+yes\s+\w+\s+(\d+)\/(\d+)/gm,
  /HPA detected: current (\d+), native (\d+)/g,
];
const MOST_SECTORS = 2 ** 48;

/** Bridges and old tools make such numbers up, so only those count that begin from the size that the host sees. */
export function parseHiddenArea(
  text: string,
  { size_bytes, sector_bytes }: Pick<ListedDrive, 'size_bytes' | 'sector_bytes'>,
): HiddenArea | null {
  const visible = size_bytes / sector_bytes;
  const sizes = SIZES.flatMap((pattern) => [...text.matchAll(pattern)]).find(([, seen]) => Number(seen) === visible);
  const atLeast = (least: number, digits?: string) =>
    Number(digits) < MOST_SECTORS ? Math.max(least, Number(digits)) : least;
  const native = atLeast(visible, sizes?.[2]);
  const real = /Checksum FAILED/i.test(text) ? native : atLeast(native, /Real max sectors: (\d+)/.exec(text)?.[1]);
  return real > visible ? { hpa: (native - visible) * sector_bytes, dco: (real - native) * sector_bytes } : null;
}
