import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Refusal } from '../../src/domain/job/refusal.ts';
import { parseSettings } from '../../src/domain/settings/parse.ts';
import { parseSmartctl } from '../../src/parsers/smartctl.ts';
import { json } from '../smart/outputs.ts';
import { fieldReport } from '../smart/samples.ts';
import { addJob, expectError, expectInvalid, isOnPath, listed, report, startApi } from './support.ts';

const DOC = readFileSync(new URL('../../docs/monitoring.md', import.meta.url), 'utf8');

const row = (id, name, string, { raw = Number(string), flags = 0x32, value = 100 } = {}) => ({
  ...{ id, name, value, worst: 99, thresh: 6 },
  flags: { value: flags },
  raw: { value: raw, string },
});
const COMMON = {
  json_format_version: [1, 0],
  smartctl: { version: [7, 4], svn_revision: '5530', build_info: '(local build)', exit_status: 64 },
  smart_status: { passed: true },
  user_capacity: { bytes: 8192 },
  logical_block_size: 512,
};
const ATA = json('ATA', {
  ...COMMON,
  device: { name: '/dev/sda', type: 'sat', protocol: 'ATA' },
  ...{ model_name: 'Odd "one" \\\nsmartctl_devices 9', serial_number: 'A', firmware_version: 'SN04' },
  ...{ physical_block_size: 4096, rotation_rate: 7200, power_cycle_count: 14, form_factor: { name: '3.5 inches' } },
  power_on_time: { hours: 2, minutes: 30 },
  temperature: { current: 36 },
  interface_speed: { max: { units_per_second: 60, bits_per_unit: 1e8 } },
  ata_smart_error_log: { summary: { count: 3 } },
  ata_smart_self_test_log: { standard: { table: [{ type: { value: 1 }, status: { value: 0x70 } }] } },
  ata_smart_attributes: {
    table: [
      row(5, 'Reallocated_Sector_Ct', '8', { flags: 0x133 }),
      row(183, 'SATA_Downshift_Count', '7'),
      row(194, 'Temperature_Celsius', '36 (Min/Max 20/45)', { raw: 193274839076, flags: 0x22 }),
      row(233, 'Media_Wearout_Indicator', '0', { value: 93 }),
      row(241, 'Total_LBAs_Written', '1000'),
      row(241, 'Total_LBAs_Written', '1000'),
    ],
  },
});
const counters = (uncorrected) => ({
  ...{ errors_corrected_by_eccfast: 1, errors_corrected_by_eccdelayed: 2, errors_corrected_by_rereads_rewrites: 3 },
  ...{ gigabytes_processed: '1.500', total_uncorrected_errors: uncorrected },
});
const SCSI = json('SCSI', {
  ...COMMON,
  ...{ scsi_vendor: 'HGST', scsi_product: 'HUH7', scsi_revision: 'A21D', serial_number: 'S' },
  temperature: { current: 30, drive_trip: 85 },
  scsi_start_stop_cycle_counter: { accumulated_start_stop_cycles: 21 },
  scsi_grown_defect_list: 4,
  scsi_error_counter_log: { read: counters(5), write: counters(0) },
});
const NVME = json('NVMe', {
  ...COMMON,
  device: { name: '/dev/nvme3', type: 'nvme', protocol: 'NVMe' },
  nvme_total_capacity: 16384,
  nvme_smart_health_information_log: {
    ...{ critical_warning: 0, available_spare: 98, available_spare_threshold: 10, percentage_used: 3 },
    ...{ media_errors: 2, num_err_log_entries: 6, data_units_read: 0, data_units_written: 2 },
  },
});

function hostNamed(id) {
  const now = new Date().toISOString();
  const state = { state: 'up', error: null, since: now, last_polled_at: now, changed_host_key: null };
  return { id, state, settings: { current: parseSettings }, status: () => state };
}

async function shelf(...ids) {
  const all = ['default', ...ids].map(hostNamed);
  const require = (id) =>
    all.find((host) => host.id === id) ??
    (() => {
      throw new Refusal('not_found', 'no_such_host', id);
    })();
  const api = await startApi({ hosts: { list: () => all, inUse: () => all, require } });
  const save = (id, report) => api.store.drives.saveSmart(id, { report, output: '', deviceType: null });
  const read = (id, output) => save(id, parseSmartctl(output).report);
  const drive = (id, devname, more = {}) => listed(id, { devname, wwn: null, ...more });
  api.store.sightings.save('default', [
    drive('A', 'sda', { scsi_address: '2:0:3:0' }),
    drive('S', 'bus/0 megaraid,1', { kind: 'scsi' }),
    drive('N-ns1', 'nvme0n1', { kind: 'nvme' }),
    drive('N-ns2', 'nvme0n2', { kind: 'nvme' }),
    drive('UNREAD', 'sdb'),
  ]);
  for (const [id, output] of Object.entries({ A: ATA, S: SCSI, 'N-ns1': NVME, 'N-ns2': NVME })) read(id, output);
  const scrape = async (query) => (await api.get(`/metrics?${query}`)).text;
  const series = async (query) => (await scrape(query)).split('\n').filter((line) => /^\w/.test(line));
  return { ...api, all, drive, save, read, scrape, series };
}

const named = (lines, name) => lines.filter((line) => new RegExp(`^${name}[{ ]`).test(line));
const MODEL = String.raw`Odd \"one\" \\\nsmartctl_devices 9`;

describe('?compat=smartctl_exporter', () => {
  const QUERY = 'compat=smartctl_exporter';
  const attribute = (name, short, long, type, id) =>
    `smartctl_device_attribute{device="sda",attribute_name="${name}",attribute_flags_short="${short}",attribute_flags_long="${long}",attribute_value_type="${type}",attribute_id="${id}"}`;

  test("has that tool's names and labels for each kind of drive, and nothing that is not known", async () => {
    const { series, scrape } = await shelf();
    const lines = await series(QUERY);
    expect(lines).toEqual(
      expect.arrayContaining([
        'smartctl_version{json_format_version="1.0",smartctl_version="7.4",svn_revision="5530",build_info="(local build)"} 1',
        `smartctl_device{device="sda",interface="sat",protocol="ATA",model_family="unknown",model_name="${MODEL}",serial_number="A",ata_additional_product_id="unknown",firmware_version="SN04",ata_version="",sata_version="",form_factor="3.5 inches",scsi_vendor="",scsi_product="",scsi_revision="",scsi_version=""} 1`,
        `${attribute('Temperature_Celsius', '-O---K', 'updated_online,auto_keep', 'raw', 194)} 193274839076`,
        `${attribute('Reallocated_Sector_Ct', 'PO--CK+', 'prefailure,updated_online,event_count,auto_keep', 'thresh', 5)} 6`,
        `${attribute('Total_LBAs_Written', '-O--CK', 'updated_online,event_count,auto_keep', 'raw', 241)} 1000`,
        'smartctl_device_smart_status{device="sda"} 1',
        'smartctl_device_smartctl_exit_status{device="sda"} 64',
        'smartctl_device_temperature{device="sda",temperature_type="current"} 36',
        'smartctl_device_power_on_seconds{device="sda"} 9000',
        'smartctl_device_power_cycle_count{device="sda"} 14',
        'smartctl_device_capacity_blocks{device="sda"} 16',
        'smartctl_device_block_size{device="sda",blocks_type="physical"} 4096',
        'smartctl_device_interface_speed{device="sda",speed_type="max"} 6000000000',
        'smartctl_device_error_log_count{device="sda",error_log_type="summary"} 3',
        'smartctl_device_self_test_log_error_count{device="sda",self_test_log_type="standard"} 1',
        'smartctl_device_temperature{device="bus_0_megaraid_1",temperature_type="drive_trip"} 85',
        'smartctl_device_power_cycle_count{device="bus_0_megaraid_1"} 21',
        'smartctl_scsi_grown_defect_list{device="bus_0_megaraid_1"} 4',
        'smartctl_read_total_uncorrected_errors{device="bus_0_megaraid_1"} 5',
        'smartctl_write_errors_corrected_by_eccdelayed{device="bus_0_megaraid_1"} 2',
        'smartctl_device_bytes_written{device="nvme3"} 1024000',
        'smartctl_device_media_errors{device="nvme3"} 2',
      ]),
    );
    expect(named(lines, 'smartctl_devices')).toEqual(['smartctl_devices 4']);
    expect(named(lines, 'smartctl_device_attribute')).toHaveLength(5 * 4);
    expect(named(lines, 'smartctl_device_percentage_used')).toEqual([
      'smartctl_device_percentage_used{device="nvme3"} 3',
    ]);
    expect(named(lines, 'smartctl_device_bytes_read')).toEqual([
      'smartctl_device_bytes_read{device="bus_0_megaraid_1"} 1500000000',
    ]);
    expect(await scrape(QUERY)).toContain('# TYPE smartctl_device_media_errors counter');
    expect(await scrape(QUERY)).not.toMatch(/sdb|burnin_/);
  });

  test("serves what smartctl's text gave, and what was stored with no details or flags", async () => {
    const { series, read, save } = await shelf();
    read('A', fieldReport('healthy-ata'));
    expect((await series(QUERY)).join()).toContain(
      attribute('Reallocated_Sector_Ct', 'PO--CK', 'prefailure,updated_online,event_count,auto_keep', 'raw', 5),
    );
    const { details: _, ...old } = report({ attributes: [{ id: 12, name: 'Power_Cycle_Count', raw: 7 }] });
    save('A', old);
    expect(await series(QUERY)).toEqual(
      expect.arrayContaining([
        `${attribute('Power_Cycle_Count', '', '', 'raw', 12)} 7`,
        'smartctl_device_power_cycle_count{device="sda"} 7',
      ]),
    );
  });

  test('and its page name the same metrics', async () => {
    const table = /^### smartctl_exporter$.*?\n(\|.*?)\n\n/ms.exec(DOC)[1];
    const served = (await (await shelf()).scrape(QUERY)).match(/(?<=# TYPE smartctl_)\w+/g);
    expect(table.match(/(?<=`)\w+(?=`)/g).sort()).toEqual(served.sort());
  });
});

test("?compat=prometheus_smart_exporter has that tool's attributes, by SCSI address", async () => {
  const { series, save } = await shelf();
  save('UNREAD', report({ health_passed: null, reallocated: null, pending: null }));
  const labels = `{port="2:0:3:0",model="${MODEL}",family="unknown",serial="A"}`;
  expect((await series('compat=prometheus_smart_exporter')).sort()).toEqual([
    'smart_access_error{port="2:0:3:0"} 0',
    'smart_access_error{port="bus/0 megaraid,1"} 0',
    'smart_access_error{port="sdb"} 1',
    `smart_reallocated_sectors_total${labels} 8`,
    'smart_system_error 0',
    `smart_temperature_celsius${labels} 36`,
    `smart_wearout_percent${labels} 93`,
    `smart_written_lbas_total${labels} 1000`,
  ]);
});

test('a sleeping drive keeps its readings, and one that has gone gives its name to the next', async () => {
  const { store, series, drive } = await shelf();
  const ofSda = async () => (await series('compat=smartctl_exporter')).filter((line) => line.includes('"sda"'));
  const awake = await ofSda();
  store.drives.markAsleep('A');
  expect(await ofSda()).toEqual(awake);
  addJob(store, 'A');
  store.sightings.save('default', []);
  expect(await ofSda()).toEqual([]);
  store.sightings.save('default', [drive('S', 'sda')]);
  expect(await ofSda()).toContain('smartctl_scsi_grown_defect_list{device="sda"} 4');
});

test('several hosts are told apart by a label, or scraped one at a time, and one that is away has no readings', async () => {
  const { store, series, drive, read, all, get } = await shelf('nas2');
  store.sightings.save('nas2', [drive('B', 'sda', { scsi_address: '2:0:3:0' })]);
  read('B', ATA);
  const cycles = async (query = '') =>
    named(await series(`compat=smartctl_exporter${query}`), 'smartctl_device_power_cycle_count').filter((line) =>
      line.includes('sda'),
    );
  expect(await cycles()).toEqual([
    'smartctl_device_power_cycle_count{host="default",device="sda"} 14',
    'smartctl_device_power_cycle_count{host="nas2",device="sda"} 14',
  ]);
  expect(await cycles('&host_id=nas2')).toEqual(['smartctl_device_power_cycle_count{device="sda"} 14']);
  expect(named(await series('host_id=nas2'), 'burnin_(drive_present|host_up)')).toEqual([
    'burnin_drive_present{host="nas2",drive_id="B",serial="B"} 1',
    'burnin_host_up{host="nas2"} 1',
  ]);

  all[1].state.state = 'down';
  expect(await cycles()).toHaveLength(1);
  expect(await series('compat=prometheus_smart_exporter&host_id=nas2')).toEqual(['smart_system_error 1']);
  for (const query of ['', 'compat=smartctl_exporter&'])
    expectError(await get(`/metrics?${query}host_id=nas3`), 404, 'no_such_host');
});

test('an unknown exporter is refused, with the choices', async () => {
  const reply = await (await startApi()).get('/metrics?compat=node_exporter');
  expectInvalid(reply, 'compat');
  expect(reply.body.error.message).toContain('smartctl_exporter or prometheus_smart_exporter');
});

test.runIf(isOnPath('promtool'))("promtool objects to nothing but smartctl_exporter's own names", async () => {
  const { scrape } = await shelf('nas2');
  const check = async (compat) =>
    spawnSync('promtool', ['check', 'metrics'], { input: await scrape(`compat=${compat}`), encoding: 'utf8' });
  expect(await check('prometheus_smart_exporter')).toMatchObject({ status: 0, stderr: '' });
  const { status, stderr } = await check('smartctl_exporter');
  // 3 is for lint, and 1 for text that can't be read.
  expect(status).toBe(3);
  expect(stderr.split('\n').filter((line) => line && !/have "_(total|count)" suffix$/.test(line))).toEqual([]);
});
