import type { SimulatedDrive } from '../drive/drive.ts';
import type { SelfTestResult } from '../drive/spec.ts';
import { ataLogs } from './ata-logs.ts';
import {
  capacityOf,
  columns,
  failingSector,
  fields,
  HEALTH_FAILING,
  healthLine,
  type Protocol,
  rotationOf,
  TEST_CODES,
} from './section.ts';

const STATUS: Record<SelfTestResult, { value: number; string: string; passed?: boolean }> = {
  passed: { value: 0x00, string: 'Completed without error', passed: true },
  aborted: { value: 0x10, string: 'Aborted by host' },
  interrupted: { value: 0x20, string: 'Interrupted (host reset)' },
  failed: { value: 0x71, string: 'Completed: read failure', passed: false },
};
const TEST_NAMES = { short: 'Short offline', conveyance: 'Conveyance offline', long: 'Extended offline' };
const LOG_HAS_FAILURES = 128;
const ATTRIBUTE_WIDTHS = [3, -23, -8, -5, -5, -6, -9, -8, -11];
const LOG_WIDTHS = [-4, -19, -29, 4, 9, 9];

/** An attribute with a threshold is a pre-fail one. */
export function attributesOf({ smart, solidState, temperature, spec }: SimulatedDrive) {
  const row = (id: number, name: string, raw: number, thresh = 0, value = 100) => ({
    ...{ id, name, value, worst: value, thresh, when_failed: value <= thresh ? 'now' : '' },
    flags: { value: thresh ? 0x33 : 0x32, prefailure: thresh > 0 },
    raw: { value: raw, string: `${raw}` },
  });
  // Seagate counts operations in its error rates.
  const operations = spec.model.startsWith('ST') ? 81_234_567 : 0;
  return [
    row(5, 'Reallocated_Sector_Ct', smart.reallocated, 10),
    row(9, 'Power_On_Hours', smart.hours),
    row(12, 'Power_Cycle_Count', 4),
    row(187, 'Reported_Uncorrect', smart.reported_uncorrectable),
    row(194, 'Temperature_Celsius', temperature, 0, temperature),
    row(197, 'Current_Pending_Sector', smart.pending),
    row(198, 'Offline_Uncorrectable', smart.uncorrectable),
    row(199, 'UDMA_CRC_Error_Count', smart.crc_errors, 0, 200),
    ...(smart.too_hot ? [row(190, 'Airflow_Temperature_Cel', temperature, 45, 43)] : []),
    ...(solidState
      ? [
          row(177, 'Wear_Leveling_Count', smart.wear_percent * 10, 0, Math.max(2, 100 - smart.wear_percent)),
          row(179, 'Used_Rsvd_Blk_Cnt_Tot', 0, 10),
        ]
      : [
          row(1, 'Raw_Read_Error_Rate', operations, 44, 83),
          row(7, 'Seek_Error_Rate', Math.floor(operations / 3), 45, 78),
          row(10, 'Spin_Retry_Count', 0, 97),
        ]),
  ].sort((a, b) => a.id - b.id);
}

function executionStatus({ selfTests: { running, log } }: SimulatedDrive) {
  if (!running) return STATUS[log[0]?.result ?? 'passed'];
  const tenths = Math.min(9, Math.ceil((1 - running.done) * 10));
  return { value: 0xf0 + tenths, string: `in progress, ${tenths}0% remaining`, remaining_percent: tenths * 10 };
}

export const ata: Protocol = {
  name: 'ATA',

  identity: (drive) => ({
    json: { model_name: drive.spec.model, firmware_version: 'SN04', rotation_rate: rotationOf(drive).rate },
    text: fields(18, {
      'Device Model': drive.spec.model,
      'Serial Number': drive.serial,
      'Firmware Version': 'SN04',
      'User Capacity': capacityOf(drive),
      'Sector Sizes': `${drive.sectorBytes} bytes logical, 4096 bytes physical`,
      'Rotation Rate': rotationOf(drive).text,
    }),
  }),

  health(drive) {
    const table = attributesOf(drive);
    const passed = drive.smart.healthy && !drive.smart.too_hot;
    const three = (value: number) => String(value).padStart(3, '0');
    return {
      json: { smart_status: { passed }, ata_smart_attributes: { revision: 10, table } },
      status: passed ? 0 : HEALTH_FAILING,
      text: [
        healthLine(passed),
        '',
        'Vendor Specific SMART Attributes with Thresholds:',
        'ID# ATTRIBUTE_NAME          FLAG     VALUE WORST THRESH TYPE      UPDATED  WHEN_FAILED RAW_VALUE',
        ...table.map(({ id, name, flags, value, thresh, when_failed, raw }) => {
          const levels = [value, value, thresh].map(three);
          const type = flags.prefailure ? 'Pre-fail' : 'Old_age';
          const flag = `0x00${flags.value.toString(16)}`;
          return columns(
            ATTRIBUTE_WIDTHS,
            id,
            name,
            flag,
            ...levels,
            type,
            'Always',
            when_failed ? 'FAILING_NOW' : '    -',
            raw.string,
          );
        }),
      ],
    };
  },

  logs: ataLogs,

  selfTests(drive) {
    if (drive.spec.self_tests === false)
      return {
        json: { ata_smart_data: { capabilities: { self_tests_supported: false } } },
        text: ['SMART Self-test Log not supported'],
      };
    const { log, seconds } = drive.selfTests;
    const status = executionStatus(drive);
    const minutes = drive.spec.self_test_minutes ?? {
      short: Math.ceil(seconds.short / 60),
      extended: Math.ceil(seconds.long / 60),
      ...(drive.spec.conveyance && { conveyance: Math.ceil(seconds.conveyance / 60) }),
    };
    const table = log.map(({ type, result, hours }) => ({
      type: { value: TEST_CODES[type], string: TEST_NAMES[type] },
      status: STATUS[result],
      lifetime_hours: hours,
      lba: result === 'failed' ? failingSector(drive) : undefined,
    }));
    const rows = table.map(({ type, status: { string, value }, lifetime_hours, lba }, index) => {
      const number = `#${String(index + 1).padStart(2)}`;
      return columns(LOG_WIDTHS, number, type.string, string, `${value & 0xf}0%`, lifetime_hours, lba ?? '-');
    });
    return {
      json: {
        ata_smart_data: {
          self_test: { status, polling_minutes: minutes },
          capabilities: { self_tests_supported: true },
        },
        ata_smart_self_test_log: { standard: { revision: 1, count: log.length, ...(log.length > 0 && { table }) } },
      },
      status: log.some(({ result }) => result === 'failed') ? LOG_HAS_FAILURES : 0,
      text: [
        `Self-test execution status:      (${String(status.value).padStart(4)})\t${status.string}`,
        '',
        'SMART Self-test log structure revision number 1',
        log.length > 0
          ? 'Num  Test_Description    Status                  Remaining  LifeTime(hours)  LBA_of_first_error'
          : 'No self-tests have been logged.  [To run self-tests, use: smartctl -t]',
        ...rows,
      ],
    };
  },
};
