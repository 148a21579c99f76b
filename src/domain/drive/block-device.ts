import type { DriveKind } from '../smart/report.ts';
import type { ListedDrive } from './drive.ts';

export type Use =
  | { kind: 'boot' | 'swap' }
  | { kind: 'mount'; path: string }
  | { kind: 'pool'; pool: string }
  /** Of Unraid or NonRAID. */
  | { kind: 'array'; slot: number }
  /** `by` is a phrase, such as "the md array md0". */
  | { kind: 'held'; by: string }
  | { kind: 'program'; pid: string; command: string };

/** A device's place among those that one drive can show. `of` is the SCSI target or the NVMe controller. */
export interface Unit {
  kind: 'LUN' | 'namespace';
  number: number;
  of: string;
}

/** One device name as a host lists it, before any judgement. */
export interface BlockDevice {
  name: string;
  /** What the host compares before it touches this name. It is opaque here. */
  fingerprint: string;
  serial: string;
  model: string;
  wwn: string | null;
  size_bytes: number;
  sector_bytes: number;
  kind: DriveKind;
  transport: string | null;
  read_only: boolean;
  /** By an ATA password. Only smartctl can tell. */
  locked?: boolean;
  /** Host-managed: most of it can only be written in order. */
  zoned: boolean;
  unit: Unit | null;
  /** What the kernel's log calls it and its port. */
  kernel_names: string[];
  /** A `member` has no device of its own: only smartctl can reach it, through its controller. */
  raid: 'volume' | 'member' | null;
  smart_path: string;
  /** The `-d` to try first. */
  smart_type: string | null;
  /** Whether only smartctl can tell this drive's serial, as in a USB dock. */
  serial_from_smart: boolean;
  /** Phrases, such as "a gpt partition table". */
  contents: string[];
  uses: Use[];
  enclosure_slot?: string;
  enclosure_bay?: ListedDrive['enclosure_bay'];
}

/** A drive as it is attached right now. */
export interface HostDrive extends ListedDrive {
  device: BlockDevice;
  /** `device` first, and then the others of a multipath drive. */
  paths: BlockDevice[];
  /** Of all its paths. */
  kernel_names: string[];
  /** Whether it can be told from every other drive. Nothing is run on one that can't. */
  identified: boolean;
}
