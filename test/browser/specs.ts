import type { DriveSpec } from '../../src/simulator/drive/spec.ts';

/** Passes a whole burn-in within seconds. */
export const quick = (serial: string, more: Partial<DriveSpec> = {}): DriveSpec => ({
  serial,
  model: 'Model 100',
  kind: 'ata',
  size_bytes: 100e9,
  self_test_seconds: { short: 0.5, long: 0.5 },
  ...more,
});

/** Its surface scan outlasts any test, at 1 GB/s, which is fast enough to see it move. */
export const endless = (serial: string, more: Partial<DriveSpec> = {}): DriveSpec =>
  quick(serial, { model: 'Model 1000', size_bytes: 1e12, bytes_per_second: 0.5e6, ...more });

export const BAD_BLOCKS: Partial<DriveSpec> = {
  flaws: [0, 4096].map((offset) => ({ offset: 2 ** 35 + offset, kind: 'unreadable' })),
};
export const IN_POOL: Partial<DriveSpec> = {
  data: { type: 'zfs_member', label: 'tank' },
  use: { kind: 'pool', name: 'tank' },
};
