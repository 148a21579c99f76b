import type { SelfTestEntry, SmartReport } from '../../domain/smart/report.ts';
import { believableTemperature, field, numberAt, numberField } from './fields.ts';
import { unmendedInText } from './scsi-background-scan.ts';
import { resultOfWords, scsiMinutes, scsiRunning, typeOfWords } from './self-test-codes.ts';

export const ERROR_COUNTER_ROW = /^(?:read|write|verify):(?: *\d+\b){5} +\d+[.,]\d+ +(\d+)$/gm;
export const SCSI_SELF_TEST_ROW =
  /^# ?\d+ +(Default|(?:Back|Fore)ground \w+|Abort background|Reserved\(\d\)) +(\S.*?) +(?:\d+|-) +(\d+|NOW) +(\S+) +\[.*\]$/gm;

export function scsiText(text: string): Partial<SmartReport> {
  // Before 5.41 the vendor, the product and the revision share a line.
  const [, oldModel, oldFirmware] = /^Device: (.*) Version: (.*)$/m.exec(text) ?? [];
  const names = oldModel?.trim().split(/ +/) ?? [field(text, 'Vendor'), field(text, 'Product')];
  const hours = numberAt(text, /^(?:Accumulated power on time, hours:minutes|number of hours powered up =) +(\d+)/m);
  const uncorrected = [...text.matchAll(ERROR_COUNTER_ROW)].map(([, count]) => Number(count));
  const percentLeft = numberAt(text, /^Self-test execution status: +(\d+)% of test remaining/m);
  const log = selfTestLog(text);
  const status = field(text, 'SMART Health Status');
  const passed = health(status);
  return {
    model: names.filter(Boolean).join(' ') || null,
    firmware: field(text, 'Revision') ?? oldFirmware,
    logical_sector_bytes: numberField(text, 'Logical block size'),
    protection_type: numberAt(text, /^Formatted with type (\d) protection/m),
    shingled: /^(Host aware|Device managed) zoned|^Device type: +host managed/m.test(text) || null,
    health_passed: passed,
    health_status: passed === false ? status : null,
    // -x prints the environmental report in the place of the usual line.
    temperature_c: believableTemperature(numberAt(text, /^Current (?:Drive )?[Tt]emperature(?::| +=) *(-?\d+)/m)),
    power_on_hours: hours,
    grown_defects: numberField(text, 'Elements in grown defect list'),
    pending_defects: numberField(text, 'Pending defect count'),
    unmended_sectors: unmendedInText(text),
    uncorrected_errors: uncorrected.length > 0 ? uncorrected.reduce((sum, count) => sum + count) : null,
    wear_percent: numberField(text, '(?:SS Media|Percentage) used endurance indicator'),
    self_test_supported: log ? true : /does not support Self Test logging/.test(text) ? false : null,
    self_test_running: percentLeft !== null || (log && scsiRunning(log, hours)),
    self_test_percent: percentLeft === null ? null : 100 - percentLeft,
    self_test_minutes: scsiMinutes(numberAt(text, /^Long \(extended\) Self.test duration: (\d+) seconds/im)),
    self_test_log: log,
  };
}

function health(status: string | null): boolean | null {
  if (status === 'OK') return true;
  // Any other status is the drive's complaint, in words; a lone letter is output that was cut.
  return status !== null && status.length > 2 && !status.startsWith('OK') ? false : null;
}

function selfTestLog(text: string): SelfTestEntry[] | null {
  const log = [...text.matchAll(SCSI_SELF_TEST_ROW)].map(([, type = '', description = '', hours = '', lba = '']) => ({
    type: typeOfWords(type),
    result: resultOfWords(description),
    description,
    hours: numberAt(hours, /^(\d+)$/),
    lba: numberAt(lba, /^(\d+|0x[\da-f]+)$/),
  }));
  return log.length > 0 || /^No self-tests have been logged/im.test(text) ? log : null;
}
