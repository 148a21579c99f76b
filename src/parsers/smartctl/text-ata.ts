import type { SelfTestEntry, SmartReport } from '../../domain/smart/report.ts';
import { errorLogsInText, readStatistics, statisticsInText } from './ata-logs.ts';
import { type AttributeRow, readAttributes } from './attributes.ts';
import { believableTemperature, count, field, numberAt, numberField } from './fields.ts';
import { ataExecution, conveyanceMinutes, resultOfWords, typeOfWords } from './self-test-codes.ts';

/** The flags set an attribute apart from the rows of other tables: `0x0033` with -a, `PO--CK` with -x. */
export const ATTRIBUTE_START = /^(\d{1,3}|0x[\da-f]{2}) +(\S+) +(0x[\da-f]{4}|[P-][O-][S-][R-][C-][K-]\+?)(?= |$)/gm;
const NORMALISED = ' +(\\d+|0x[\\da-f]{2}|-+)';
export const ATTRIBUTE_ROW = new RegExp(
  `${ATTRIBUTE_START.source}${NORMALISED.repeat(3)}(?: +(Pre-fail|Old_age) +\\w+)? +(-|FAILING_NOW|NOW|In_the_past|Past) +(\\S.*)$`,
  'gm',
);
export const ATA_SELF_TEST_ROW =
  /^# ?\d+ +(\w+ (?:offline|captive|\(0x[\da-f]+\))|Offline|Abort offline test) +(\S.*?) *\d?\d0% +(\d+) +(\S+)$/gm;

export function ataText(text: string): Partial<SmartReport> {
  const model = field(text, 'Device Model');
  const model_family = field(text, 'Model Family');
  const attributes = readAttributes(attributeRows(text), { model, model_family }, text);
  return {
    ...attributes,
    ...readStatistics(statisticsInText(text), attributes),
    ...errorLogsInText(text),
    ...ataExecution(numberAt(text, /^Self-test execution status: *\( *(\d+)\)/m), model),
    model,
    model_family,
    shingled: /^Zoned Device: +(Host|Device)/m.test(text) || null,
    locked: locked(text),
    pending_defects: pendingDefects(text),
    logical_sector_bytes: numberField(text, 'Sector Sizes?'),
    temperature_c: attributes.temperature_c ?? believableTemperature(numberField(text, 'Current Temperature')),
    self_test_supported: selfTestSupported(text),
    self_test_minutes: {
      short: pollingMinutes(text, 'Short'),
      long: pollingMinutes(text, 'Extended'),
      ...conveyanceMinutes(pollingMinutes(text, 'Conveyance')),
    },
    self_test_log: selfTestLog(text),
  };
}

function attributeRows(text: string): AttributeRow[] {
  const normalised = (value = '-') => (value.startsWith('-') ? null : Number(value));
  return [...text.matchAll(ATTRIBUTE_ROW)].map(
    ([, id, name = '', flags = '', value, worst, threshold, type, failed = '-', raw = '']) => ({
      id: Number(id),
      name,
      value: normalised(value),
      worst: normalised(worst),
      threshold: normalised(threshold),
      prefail: type === 'Pre-fail' || flags.startsWith('P'),
      flags: flagBits(flags),
      when_failed: failed === '-' ? null : failed.endsWith('NOW') ? 'now' : 'past',
      raw_text: raw.replace(/ +/g, ' '),
    }),
  );
}

/** Of the letters, a "+" stands for any of the higher bits, and is read as the lowest of those. */
const flagBits = (flags: string): number =>
  flags.startsWith('0x')
    ? Number(flags)
    : [...flags].reduce((bits, mark, bit) => bits | (mark === '-' ? 0 : 1 << bit), 0);

function locked(text: string): boolean | null {
  if (/not supported if ATA Security is LOCKED/.test(text)) return true;
  const security = field(text, 'ATA Security is');
  // Markdown eats the stars around the word.
  return security === null ? null : /\bLOCKED\b|\[SEC4\]/.test(security);
}

function pendingDefects(text: string): number | null {
  const [, log] = text.split(/^Pending Defects log \(GP Log 0x0c\)\n+/m, 2);
  if (log?.startsWith('No Defects Logged')) return 0;
  const [, rows = '', more = 0] =
    /^Index.*((?:\n+\d+ +\d+ +\S+$)+)(?:\n+\.+ \((\d+) entries)?/my.exec(log?.slice(0, 10_000) ?? '') ?? [];
  return count(rows, /\n\d/g) + Number(more) || null;
}

function selfTestSupported(text: string): boolean | null {
  if (/^Self-test supported/m.test(text)) return true;
  const lacking = /^No Self-test supported|Offline data collection not supported|^SMART support is: +Unavailable/m;
  return lacking.test(text) ? false : null;
}

function pollingMinutes(text: string, test: string): number | null {
  return numberAt(text, new RegExp(`^${test} self-test routine\\n+recommended polling time: *\\( *(\\d+)\\)`, 'm'));
}

function selfTestLog(text: string): SelfTestEntry[] | null {
  // Where both the extended and the standard log are printed, they hold the same tests.
  const [, table] = text.split(/^Num +Test_Description +Status +Remaining.*$/m, 2);
  if (table === undefined) return /^No self-tests have been logged/m.test(text) ? [] : null;
  return [...table.matchAll(ATA_SELF_TEST_ROW)].map(([, type = '', description = '', hours, lba = '']) => ({
    type: typeOfWords(type),
    ...(type.startsWith('Conveyance') && { conveyance: true as const }),
    result: resultOfWords(description),
    description,
    hours: Number(hours),
    lba: numberAt(lba, /^(\d+|0x[\da-f]+)$/),
  }));
}
