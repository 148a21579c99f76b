import { type SmartctlDocument, scanResultSchema } from './json-schema.ts';

// What a SCSI drive's own scans of its surface have found, oldest first.

/** The reassign statuses of a place that is still bad, from smartmontools' scsiprint.cpp. The others were mended. */
const UNMENDED = [
  { code: 1, words: /^Require/ },
  { code: 4, words: /\bfailed/i },
  { code: 8, words: /^Unsuccessfully reassigned/ },
];

export const SCAN_RESULT_START = /^\d+ +\d+:\d\d +([\da-f]{16}) +\[\w+,\w+,\w+\]/gm;
export const SCAN_RESULT_ROW = new RegExp(
  `${SCAN_RESULT_START.source} +(Failed|\\S.*(?:command|reassigned|failed|needed|place|data|app|\\]))$`,
  'gm',
);

/** A place can be listed again, and then its latest entry counts. */
const countUnmended = (entries: [place: unknown, unmended: boolean][]) =>
  [...new Map(entries).values()].filter(Boolean).length;

export function unmendedInText(text: string): number | null {
  const rows = [...text.matchAll(new RegExp(`${SCAN_RESULT_START.source} +(.*)`, 'gm'))];
  if (rows.length === 0 && !/^Background scan results log/m.test(text)) return null;
  return countUnmended(rows.map(([, lba, status = '']) => [lba, UNMENDED.some(({ words }) => words.test(status))]));
}

export function unmendedInJson({ scsi_background_scan: scan }: SmartctlDocument): number | null {
  if (!scan) return null;
  const rows = Object.values(scan).flatMap((row) => scanResultSchema.safeParse(row).data ?? []);
  return countUnmended(
    rows.map((row) => [row.lba ?? row, UNMENDED.some(({ code }) => code === row.reassign_status.value)]),
  );
}
