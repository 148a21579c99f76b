/** A padded field of ASCII. A broken drive can put anything there. */
export const textOf = (bytes: Buffer): string =>
  bytes
    .toString('latin1')
    .replaceAll('\0', ' ')
    .trim()
    .replace(/[^ -~]/g, '?');
