import type { SelfTestEntry, SmartReport } from '../../domain/smart/report.ts';
import { believableSpareThreshold, believableTemperature, field, numberAt, numberField } from './fields.ts';
import { resultOfWords, typeOfWords } from './self-test-codes.ts';

// Unused slots of the log can hold junk, which prints as an unknown test or result. Some builds have no Seg column.
export const NVME_SELF_TEST_ROW =
  /^\d+ +(Short|Extended|Vendor specific) +((?:Completed|Aborted|Fatal).*?) +(\d+) +(\d+|-)(?: +\S+){3,4}$/gm;

export function nvmeText(text: string): Partial<SmartReport> {
  const status = field(text, 'Self-test status');
  const celsius = (label: string) => believableTemperature(numberField(text, label));
  return {
    model: field(text, 'Model Number'),
    capacity_bytes:
      numberField(text, 'Namespace \\d+ Size(?:/Capacity)?') || numberField(text, 'Total NVM Capacity') || null,
    logical_sector_bytes: numberField(text, 'Namespace \\d+ Formatted LBA Size'),
    solid_state: true,
    temperature_c: celsius('Temperature'),
    temperature_warn_c: celsius('Warning +Comp. Temp. Threshold'),
    temperature_crit_c: celsius('Critical Comp. Temp. Threshold'),
    power_on_hours: numberField(text, 'Power On Hours'),
    media_errors: numberField(text, 'Media and Data Integrity Errors'),
    critical_warning: numberAt(text, /^Critical Warning: +(0x[\da-f]{2})/im),
    wear_percent: numberField(text, 'Percentage Used'),
    spare_percent: numberField(text, 'Available Spare'),
    spare_threshold_percent: believableSpareThreshold(numberField(text, 'Available Spare Threshold')),
    self_test_supported: status === null ? supportedWithoutLog(text) : true,
    self_test_running: status === null ? null : /% completed|(?<!^No self-test) in progress/.test(status),
    self_test_percent: numberAt(status ?? '', /\((\d+)% completed/),
    self_test_log: status === null ? null : selfTestLog(text),
  };
}

function supportedWithoutLog(text: string): boolean | null {
  // Whatever the drive can do, smartctl has no NVMe self-tests before 7.4.
  if (/^Self-tests not supported|^smartctl (version )?([56]\.|7\.[0-3] )/m.test(text)) return false;
  return field(text, 'Optional Admin Commands \\(\\w+\\)')?.includes('Self_Test') ?? null;
}

function selfTestLog(text: string): SelfTestEntry[] {
  return [...text.matchAll(NVME_SELF_TEST_ROW)].map(([, type = '', description = '', hours, lba]) => ({
    type: typeOfWords(type),
    result: resultOfWords(description),
    description,
    hours: Number(hours),
    lba: lba === '-' ? null : Number(lba),
  }));
}
