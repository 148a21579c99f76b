import type { AnySelfTest, DriveKind } from '../../domain/smart/report.ts';

export type SelfTestResult = 'passed' | 'failed' | 'aborted' | 'interrupted';

/** A block of 4096 bytes that goes wrong. With `times` it does so that often and then heals, like a loose cable. */
export interface Flaw {
  offset: number;
  kind: 'unreadable' | 'unwritable' | 'corrupt';
  times?: number;
  /** Of a band that only a rescue tells from its first block. */
  length?: number;
}

/** What someone has put on a drive. `revision` stands for the files in it. */
export interface Data {
  type: string;
  label: string;
  uuid: string;
  revision: number;
}

export type DriveUse =
  | { kind: 'mount'; path: string }
  | { kind: 'pool'; name: string }
  | { kind: 'program'; command: string }
  | { kind: 'array'; slot: number }
  | { kind: 'swap' | 'md' };

/** Each protocol shows these under its own names: `reallocated` is also SCSI's grown defects. */
export const HEALTHY = {
  healthy: true,
  reallocated: 0,
  pending: 0,
  uncorrectable: 0,
  reported_uncorrectable: 0,
  /** Uncorrectable reads in ATA's error logs, and the aborted commands that follow them there. */
  logged_reads: 0,
  logged_aborts: 0,
  /** In ATA's device statistics. */
  lifetime_uncorrectable: 0,
  /** The reassign status of each place that a SCSI drive's background scan has found. */
  scan_results: [] as number[],
  /** The drive's own alarm, whatever its temperature. */
  too_hot: false,
  locked: false,
  spare_percent: 100,
  crc_errors: 0,
  critical_warning: 0,
  wear_percent: 0,
  hours: 3,
  /** Seagate's own count, where it differs from `hours`. */
  farm_hours: null as number | null,
  /** Holds the temperature, whatever the load. */
  temperature_c: null as number | null,
};

export interface DriveSpec {
  serial: string;
  model: string;
  kind: DriveKind;
  size_bytes: number;
  /** Of a SCSI drive. */
  vendor?: string;
  protection_type?: number;
  trip_c?: number;
  sector_bytes?: number;
  wwn?: string;
  solid_state?: boolean;
  /** False for a disk that doesn't report one. */
  rotation_rate?: false;
  read_only?: boolean;
  zoned?: boolean;
  /** Drives with one serial and one of these are parts of one drive. Namespaces share their self-tests. */
  lun?: number;
  namespace?: number;
  /** In sectors, beyond its size. */
  hidden?: { hpa?: number; dco?: number };
  /** On the outermost tracks, before time is sped up. */
  bytes_per_second?: number;
  idle_c?: number;
  busy_c?: number;

  /** A USB bridge, with an identity of its own. `smart` is the `-d` that gets through it. None passes an NVMe self-test on. */
  bridge?: { serial: string; model: string; smart: 'auto' | 'sat' | 'none' };
  /** Behind a RAID controller it has no device name. */
  raid_slot?: number;
  /** How many device names lead to it. */
  paths?: number;
  unplugged?: boolean;
  /** Its place in the host's enclosure, which has a locate light. */
  bay?: number;

  data?: Pick<Data, 'type' | 'label'>;
  use?: DriveUse;

  /** False for a drive that has none. */
  smart?: Partial<typeof HEALTHY> | false;
  self_tests?: false;
  /** An ATA drive that has that self-test. */
  conveyance?: true;
  /** A drive, or its bridge, that refuses the logs of -x. */
  long_logs?: false;
  firmware?: string;
  /** A SCSI drive that says neither how far its self-test is nor how long it takes. */
  self_test_progress?: false;
  /** In real time. */
  self_test_seconds?: Partial<Record<AnySelfTest, number>>;
  /** What an ATA drive says that they take, where that isn't the truth. */
  self_test_minutes?: { short: number; extended: number };
  /** How the next tests end, in turn. The last one repeats. */
  self_test_results?: Partial<Record<AnySelfTest, SelfTestResult[]>>;
  flaws?: Flaw[];
  /** What a fake drive really holds. Higher addresses wrap around. */
  real_bytes?: number;
  /** They don't wrap: writes to them are dropped, and reads give this. */
  beyond?: 'zeros' | 'ones' | 'stale';
  /** `share` of the usual speed is left there. */
  slow_region?: { from: number; to: number; share: number };
  slow_reads?: { offset: number; milliseconds: number }[];
}
