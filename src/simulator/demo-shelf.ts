import type { DriveSpec } from './drive/spec.ts';

/** What makers sell as so many gigabytes. */
const gigabytes = (count: number) => {
  const sectors = 97_696_368 + 1_953_504 * (count - 50);
  return count > 8000 ? Math.ceil((count * 1e9) / 2 ** 30) * 2 ** 30 : sectors * 512;
};
const disk = (serial: string, model: string, size: number, speed: number, more?: Partial<DriveSpec>): DriveSpec => ({
  serial,
  model,
  kind: 'ata',
  size_bytes: gigabytes(size),
  bytes_per_second: speed * 1e6,
  ...more,
});
const pooled = (name: string): Partial<DriveSpec> => ({
  data: { type: 'zfs_member', label: name },
  use: { kind: 'pool', name },
  smart: { hours: 17_412 },
});

/** The demo's drives, by their part in it. The serials are made up. */
export const SHELF = {
  boot: disk('SIM50026B77', 'KINGSTON SA400S37240G', 240, 450, {
    ...pooled('boot-pool'),
    solid_state: true,
    smart: { hours: 17_530, wear_percent: 9 },
  }),
  poolFirst: disk('SIMVGK4T1A', 'WDC WD80EFZZ-68BTXN0', 8000, 210, { bay: 1, ...pooled('tank'), idle_c: 35 }),
  poolSecond: disk('SIMVGK4T2B', 'WDC WD80EFZZ-68BTXN0', 8000, 210, { bay: 2, ...pooled('tank'), idle_c: 36 }),
  /** Passes within a minute. */
  quick: disk('SIMWX21D07', 'WDC WD10EFRX-68FYTN0', 1000, 190, { bay: 3, idle_c: 29, conveyance: true }),
  /** Passes after some minutes. */
  large: disk('SIMZRT0K12', 'ST12000VN0008-2YS101', 12_000, 250, { bay: 4, idle_c: 33, conveyance: true }),
  /** Fails at once. */
  pending: disk('SIMZDH9P04', 'ST4000VN006-3CW104', 4000, 200, { bay: 5, smart: { hours: 212, pending: 8 } }),
  /** Fails early in its surface scan. */
  badBlocks: disk('SIM81X0A02', 'TOSHIBA HDWD120', 2000, 190, {
    bay: 6,
    flaws: [0, 1, 2, 5, 6, 40].map((block) => ({ offset: 2 ** 39 + 2 ** 33 + block * 4096, kind: 'unreadable' })),
  }),
  failsLongTest: disk('SIMK7GH306', 'HGST HUS726T6TALE6L4', 6000, 240, {
    bay: 7,
    self_test_results: { long: ['failed'] },
  }),
  fake: disk('SIMFAKE016', 'Portable SSD 2TB', 2000, 120, {
    solid_state: true,
    self_tests: false,
    real_bytes: 64 * 2 ** 30,
    bridge: { serial: '000000000000', model: 'USB3.0 Disk', smart: 'sat' },
  }),
  hot: disk('SIM9RK0H08', 'TOSHIBA MG08ADA800E', 8000, 250, { bay: 8, idle_c: 44, busy_c: 58 }),
  slowRegion: disk('SIMWX62S04', 'WDC WD40EFPX-68C6CN0', 4000, 200, {
    bay: 9,
    slow_region: { from: 22 * 2 ** 36, to: 24 * 2 ** 36, share: 0.1 },
    slow_reads: [{ offset: 23 * 2 ** 36, milliseconds: 3400 }],
  }),
  soldAsNew: disk('SIMZL2F516', 'ST16000NM001G-2KK103', 16_000, 260, {
    bay: 10,
    smart: { hours: 19, farm_hours: 26_340 },
  }),
  sas: disk('SIM5PG3S20', 'WUH722020BL5204', 20_000, 280, { bay: 11, kind: 'scsi', vendor: 'WDC', sector_bytes: 4096 }),
  /** Holds data and can't read all of it, for a rescue. */
  oldData: disk('SIMNA9D005', 'ST5000LM000-2AN170', 5000, 140, {
    data: { type: 'ntfs', label: 'Backups' },
    smart: { hours: 4310, crc_errors: 3 },
    flaws: [2 ** 38, 2 ** 41, 2 ** 41 + 8192].map((offset) => ({ offset, kind: 'unreadable' })),
    bridge: { serial: 'NA9D005', model: 'Expansion', smart: 'auto' },
  }),
  nvme: disk('SIMS6B0N02', 'Samsung SSD 980 PRO 2TB', 2000, 2500, { kind: 'nvme', idle_c: 39, busy_c: 61 }),
} satisfies Record<string, DriveSpec>;
