/** From a tag such as "v1.2.3" or "drive-burnin-1.2.0-rc.1"; null if it has no version in it. */
export function versionIn(tag: string): string | null {
  return /\d{1,9}\.\d{1,9}(\.\d{1,9})?(-[\w.]+)?/.exec(tag)?.[0] ?? null;
}

function partsOf(version: string) {
  const [release = '', preRelease] = version.split('-');
  return { numbers: release.split('.').map(Number), preRelease };
}

/** A release is newer than its own pre-releases. */
export function isNewer(candidate: string, current: string): boolean {
  const [a, b] = [partsOf(candidate), partsOf(current)];
  const difference = [0, 1, 2].map((index) => (a.numbers[index] ?? 0) - (b.numbers[index] ?? 0)).find(Boolean);
  if (difference) return difference > 0;
  if (b.preRelease === undefined) return false;
  return a.preRelease === undefined || a.preRelease.localeCompare(b.preRelease, 'en', { numeric: true }) > 0;
}
