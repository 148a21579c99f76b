import { expect, test } from 'vitest';
import { temperatureLimits } from '../../src/domain/drive/temperature.ts';
import { judgeSmart } from '../../src/domain/smart/verdict.ts';
import { parseFarmHours, parseScan, parseSmartctl } from '../../src/parsers/smartctl.ts';
import { ataJson, ataText, farmText, json, nvmeText, scsiText } from './outputs.ts';

const read = (text) => parseSmartctl(text).report;
const findings = (text) => judgeSmart(read(text), { policy: 'new' }).map(({ text }) => text);
const settings = { temp_warn_c: 46, temp_crit_c: 55 };

test.each([
  [{ 5: '138 (0 26)' }, { reallocated: 138 }],
  [{ 5: 2000 * 2 ** 32 }, { reallocated: 0 }],
  [{ 188: 4295032833 }, { command_timeouts: 1 }],
  [{ 188: '1 2 7' }, { command_timeouts: 7 }],
  [{ 9: '77h+05m+01.250s' }, { power_on_hours: 77 }],
  [{ 194: 0, 190: '29 (Min/Max 20/33)' }, { temperature_c: 29 }],
  [{}, { reported_uncorrectable: null, solid_state: null }],
])('raw values %j read as %j in both forms', (raw, expected) => {
  expect(read(ataText({ raw }))).toMatchObject(expected);
  expect(read(ataJson(raw))).toMatchObject(expected);
});

test("a new Seagate's operation counts are no finding", () => {
  const text = ataText({ raw: { 1: 192564600, 7: 66939600 } });
  expect(findings(text)).toEqual([]);
  expect(read(text).attributes[0].raw).toBe(0);
});

test('an SSD that counts its reads in attribute 198 is not failed for it', () => {
  expect(findings(ataText({ raw: { 198: ['Host_Reads_GiB', 100, 5120] } }))).toEqual([]);
});

test('wear and spare are read', () => {
  const raw = { 177: ['Wear_Leveling_Count', '088', 301], 232: ['Available_Reservd_Space', '093', 0] };
  for (const text of [ataText({ raw }), nvmeText()])
    expect(read(text)).toMatchObject({ wear_percent: 12, spare_percent: 93 });
});

test.each([4, 64])('whole data is used when smartctl exits %i', (exit_status) => {
  const reading = parseSmartctl(ataJson({}, {}, { exit_status }));
  expect(reading).toMatchObject({ problem: null, report: { pending: 0, details: { exit_status } } });
});

test("a self-test's result comes from its code, never from `passed`", () => {
  const table = [{ value: 0xf9, passed: true }, { value: 0x19 }, { value: 0x79 }].map((status) => ({
    type: { value: 2 },
    status,
  }));
  const report = read(
    ataJson(
      {},
      { ata_smart_data: { self_test: { status: { value: 0x19 } } }, ata_smart_self_test_log: { standard: { table } } },
    ),
  );
  expect(report.self_test_status).toBe('aborted');
  expect(report.self_test_log.map(({ result }) => result)).toEqual(['running', 'aborted', 'failed']);
});

test("a SAS drive's self-tests come from the text where the JSON lacks them", () => {
  const text = scsiText({
    tests: `Self-test execution status:\t\t64% of test remaining
SMART Self-test log
# 1  Background long   Self test in progress ...   -     NOW                 - [-   -    -]
# 2  Background short  Failed in segment -->       3     410            123456 [0x3 0x11 0x0]
# 3  Background short  Aborted (device reset ?)    -     409                 - [-   -    -]
# 4  Background long   Completed                   -     400                 - [-   -    -]`,
  });
  const report = read(json('SCSI', { vendor: 'ACME', product: 'SAS4000' }, { text }));
  expect(report).toMatchObject({ model: 'ACME SAS4000', self_test_running: true, self_test_percent: 36 });
  expect(report.self_test_minutes.long).toBe(500);
  expect(report.self_test_log).toMatchObject([
    { type: 'long', result: 'running' },
    { type: 'short', result: 'failed', lba: 123456, hours: 410 },
    { result: 'aborted' },
    { result: 'passed' },
  ]);
});

test("a SAS drive's self-tests come from the JSON where it has them", () => {
  const report = read(json('SCSI', { scsi_self_test_0: { code: { value: 2 }, result: { value: 7 } } }));
  expect(report).toMatchObject({ self_test_running: false, self_test_log: [{ type: 'long', result: 'failed' }] });
});

test('type 2 protection is a warning', () => {
  expect(findings(scsiText({ info: 'Formatted with type 2 protection' }))).toEqual([
    expect.stringContaining('reformatting'),
  ]);
});

test("a trip temperature is ignored, and an NVMe drive's limits are used", () => {
  expect(temperatureLimits(read(scsiText()), settings)).toEqual({ warn: 46, critical: 55, resume: 50 });
  const nvme = read(json('NVMe', {}, { text: nvmeText() }));
  expect(temperatureLimits(nvme, settings)).toEqual({ warn: 75, critical: 85, resume: 80 });
  expect(nvme.self_test_supported).toBe(false);
});

test("gaps and junk in an NVMe drive's self-test table are left out", () => {
  const row = (code, result) => ({ self_test_code: { value: code }, self_test_result: { value: result } });
  const table = [null, row(1, 0), null, row(2, 1), row(0, 0), row(9, 7), {}];
  expect(read(json('NVMe', { nvme_self_test_log: { table } })).self_test_log).toMatchObject([
    { type: 'short', result: 'passed' },
    { type: 'long', result: 'aborted' },
  ]);
});

test.each([
  ['Device is in STANDBY mode, exit(2)', { asleep: true }, /asleep/],
  ['/dev/sdb: Unknown USB bridge [0x1234:0x5678 (0x100)]', { needsDeviceType: true }, /-d sat/],
  ["Smartctl open device: /dev/sda failed: please try adding '-d megaraid,N'", { needsDeviceType: true }, /RAID/],
  ['Smartctl open device: /dev/sda failed: Permission denied', { asleep: false, needsDeviceType: false }, /as root/],
  [
    'Vendor: ACME\nProduct: VOLUME\nSMART Health Status: OK\nCurrent Drive Temperature: 0 C',
    { report: { temperature_c: null } },
    /proves nothing/,
  ],
])('%s', (text, flags, problem) => {
  for (const output of [text, json(undefined, {}, { text })]) {
    expect(parseSmartctl(output)).toMatchObject({ ...flags, problem: expect.stringMatching(problem) });
  }
});

test('FARM hours are read in each form', () => {
  expect(parseFarmHours(farmText(28000))).toBe(28000);
  expect(parseFarmHours(json('ATA', { seagate_farm_log: { page_1_drive_information: { poh: 7 } } }))).toBe(7);
  expect(parseFarmHours(json('SCSI', { seagate_farm_log: { drive_information: { power_on_hour: 8 } } }))).toBe(8);
  expect(parseFarmHours(nvmeText())).toBeNull();
});

test('a scan lists the devices that opened', () => {
  const text = '/dev/bus/0 -d megaraid,4 # /dev/bus/0 [megaraid_disk_04]\n# /dev/sdc -d scsi # /dev/sdc, open failed\n';
  const devices = [{ name: '/dev/bus/0', type: 'megaraid,4' }];
  expect(parseScan(text)).toEqual(devices);
  expect(parseScan(json(undefined, { devices: [...devices, { name: 'x', type: 'scsi', open_error: 'no' }] }))).toEqual(
    devices,
  );
});
