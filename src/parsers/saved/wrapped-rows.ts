import { has } from '../smartctl/fields.ts';
import { SCAN_RESULT_ROW, SCAN_RESULT_START } from '../smartctl/scsi-background-scan.ts';
import { ATA_SELF_TEST_ROW, ATTRIBUTE_ROW, ATTRIBUTE_START } from '../smartctl/text-ata.ts';
import { NVME_SELF_TEST_ROW } from '../smartctl/text-nvme.ts';
import { ERROR_COUNTER_ROW, SCSI_SELF_TEST_ROW } from '../smartctl/text-scsi.ts';

/** Lines that are longer than a mail program or a terminal allows: how each starts, and what it is when whole. */
const LONG_LINES: { start: RegExp; whole: RegExp[] }[] = [
  { start: ATTRIBUTE_START, whole: [ATTRIBUTE_ROW] },
  { start: /^# ?\d+ /, whole: [ATA_SELF_TEST_ROW, SCSI_SELF_TEST_ROW] },
  { start: /^\d+ +(Short|Extended|Vendor specific) /, whole: [NVME_SELF_TEST_ROW] },
  { start: /^(read|write|verify):/, whole: [ERROR_COUNTER_ROW] },
  { start: SCAN_RESULT_START, whole: [SCAN_RESULT_ROW] },
  { start: /^Num +Test_Description /, whole: [/(LBA_of_first_error|Code)$/] },
  { start: /^SMART Health Status: (?!OK)/, whole: [/ascq=\w+\]$/] },
];
const MOST_PIECES = 4;

const kindOf = (line: string) => LONG_LINES.find(({ start }) => has(line, start));

/** Tidy text, with each row that was wrapped on one line again. A row that can't be made whole stays as it is. */
export function joinWrappedRows(text: string): string {
  const lines = text.split('\n');
  const joined = [];
  for (let index = 0; index < lines.length; ) {
    const { row, pieces } = rowAt(lines, index);
    joined.push(row);
    index += pieces;
  }
  return joined.join('\n');
}

function rowAt(lines: string[], index: number): { row: string; pieces: number } {
  const first = lines[index] ?? '';
  const kind = kindOf(first);
  let candidates = kind ? [first] : [];
  for (let pieces = 1; kind && pieces <= MOST_PIECES; pieces++) {
    const row = candidates.find((each) => kind.whole.some((pattern) => has(each, pattern)));
    if (row) return { row, pieces };
    const next = lines[index + pieces];
    if (next === undefined || kindOf(next)) break;
    // A mail program breaks at a space, and a terminal anywhere.
    candidates = candidates.flatMap((each) => [`${each} ${next}`.trimEnd(), each + next]);
  }
  return { row: first, pieces: 1 };
}
