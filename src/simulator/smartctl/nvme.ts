import { formatNumber } from '../../domain/format.ts';
import { columns, failingSector, fields, HEALTH_FAILING, healthLine, type Protocol, TEST_CODES } from './section.ts';

const RESULTS = {
  passed: { value: 0, string: 'Completed without error' },
  aborted: { value: 1, string: 'Aborted: Self-test command' },
  interrupted: { value: 2, string: 'Aborted: Controller Reset' },
  failed: { value: 7, string: 'Completed: failed segments' },
};
const TEST_NAMES = { conveyance: 'Vendor specific', short: 'Short', long: 'Extended' };
const FIRMWARE = '5B2QGXA7';
const LOG_WIDTHS = [-4, -17, -33, 9, 12, 5, 3, 3, 4];

export const nvme: Protocol = {
  name: 'NVMe',

  identity: ({ spec, serial, sectorBytes }) => ({
    json: { model_name: spec.model, firmware_version: spec.firmware ?? FIRMWARE, nvme_total_capacity: spec.size_bytes },
    text: fields(36, {
      'Model Number': spec.model,
      'Serial Number': serial,
      'Firmware Version': spec.firmware ?? FIRMWARE,
      'Total NVM Capacity': formatNumber(spec.size_bytes),
      'Namespace 1 Formatted LBA Size': sectorBytes,
    }),
  }),

  health({ smart, temperature }) {
    const critical_warning = smart.critical_warning | (smart.healthy ? 0 : 0x04);
    const passed = critical_warning === 0;
    return {
      json: {
        smart_status: { passed, nvme: { value: critical_warning } },
        nvme_smart_health_information_log: {
          ...{ critical_warning, temperature, percentage_used: smart.wear_percent },
          ...{ available_spare: smart.spare_percent, available_spare_threshold: 10 },
          ...{ power_on_hours: smart.hours, media_errors: smart.uncorrectable, num_err_log_entries: 0 },
        },
      },
      status: passed ? 0 : HEALTH_FAILING,
      text: [
        healthLine(passed),
        '',
        'SMART/Health Information (NVMe Log 0x02)',
        ...fields(36, {
          'Critical Warning': `0x${critical_warning.toString(16).padStart(2, '0')}`,
          Temperature: `${temperature} Celsius`,
          'Warning  Comp. Temp. Threshold': '82 Celsius',
          'Critical Comp. Temp. Threshold': '85 Celsius',
          'Available Spare': `${smart.spare_percent}%`,
          'Available Spare Threshold': '10%',
          'Percentage Used': `${smart.wear_percent}%`,
          'Power On Hours': formatNumber(smart.hours),
          'Media and Data Integrity Errors': smart.uncorrectable,
          'Error Information Log Entries': 0,
        }),
      ],
    };
  },

  selfTests(drive) {
    if (drive.spec.self_tests === false) return { text: ['Self-tests not supported'] };
    const { running, log } = drive.selfTests;
    const percent = running ? Math.floor(running.done * 100) : undefined;
    const operation = running
      ? { value: TEST_CODES[running.type], string: `${TEST_NAMES[running.type]} self-test in progress` }
      : { value: 0, string: 'No self-test in progress' };
    const table = log.map(({ type, result, hours }) => ({
      self_test_code: { value: TEST_CODES[type], string: TEST_NAMES[type] },
      self_test_result: RESULTS[result],
      power_on_hours: hours,
      lba: result === 'failed' ? failingSector(drive) : undefined,
    }));
    return {
      json: {
        nvme_self_test_log: {
          current_self_test_operation: operation,
          current_self_test_completion_percent: percent,
          ...(log.length > 0 && { table }),
        },
      },
      text: [
        'Self-test Log (NVMe Log 0x06)',
        `Self-test status: ${operation.string}${running ? ` (${percent}% completed)` : ''}`,
        log.length > 0
          ? 'Num  Test_Description  Status                       Power_on_Hours  Failing_LBA  NSID Seg SCT Code'
          : 'No Self-tests Logged',
        ...table.map(({ self_test_code: code, self_test_result: result, power_on_hours, lba }, index) =>
          columns(LOG_WIDTHS, ` ${index}`, code.string, result.string, power_on_hours, lba ?? '-', '-', '-', '-', '-'),
        ),
      ],
    };
  },
};
