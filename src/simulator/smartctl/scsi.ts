import {
  capacityOf,
  columns,
  failingSector,
  fields,
  HEALTH_FAILING,
  type Protocol,
  rotationOf,
  TEST_CODES,
} from './section.ts';

const RESULTS = {
  passed: { value: 0, string: 'Completed' },
  aborted: { value: 1, string: 'Aborted (by user command)' },
  interrupted: { value: 2, string: 'Aborted (device reset ?)' },
  failed: { value: 7, string: 'Failed in segment -->' },
  running: { value: 15, string: 'Self test in progress ...' },
};
const FAILING = { asc: 0x5d, ascq: 0, ie_string: 'Failure prediction threshold exceeded' };
const TOO_HOT = { asc: 0x0b, ascq: 1, ie_string: 'Warning - specified temperature exceeded' };
const REASSIGN_STATUS: Record<number, string> = {
  1: 'Require Write or Reassign Blocks command',
  2: 'Successfully reassigned',
  4: 'Reassignment by disk failed',
  5: 'Recovered via rewrite in-place',
};
const COUNTER_WIDTHS = [-7, 8, 8, 9, 9, 10, 14, 11];
const LOG_WIDTHS = [-4, -17, -25, 3, 7, 17];

export const scsi: Protocol = {
  name: 'SCSI',

  identity(drive) {
    const { vendor = 'SEAGATE', model } = drive.spec;
    return {
      json: {
        ...{ scsi_vendor: vendor, scsi_product: model, scsi_model_name: `${vendor} ${model}`, scsi_revision: 'E002' },
        rotation_rate: rotationOf(drive).rate,
        scsi_protection_type: drive.spec.protection_type,
      },
      text: fields(22, {
        Vendor: vendor,
        Product: model,
        Revision: 'E002',
        'User Capacity': capacityOf(drive),
        'Logical block size': `${drive.sectorBytes} bytes`,
        'Rotation Rate': rotationOf(drive).text,
        'Serial number': drive.serial,
        'Transport protocol': 'SAS (SPL-4)',
      }),
    };
  },

  health({ smart, temperature, spec: { trip_c = 60 } }) {
    const errors = { read: smart.uncorrectable, write: 0, verify: 0 };
    const counters = Object.entries(errors);
    const complaint = smart.healthy ? (smart.too_hot ? TOO_HOT : undefined) : FAILING;
    const words = complaint && `${complaint.ie_string} [asc=${complaint.asc.toString(16)}, ascq=${complaint.ascq}]`;
    return {
      json: {
        smart_status: { passed: !complaint, scsi: complaint },
        scsi_pending_defects: { count: smart.pending },
        scsi_grown_defect_list: smart.reallocated,
        scsi_error_counter_log: Object.fromEntries(
          counters.map(([name, count]) => [name, { total_uncorrected_errors: count }]),
        ),
      },
      status: complaint ? HEALTH_FAILING : 0,
      text: [
        `SMART Health Status: ${words ?? 'OK'}`,
        '',
        ...fields(31, { 'Current Drive Temperature': `${temperature} C`, 'Drive Trip Temperature': `${trip_c} C` }),
        '',
        `Accumulated power on time, hours:minutes ${smart.hours}:17`,
        `Elements in grown defect list: ${smart.reallocated}`,
        '',
        'Error counter log:',
        '           Errors Corrected by           Total   Correction     Gigabytes    Total',
        '               ECC          rereads/    errors   algorithm      processed    uncorrected',
        '           fast | delayed   rewrites  corrected  invocations   [10^9 bytes]  errors',
        ...counters.map(([name, count]) => columns(COUNTER_WIDTHS, `${name}:`, 0, 0, 0, 0, 0, '12.500', count)),
        '',
        `  Pending defect count:${smart.pending} Pending Defects`,
      ],
    };
  },

  logs({ smart }, long) {
    if (!long) return { text: [] };
    const results = smart.scan_results.map((value, index) => ({
      lba: 0x1f400 + index,
      reassign_status: { value, string: REASSIGN_STATUS[value] },
    }));
    return {
      json: {
        scsi_background_scan: Object.fromEntries(results.map((result, index) => [`result_${index + 1}`, result])),
      },
      text: [
        'Background scan results log',
        '    Number of background scans performed: 1,  scan progress: 0.00%',
        ...results.map(
          ({ lba, reassign_status }, index) =>
            `   ${index + 1}    1:00  ${lba.toString(16).padStart(16, '0')}  [3,11,0]   ${reassign_status.string}`,
        ),
      ],
    };
  },

  selfTests(drive) {
    if (drive.spec.self_tests === false) return { text: ['Device does not support Self Test logging'] };
    const { running, log, seconds } = drive.selfTests;
    const entries = [...(running ? [{ type: running.type, result: 'running' as const, hours: 0 }] : []), ...log]
      .slice(0, 20)
      .map(({ type, result, hours }) => ({
        code: { value: TEST_CODES[type], string: `Background ${type}` },
        result: RESULTS[result],
        ...(result === 'running' ? { self_test_in_progress: true } : { power_on_time: { hours } }),
        lba_first_failure: result === 'failed' ? { value: failingSector(drive) } : undefined,
      }));
    if (entries.length === 0) return { text: ['No Self-tests have been logged'] };
    const tells = drive.spec.self_test_progress !== false;
    const duration = tells ? Math.ceil(seconds.long) : 0;
    return {
      json: {
        ...Object.fromEntries(entries.map((entry, index) => [`scsi_self_test_${index}`, entry])),
        scsi_extended_self_test_seconds: duration,
      },
      text: [
        ...(running && tells
          ? [`Self-test execution status:\t\t${Math.ceil(100 - running.done * 100)}% of test remaining`]
          : []),
        'SMART Self-test log',
        'Num  Test              Status                 segment  LifeTime  LBA_first_err [SK ASC ASQ]',
        ...entries.map((entry, index) => {
          const hours = 'power_on_time' in entry ? entry.power_on_time.hours : 'NOW';
          const names = [`#${String(index + 1).padStart(2)}`, entry.code.string, entry.result.string];
          return columns(LOG_WIDTHS, ...names, '-', hours, entry.lba_first_failure?.value ?? '-', '[-   -    -]');
        }),
        '',
        tells ? `Long (extended) Self-test duration: ${duration} seconds [${(duration / 60).toFixed(1)} minutes]` : '',
      ],
    };
  },
};
