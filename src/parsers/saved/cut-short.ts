import type { DriveKind } from '../../domain/smart/report.ts';
import { LAST_WATCHED_ATTRIBUTE } from '../smartctl/attribute-table.ts';
import { count, has } from '../smartctl/fields.ts';
import { SCAN_RESULT_ROW, SCAN_RESULT_START } from '../smartctl/scsi-background-scan.ts';
import { ATA_SELF_TEST_ROW, ATTRIBUTE_ROW, ATTRIBUTE_START } from '../smartctl/text-ata.ts';
import { NVME_SELF_TEST_ROW } from '../smartctl/text-nvme.ts';
import { ERROR_COUNTER_ROW, SCSI_SELF_TEST_ROW } from '../smartctl/text-scsi.ts';
import { FENCE } from './paste.ts';

// smartctl's text has no end mark, so a cut shows only in what a report of its kind must still hold.

/** Whether the last row of a table is followed by the empty line that smartctl ends it with, or by `next`. */
function isClosed(text: string, row: RegExp, next = /^\n\n/): boolean {
  const last = [...text.matchAll(row)].at(-1);
  return last !== undefined && next.test(text.slice(last.index + last[0].length, last.index + last[0].length + 40));
}

function missingFromAta(text: string): string | null {
  const ids = [...text.matchAll(ATTRIBUTE_ROW)].map(([, id]) => Number(id));
  if (ids.length < count(text, ATTRIBUTE_START)) return 'a row of the attribute table is incomplete';
  if (ids.length > 0 && !has(text, /^ID# +ATTRIBUTE_NAME/m)) return 'the start of the attribute table is missing';

  // These come from -a and -x, which go on to the logs.
  if (has(text, /^General SMART Values:/m)) {
    const after = /^(SCT (Status Version|Commands not)|SATA Phy Event|Device Statistics \(|The above only provides)/m;
    if (has(text, after)) return null;
    if (has(text, /^SMART Selective self-test log data/m)) {
      return has(text, /minute\sdelay\.$/m) ? null : 'it stops inside the selective self-test log';
    }
    const noLog = /^(No self-tests have been logged|SMART Self-test Log not|Read SMART Self-test Log failed)/m;
    const noSelective = /^(Selective Self-tests\/Logging|Device does not support Sel|Read SMART Selective)/m;
    const ended = has(text, noLog) || has(text, noSelective) || isClosed(text, /^# ?\d+ .*% +\d+ +\S+$/gm);
    return ended ? null : 'it stops before the end of the self-test log';
  }
  const whole = ids.some((id) => id >= LAST_WATCHED_ATTRIBUTE) || isClosed(text, ATTRIBUTE_ROW, /^\n[\n|]/);
  return ids.length === 0 || whole ? null : 'it stops inside the attribute table';
}

function missingFromScsi(text: string): string | null {
  if (count(text, ERROR_COUNTER_ROW) < count(text, /^(read|write|verify):/gm)) return 'an error counter is incomplete';
  if (count(text, SCAN_RESULT_ROW) < count(text, SCAN_RESULT_START))
    return 'a result of the background scan is incomplete';
  if (has(text, /^Background scan results log/m) && !has(text, /scan progress: \S+%/))
    return 'it stops inside the background scan log';
  if (has(text, /^# +when +lba/m) && !has(text, SCAN_RESULT_ROW)) return 'it stops inside the background scan log';
  if (has(text, /^SMART Self-test log$/m)) {
    const ended = has(text, /^Long \(extended\) Self.test/im) || isClosed(text, /^# ?\d+ .*\]$/gm);
    return ended ? null : 'it stops inside the self-test log';
  }
  const pastCounters =
    /^(Non-medium error count|Error Counter logging not|No self-tests have|Device does not support Self)/im;
  if (has(text, pastCounters) || has(text, /^verify:/m) || isClosed(text, ERROR_COUNTER_ROW)) return null;
  // An NVMe drive behind a SAS adapter has nothing to show after its temperature.
  if (has(text, /^Vendor: +NVMe$/m) && has(text, /^Drive Trip Temperature: .* C$/m)) return null;
  return 'it stops before the end of the error counter log';
}

function missingFromNvme(text: string): string | null {
  if (!has(text, /^Error Information Log Entries: +\d/m)) return 'it stops before the end of the health log';
  if (!has(text, /^Critical Warning:/m)) return 'the start of the health log is missing';
  if (has(text, /^Error Information \(NVMe/m) && !has(text, /^(No Errors Logged|Num +ErrCount|Self-test)/m)) {
    return 'it stops inside the error log';
  }
  const selfTestsShown = has(text, /^No Self-tests Logged/m) || has(text, NVME_SELF_TEST_ROW);
  return has(text, /^Self-test Log \(NVMe/m) && !selfTestsShown ? 'it stops inside the self-test log' : null;
}

const MISSING = { ata: missingFromAta, scsi: missingFromScsi, nvme: missingFromNvme };

/** Lines that can follow an empty one, with single spaces. */
const HEADINGS = [
  'Error Information (NVMe',
  'Self-test Log (NVMe',
  'SMART Self-test log',
  'SCT Status Version',
  'Non-medium error count:',
  'Pending defect count:',
  'No Self-tests have been logge',
  'No self-tests have been logge',
  'Background scan results log',
  '# when lba(hex)',
];
/** How smartctl's lines end, and a shell prompt. */
const LINE_END =
  /([\d\].)*$#>%`-]| C|Celsius|[Ll]ogged|for more)$|support|failed|^0x[\da-f]{4} +\d +\d+\+? +\w|^0x\w\w +0x\w{3}( +\S+){3} +\w|^\d+ +\d+ .*0x|^\||@/;

/** Pastes often lack the last newline, so that alone is no sign of a cut. */
function endsInsideLine(text: string): boolean {
  const [last = '', previous = ''] = text.slice(-1000).split('\n').reverse();
  if (last === '') return false;
  if (/^\d+ +(Short|Extended) /.test(last)) return !has(last, NVME_SELF_TEST_ROW);
  if (/^\d+( +\d+(:|$)|$)/.test(last) && has(text, /^# +when +lba/m)) return !has(last, SCAN_RESULT_ROW);
  // After an empty line or a fence, it may be the poster who speaks.
  if (previous === '' || previous === FENCE)
    return HEADINGS.some((heading) => heading.startsWith(last.replace(/ +/g, ' ')));
  return !LINE_END.test(last);
}

/** Sections that smartctl always goes on to, once it has printed all of `after`. */
const SEQUELS = [
  { after: [/^General SMART Values:/m, /^SMART Extended Self-test Log/m], comes: /^(Read )?SATA Phy Event/m },
  { after: [/^smartctl (7\.[4-9]|[89]\.)/m, /^Error Information \(NVMe/m], comes: /^(Read )?Self-test/m },
  { after: [/^Read Cache is:/m, /^Transport protocol: +SAS/m], comes: /Background scan results|scsiPrintBackground/ },
];

/** An empty line, a fence, a prompt or the temperature history at the end shows that the rest was left out on purpose. */
function lacksSequel(text: string): boolean {
  if (/\n\n$|```|[$#>%]\n?$|\d +\*+\n?$/.test(text.slice(-200))) return false;
  return SEQUELS.some(({ after, comes }) => after.every((section) => has(text, section)) && !has(text, comes));
}

const hasBrokenFailure = (text: string) =>
  (text.match(/^# ?\d+ .*(failure|Failed in|Fatal).*$/gm) ?? []).some(
    (row) => !has(row, ATA_SELF_TEST_ROW) && !has(row, SCSI_SELF_TEST_ROW),
  );

/** Where tidy text was cut, as a clause; null if it seems whole. */
export function whereCut(text: string, kind: DriveKind): string | null {
  const missing = MISSING[kind](text);
  if (missing) return missing;
  if (hasBrokenFailure(text)) return 'the row of a failed self-test is incomplete';
  if (endsInsideLine(text)) return 'it stops in the middle of a line';
  return lacksSequel(text) ? 'its last sections are missing' : null;
}
