/** Of a release of Temporal's server. A vendor's own numbering, or a build between releases, can't be compared. */
export const isRelease = (version: string): boolean => /^\d+\.\d+\.\d+$/.test(version);

export const isOlder = (version: string, than: string): boolean =>
  version.localeCompare(than, 'en', { numeric: true }) < 0;

export const minorOf = (version: string): string => version.split('.', 2).join('.');
