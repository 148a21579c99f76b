// The only logs that are ever read. A read of others can change a drive: ATA's 0x10 ends an NCQ error, 0x21 and 0x22
// empty themselves, and 0xE0 and 0xE1 carry SCT commands; NVMe's 0x04 empties itself; a vendor's can do anything.

export interface AtaLog {
  name: string;
  /** smartctl's names for READ LOG EXT and SMART READ LOG, in the order to try them. */
  ways: ('gplog' | 'smartlog')[];
  /** Whether each page adds up to zero. */
  summed?: true;
}

export const ATA_LOGS = new Map<number, AtaLog>([
  [0x00, { name: 'Log directory', ways: ['gplog', 'smartlog'] }],
  [0x01, { name: 'Summary errors', ways: ['smartlog'], summed: true }],
  [0x02, { name: 'Comprehensive errors', ways: ['smartlog'], summed: true }],
  [0x03, { name: 'Extended errors', ways: ['gplog'], summed: true }],
  [0x04, { name: 'Device statistics', ways: ['gplog', 'smartlog'] }],
  [0x06, { name: 'Self-tests', ways: ['smartlog'], summed: true }],
  [0x07, { name: 'Extended self-tests', ways: ['gplog'], summed: true }],
  [0x08, { name: 'Power conditions', ways: ['gplog'] }],
  [0x09, { name: 'Selective self-tests', ways: ['smartlog'], summed: true }],
  [0x0c, { name: 'Pending defects', ways: ['gplog'] }],
  [0x11, { name: 'SATA link counters', ways: ['gplog'], summed: true }],
  [0x30, { name: 'Identify data', ways: ['gplog', 'smartlog'] }],
]);

export const NVME_HEALTH_LOG = 0x02;

/** No directory says how long these are, so `bytes` is where a read stops. */
export const NVME_LOGS = new Map<number, { name: string; bytes: number }>([
  [0x00, { name: 'Supported logs', bytes: 1024 }],
  [0x01, { name: 'Errors', bytes: 4096 }],
  [NVME_HEALTH_LOG, { name: 'Health', bytes: 512 }],
  [0x03, { name: 'Firmware slots', bytes: 512 }],
  [0x05, { name: 'Supported commands', bytes: 4096 }],
  [0x06, { name: 'Self-tests', bytes: 564 }],
]);

export const formatAddress = (address: number): string => `0x${address.toString(16).toUpperCase().padStart(2, '0')}`;
