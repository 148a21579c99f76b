import { describe, expect, test } from 'vitest';
import { withLongLogs } from '../../src/domain/smart/long-logs.ts';
import { judgeSmart } from '../../src/domain/smart/verdict.ts';
import { json } from './outputs.ts';
import { fieldReport, inspected, summary } from './samples.ts';

// Each sign, and its siblings, as smartctl's text and as its JSON with no text inside.

const HEALTHY = [
  [5, 'Reallocated_Sector_Ct', 0],
  [9, 'Power_On_Hours', 2104],
  [197, 'Current_Pending_Sector', 0],
  [198, 'Offline_Uncorrectable', 0],
  [199, 'UDMA_CRC_Error_Count', 0],
];
const STATISTICS = { hours: [1, 0x10], reallocated: [3, 0x20], uncorrectable: [4, 0x08], wear: [7, 0x08] };
const hex = (number, digits) => `0x${number.toString(16).padStart(digits, '0')}`;
const lines = (...all) => `${all.flat(2).filter(Boolean).join('\n')}\n\n`;

/** A row is [id, name, raw, value, threshold], and is pre-fail if it has a threshold. `errors` are newest first. */
function ata({ model = 'EXAMPLE', family, ssd, passed = true, rows = [], statistics = {}, errors, ...more }) {
  const { log = 'summary', count = errors?.length, security, zoned, defects, serial = 'EX1', keys } = more;
  const table = [...new Map([...HEALTHY, ...rows].map((row) => [row[0], row])).values()].map(
    ([id, name, raw, value = 100, thresh = 0]) => {
      const when_failed = thresh > 0 && value <= thresh ? 'now' : '';
      return {
        id,
        name,
        value,
        worst: value,
        thresh,
        when_failed,
        flags: { prefailure: thresh > 0 },
        raw: { string: `${raw}` },
      };
    },
  );
  const stats = Object.entries(statistics).map(([name, value]) => [...STATISTICS[name], value]);
  const logged = errors?.map((error, index) => {
    const [flags, command = 'READ DMA'] = error.split(' after ');
    return {
      error_number: count - index,
      lifetime_hours: 2050,
      error_description: `Error: ${flags} at LBA = 0x00000010 = 16`,
      previous_commands: [{ command_name: command }],
    };
  });
  const [heading, counter, slot] =
    log === 'summary' ? ['SMART Error Log', 'ATA', ''] : ['SMART Extended Comprehensive Error Log', 'Device', '[0] '];
  const text = [
    lines(
      family && `Model Family: ${family}`,
      model && `Device Model: ${model}`,
      `Serial Number: ${serial}`,
      `Rotation Rate: ${ssd ? 'Solid State Device' : '7200 rpm'}`,
      zoned && 'Zoned Device: Device managed zones',
      security && `ATA Security is:  ${security}`,
      `SMART overall-health self-assessment test result: ${passed ? 'PASSED' : 'FAILED!'}`,
      'ID# ATTRIBUTE_NAME FLAGS VALUE WORST THRESH FAIL RAW_VALUE',
      table.map(({ id, name, value, thresh, when_failed, raw }) =>
        [id, name, thresh ? 'PO--CK' : '-O--CK', value, value, thresh, when_failed ? 'NOW' : '-', raw.string].join(' '),
      ),
    ),
    logged &&
      lines(
        `${heading} Version: 1`,
        count ? `${counter} Error Count: ${count}` : 'No Errors Logged',
        logged.map((each) => [
          `Error ${each.error_number} ${slot}occurred at disk power-on lifetime: 2050 hours`,
          `40 51 08 e0  ${each.error_description}`,
          `c8 00 08 e0  00:01:02.003  ${each.previous_commands[0].command_name}`,
        ]),
      ),
    lines(stats.map(([page, offset, value]) => `${hex(page, 2)}  ${hex(offset, 3)}  4  ${value}  ---  Some Statistic`)),
    defects &&
      lines(
        'Pending Defects log (GP Log 0x0c)',
        'Index LBA Hours',
        '0 16 2050',
        `... (${defects - 1} entries not shown)`,
      ),
  ];
  const document = json('ATA', {
    ...{ model_name: model, model_family: family, serial_number: serial, rotation_rate: ssd ? 0 : 7200 },
    smart_status: { passed },
    ata_smart_attributes: { table },
    ata_smart_error_log: logged && { [log]: { count, table: logged } },
    ata_device_statistics: { pages: stats.map(([number, offset, value]) => ({ number, table: [{ offset, value }] })) },
    ata_security: security && { enabled: /ENABLED/.test(security), locked: /SEC4/.test(security) },
    ata_pending_defects_log: defects && { count: defects },
    zoned_device: zoned && { capabilities: 'device_managed' },
    ...keys,
  });
  return [text.filter(Boolean).join(''), document];
}

const REASSIGN = {
  1: 'Require Write or Reassign Blocks command',
  2: 'Successfully reassigned',
  4: 'Reassignment by disk failed',
  5: 'Recovered via rewrite in-place',
  6: 'Reassigned by app, has valid data',
  7: 'Reassigned by app, has no valid data',
  8: 'Unsuccessfully reassigned by app',
};

/** `scan` has the [LBA, reassign status] of each entry, and `status` is [ASC, ASCQ, words]. */
function sas({ scan = [], pending = 0, status, sector = 512, wear, grown = 0, celsius = 34 }) {
  const [asc, ascq, ie_string] = status ?? [];
  const text =
    fieldReport('sas-environmental-temperature')
      .replace('= 41', `= ${celsius}`)
      .replace('7200 rpm', wear ? 'Solid State Device' : '$&')
      .replace('512 bytes', `${sector} bytes`)
      .replace(
        'defect list: 0',
        `defect list: ${grown}${wear ? `\nPercentage used endurance indicator: ${wear}%` : ''}`,
      )
      .replace(
        'Status: OK',
        status ? `Status: ${ie_string} [asc=${asc.toString(16)}, ascq=${ascq.toString(16)}]` : '$&',
      )
      .replace('No Self-tests', `  Pending defect count:${pending} Pending Defects\n$&`) +
    lines(
      'Background scan results log',
      '    Number of background scans performed: 12,  scan progress: 0.00%',
      scan.map(([lba, code], index) => `${index + 1} 20:01  ${hex(lba, 16).slice(2)}  [3,11,0]   ${REASSIGN[code]}`),
    );
  const results = scan.map(([lba, value], index) => [`result_${index + 1}`, { lba, reassign_status: { value } }]);
  const document = json('SCSI', {
    logical_block_size: sector,
    smart_status: { passed: !status, scsi: status && { asc, ascq, ie_string } },
    scsi_grown_defect_list: grown,
    scsi_pending_defects: { count: pending },
    scsi_percentage_used_endurance_indicator: wear,
    scsi_environmental_reports: { temperature_1: { current: celsius } },
    scsi_background_scan: { status: { value: 8 }, ...Object.fromEntries(results) },
  });
  return [text, document];
}

function nvme({ firmware = '1.0', spare = 100, threshold = 10, wear = 3, warning = 0, errors = 0 }) {
  const text = fieldReport('healthy-nvme')
    .replace(/(Firmware Version: +).*/, `$1${firmware}`)
    .replace(/(Spare: +)100/, `$1 ${spare}`)
    .replace(/(Threshold: +)10/, `$1 ${threshold}`)
    .replace(/(Used: +)3/, `$1 ${wear}`)
    .replace(/(Integrity Errors: +)0/, `$1 ${errors}`)
    .replace('0x00', hex(warning, 2));
  const document = json('NVMe', {
    firmware_version: firmware,
    smart_status: { passed: warning === 0 },
    nvme_smart_health_information_log: {
      ...{ critical_warning: warning, available_spare: spare, available_spare_threshold: threshold },
      ...{ percentage_used: wear, media_errors: errors },
    },
  });
  return [text, document];
}

const HEALTH = 'fail SMART HEALTH';
const PENDING = 'fail PENDING SECTORS';
const MX500 = { model: 'CT1000MX500SSD1', ssd: true };
const HOT = [190, 'Airflow_Temperature_Cel', 57, 43, 45];
const RATE = [187, 'Uncorrectable_Error_Cnt', 17400312];
const OFFSET = [9, 'Power_On_Hours_and_Msec', '896898h+05m+10.000s'];

describe.each([
  ['text', 0],
  ['JSON', 1],
])('in %s', (_, form) => {
  test.each([
    ['NVMe firmware in its error mode', nvme({ firmware: 'ERRORMOD' }), HEALTH],
    ["Intel's 8 MB mode", ata({ serial: 'BAD_CTX     0000013F' }), HEALTH],
    ["Phison's fallback", ata({ model: 'SATAFIRM   S11' }), HEALTH],
    ['spare below its threshold', nvme({ spare: 9 }), HEALTH],
    ['the same on a hot drive', nvme({ spare: 9, warning: 2 }), HEALTH],
    ['spare at its threshold', nvme({ spare: 10 }), 'pass'],
    ['a reserved threshold', nvme({ threshold: 255 }), 'pass'],

    ['SAS pending defects', sas({ pending: 1 }), PENDING],
    ["ATA's list of pending defects", ata({ defects: 40 }), PENDING],
    ...[1, 4, 8].map((code) => [
      REASSIGN[code],
      sas({
        scan: [
          [8, 5],
          [16, code],
        ],
      }),
      PENDING,
    ]),
    ...[2, 5, 6, 7].map((code) => [REASSIGN[code], sas({ scan: [[16, code]] }), 'pass']),
    [
      'a place that was mended later',
      sas({
        scan: [
          [16, 1],
          [16, 2],
        ],
      }),
      'pass',
    ],

    ['an uncorrectable read in the log', ata({ errors: ['ABRT', 'UNC 8 sectors'] }), 'warn error_log'],
    ['one in the extended log', ata({ errors: ['UNC'], log: 'extended' }), 'warn error_log'],
    ['a queued one that smartctl calls WP', ata({ errors: ['WP after READ FPDMA QUEUED'] }), 'warn error_log'],
    ['aborts and link errors', ata({ errors: ['ABRT', 'ICRC, ABRT', 'IDNF', 'WP after WRITE DMA'] }), 'pass'],
    ['uncorrectable reads in the statistics', ata({ statistics: { uncorrectable: 6 } }), 'warn lifetime_uncorrectable'],
    [
      'the same ones in 187',
      ata({ rows: [[187, 'Reported_Uncorrect', 6]], statistics: { uncorrectable: 6 } }),
      'warn reported_uncorrectable',
    ],
    ["WD's 200 reallocated sectors", ata({ statistics: { reallocated: 200 } }), 'pass'],

    ['NVMe wear of 99%', nvme({ wear: 99 }), 'pass'],
    ['NVMe wear of 100%', nvme({ wear: 100 }), 'warn wear'],
    ['NVMe wear of 255%', nvme({ wear: 255 }), 'warn wear'],
    ['SAS wear of 100%', sas({ wear: 100 }), 'warn wear'],
    ['ATA wear of 104%', ata({ ssd: true, statistics: { wear: 104 } }), 'warn wear'],
    [
      'ATA wear of 255',
      ata({ ssd: true, statistics: { wear: 255 }, keys: { endurance_used: { current_percent: 255 } } }),
      'pass',
    ],
    ['a wear attribute at its floor', ata({ ssd: true, rows: [[177, 'Wear_Leveling_Count', 3000, 1]] }), 'warn wear'],
    [
      'life that has wrapped past 0',
      ata({ ssd: true, rows: [[202, 'Percent_Lifetime_Remain', 106, 250]] }),
      'warn wear',
    ],
    ['life that is not kept', ata({ ssd: true, rows: [[202, 'Percent_Lifetime_Remain', 0, 253]] }), 'pass'],
    ['life that counts down in the raw value', ata({ ssd: true, rows: [[231, 'SSD_Life_Left', 97, 0]] }), 'pass'],

    ['full helium', ata({ rows: [[22, 'Helium_Level', 6553700, 100, 25]] }), 'pass'],
    ['helium on a model that smartctl lacks', ata({ rows: [[22, 'Unknown_Attribute', 99, 99, 25]] }), 'warn helium'],
    ["Toshiba's helium", ata({ rows: [[24, 'Helium_Condition_Upper', 0, 90, 75]] }), 'warn helium'],
    ['helium at its threshold', ata({ rows: [[22, 'Helium_Level', 20, 20, 25]] }), HEALTH],
    ["an SSD's attribute 22", ata({ ssd: true, rows: [[22, 'Unknown_Attribute', 61, 61, 25]] }), 'pass'],

    ['SMR by its family', ata({ family: 'Western Digital Elements / My Passport (USB, SMR)' }), 'warn shingled'],
    ['SMR by its model', ata({ model: 'ST8000DM004-2CX188' }), 'warn shingled'],
    ['SMR by its own word', ata({ zoned: true }), 'warn shingled'],
    [
      'the CMR twin of an SMR model',
      ata({ model: 'WDC WD80EFAX-68KNBN0', family: 'Western Digital Red (CMR)' }),
      'pass',
    ],
    ['a lock', ata({ security: 'ENABLED, PW level MAX, **LOCKED** [SEC4]' }), 'warn locked'],
    ['a password that was given', ata({ security: 'ENABLED, PW level HIGH, not locked, frozen [SEC6]' }), 'pass'],
    ...[520, 528, 4160].map((sector) => [`${sector}-byte sectors`, sas({ sector }), 'warn sector_size']),
    ['4096-byte sectors', sas({ sector: 4096 }), 'pass'],

    ...['Current_Pending_ECC_Cnt', 'Bogus_Current_Pend_Sect', 'Current_Pending_Sector'].flatMap((name) => [
      [`an MX500's ${name} at 1`, ata({ ...MX500, rows: [[197, name, 1]] }), 'pass'],
      [`an MX500's ${name} at 2`, ata({ ...MX500, rows: [[197, name, 2]] }), PENDING],
    ]),
    ['the same with no model', ata({ model: '', rows: [[197, 'Current_Pending_ECC_Cnt', 1]] }), 'pass'],
    [
      'other damage on an MX500',
      ata({
        ...MX500,
        rows: [
          [197, 'X', 1],
          [198, 'X', 1],
        ],
      }),
      'fail UNCORRECTABLE SECTORS',
    ],
    ['1 on another Crucial', ata({ model: 'CT480BX500SSD1', rows: [[197, 'Current_Pending_ECC_Cnt', 1]] }), PENDING],

    ...[1684300900, 4294967295, 281474976710655, '0x646464646464', '25700 (0 25700)', '65535 (65535 65535)'].map(
      (raw) => [
        `the placeholder ${raw}`,
        ata({ rows: [5, 187, 188, 197, 198, 199].map((id) => [id, 'X', raw]) }),
        'pass',
      ],
    ),
    ['a placeholder on SAS', sas({ grown: 4294967295 }), 'pass'],
    ['a placeholder on NVMe', nvme({ errors: 2 ** 64 }), 'pass'],
    ...[100, 25700, 65535].map((raw) => [`a real count of ${raw}`, ata({ rows: [[197, 'X', raw]] }), PENDING]),
    ["Intel's rate, by its model", ata({ model: 'INTEL SSDSC2CT240A4', rows: [RATE] }), 'pass'],
    ["Intel's rate, by its family", ata({ family: 'Intel 520 Series SSDs', rows: [RATE] }), 'pass'],
    ['187 on another Intel', ata({ model: 'INTEL SSDSC2BB480G4', rows: [RATE] }), 'warn reported_uncorrectable'],

    ['SAS heat', sas({ status: [0xb, 1, 'WARNING - SPECIFIED TEMPERATURE EXCEEDED'] }), 'warn too_hot'],
    [
      "SAS heat, by SPC-5's code",
      sas({ status: [0xb, 0xa, 'Warning - high critical temperature limit exceeded'] }),
      'warn too_hot',
    ],
    ["a SAS drive's enclosure", sas({ status: [0xb, 2, 'Warning - enclosure degraded'] }), 'warn enclosure'],
    ['a SAS warning about the drive', sas({ status: [0xb, 3, 'Warning - background self-test failed'] }), HEALTH],
    ['a SAS failure', sas({ status: [0x5d, 0x10, 'Hardware impending failure general hard drive failure'] }), HEALTH],
    ['SAS heat and damage', sas({ status: [0xb, 1, 'Warning - specified temperature exceeded'], pending: 1 }), PENDING],
    ['health that fails for heat alone', ata({ passed: false, rows: [HOT] }), 'warn attribute_190'],
    ['the same by 194', ata({ passed: false, rows: [[194, 'Temperature_Celsius', 70, 30, 30]] }), 'warn attribute_194'],
    ['heat and a failing attribute', ata({ passed: false, rows: [HOT, [3, 'Spin_Up_Time', 0, 1, 21]] }), HEALTH],
    [
      'spent life that smartctl calls a temperature',
      ata({ ssd: true, rows: [[231, 'Temperature_Celsius', 0, 9, 10]] }),
      HEALTH,
    ],
  ])('%s', (_name, forms, expected) => {
    for (const policy of ['new', 'used']) expect(summary(forms[form], policy)).toBe(expected);
  });

  const read = (forms) => inspected(forms[form]);

  test("hours with a maker's offset come from the statistics, or are not given", () => {
    const keys = { power_on_time: { hours: 896898 } };
    expect(read(ata({ rows: [OFFSET], keys })).power_on_hours).toBeNull();
    expect(read(ata({ rows: [OFFSET], keys, statistics: { hours: 2104 } })).power_on_hours).toBe(2104);
  });

  test('such hours go on between two readings of the long logs', () => {
    const long = {
      ...read(ata({ rows: [OFFSET], statistics: { hours: 2104 } })),
      long_logs_at: '2026-01-01T00:00:00Z',
    };
    const later = read(ata({ rows: [[9, 'Power_On_Hours_and_Msec', '896908h+00m+00.000s']] }));
    expect(withLongLogs(later, long).power_on_hours).toBe(2114);
    expect(withLongLogs({ ...later, serial: 'ANOTHER' }, long).power_on_hours).toBeNull();
  });

  test('readings are what the drive means', () => {
    expect(read(sas({ celsius: 41 })).temperature_c).toBe(41);
    expect(read(ata({ rows: [[197, 'X', 1684300900]] })).pending).toBeNull();
    expect(read(ata({ defects: 40 })).pending_defects).toBe(40);
  });

  test.each([
    ['a new uncorrectable read', { errors: ['UNC', 'UNC'] }, 'fail'],
    ['a new one behind an abort', { errors: ['ABRT', 'UNC', 'UNC'] }, 'fail'],
    ['a new one in a full log', { errors: ['UNC'], count: 900 }, 'fail'],
    ['a new abort', { errors: ['ABRT', 'UNC'] }, 'warn'],
    ['a log that the baseline lacked', { errors: ['UNC', 'UNC'], log: 'extended' }, 'warn'],
  ])('in a job, after an old uncorrectable read: %s', (_name, later, severity) => {
    const findings = judgeSmart(read(ata(later)), { policy: 'used', baseline: read(ata({ errors: ['UNC'] })) });
    expect(findings).toMatchObject([{ key: 'error_log', severity }]);
  });
});

test.each([
  ['Require Reassign or Write command', PENDING],
  ['Failed', PENDING],
  ['No reassignment needed', 'pass'],
])('a background scan that says %j is read by its meaning', (words, expected) => {
  expect(summary(fieldReport('sas-background-scan-unrecovered').replace(REASSIGN[1], words))).toBe(expected);
});

test('an error log with a wrong checksum is no finding', () => {
  const warning = 'Warning! SMART ATA Error Log Structure error: invalid SMART checksum.\n';
  expect(summary(fieldReport('ata-error-log-unreadable').replace('SMART Error Log', `${warning}$&`))).toBe('pass');
});

test('the cure for odd sectors is given even where the drive says no more than who it is', () => {
  const [identity] = fieldReport('sas-520-byte-sectors').split('=== START OF READ');
  expect(inspected(identity)).toMatchObject({
    verdict: 'unknown',
    findings: [{ text: expect.stringMatching('sg_format') }],
  });
});
