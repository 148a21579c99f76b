export type Tone = 'good' | 'warning' | 'bad';

export interface Table {
  title: string;
  head: string[];
  rows: string[][];
}

/** What a message says, apart from how a channel shows it. Every string is plain text. */
export interface Notice {
  /** The same on a retry. */
  id: string;
  tone: Tone;
  title: string;
  paragraphs: string[];
  facts: [label: string, value: string][];
  /** Only email has the room for these. */
  tables: Table[];
  link: string;
}

/** Keeps a drive's or a user's text from starting a line, or a header, of its own. */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ').trim();

export const factLines = ({ facts }: Notice): string[] => facts.map(([label, value]) => `${label}: ${value}`);

/** In the app's time zone, which it names: "2026-03-01 08:00 GMT+1". */
export function localTime(time: string): string {
  const numeric = { year: 'numeric', month: '2-digit', day: '2-digit', hour: '2-digit', minute: '2-digit' } as const;
  return new Date(time)
    .toLocaleString('en-CA', { ...numeric, hourCycle: 'h23', timeZoneName: 'short' })
    .replace(',', '');
}
