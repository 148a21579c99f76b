// No line that matters is longer, and the limit keeps every pattern quick on foreign input.
const LONGEST_LINE = 300;

/** The form that the text parsers read: lines with no outer spaces, and one space for each tab. */
export function tidy(text: string): string {
  return text
    .split(/\r{0,2}\n|\r/)
    .map((line) => line.trim().slice(0, LONGEST_LINE).replaceAll('\t', ' '))
    .join('\n');
}

/** Unlike `test`, this keeps no place in a global pattern. */
export const has = (text: string, pattern: RegExp): boolean => text.search(pattern) !== -1;

/** `pattern` is global. */
export const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** The value of the first "Label: value" line. `label` is a pattern. */
export function field(text: string, label: string): string | null {
  return new RegExp(`^(?:${label}): *(.*)$`, 'm').exec(text)?.[1] || null;
}

/** The number that `value` begins with. Any locale's mark, in any encoding, may split its groups of digits. */
export function groupedNumber(value: string | null | undefined): number | null {
  const digits = /^-?\d+(?:[^\d[(]{1,3}\d{2,3})*/.exec(value ?? '')?.[0];
  if (digits === undefined) return null;
  const number = Number(digits.replace(/(?!^-)\D/g, ''));
  return Number.isFinite(number) ? number : null;
}

export const numberField = (text: string, label: string): number | null => groupedNumber(field(text, label));

/** The pattern's first group, as a number. */
export function numberAt(text: string, pattern: RegExp): number | null {
  const number = Number(pattern.exec(text)?.[1]);
  return Number.isFinite(number) ? number : null;
}

// Twenty-eight years. More is a maker's offset, such as Intel's 894,794, or another unit.
const MOST_HOURS = 250_000;

export const believableHours = (hours: number | null | undefined): number | null =>
  typeof hours === 'number' && hours < MOST_HOURS ? hours : null;

/** Firmware fills a counter that it doesn't keep with one byte over and over, such as 0x64646464, or with junk. */
export const isPlaceholder = (value: number): boolean =>
  value > Number.MAX_SAFE_INTEGER || /^(?:(?:64|ff){3}|(..)\1{3,})$/.test(value.toString(16));

/** In ATA's statistics, 255 means that the drive doesn't know. */
export const believableAtaWear = (percent: number | null | undefined): number | null =>
  typeof percent === 'number' && percent < 255 ? percent : null;

/** The standard reserves values above 100. */
export const believableSpareThreshold = (percent: number | null | undefined): number | null =>
  typeof percent === 'number' && percent <= 100 ? percent : null;

/** Drives with no sensor say 0, and some say 128 or 255. */
export function believableTemperature(celsius: number | null | undefined): number | null {
  return celsius && celsius > -50 && celsius < 127 ? celsius : null;
}
