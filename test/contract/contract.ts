import type { Range } from '../../src/domain/scan/plan.ts';

/** What not every host under the contract has. Plain files have no kernel to claim them, and no flaws. */
export type Need = 'kernel' | 'flaws';

export interface DriveOrder {
  bytes: number;
  /** The byte offsets of sectors. */
  unreadable?: number[];
  unwritable?: number[];
  /** Its addresses wrap around at 48 MiB, and it claims 240. */
  counterfeit?: boolean;
  /** It claims the same, and drops the writes beyond 48 MiB. */
  dropping?: boolean;
}

export type UseKind = 'pool' | 'array' | 'program' | 'mount' | 'swap' | 'md';

/** What a case can do to a drive behind the app's back, and see of it. */
export interface Hands {
  serial: string;
  /** Differs after any write. */
  contents(): unknown;
  holds(range: Range, byte: number): boolean;
  /** Overwrites one block. */
  spoil(offset: number): void;
  /** Flips a bit near the start of a block. */
  flipBit(offset: number): void;
  /** Makes a file system. */
  putData(): void;
  /** Adds a file to it. */
  changeData(): void;
  use(kind: UseKind): unknown;
  pull(): unknown;
  /** Pulls it and plugs it in again, so that its name is no longer the one that was listed. */
  replug(): unknown;
  /** The next thorough step stands still once it is past the guard. */
  hold(): unknown;
  isHeld(): unknown;
  release(): unknown;
}

/** A host for one case. Whatever the case changes is undone when it ends. */
export interface ContractHost {
  login: Record<string, unknown>;
  addDrive(order: DriveOrder): Hands | Promise<Hands>;
  /** From now on it prints BROKEN and fails. */
  breakTool(tool: 'badblocks' | 'fio' | 'wipefs'): unknown;
  /** From now on nothing can tell what uses the drives. */
  breakListingOfUsers(): unknown;
  /** As the out-of-memory killer would. */
  kill(step: { runId: string; pid: number }): unknown;
}

export const BROKEN = 'out of order';
export const MIB = 2 ** 20;
/** Eight segments of 2 MiB, and a tail. */
export const SIZE = 16 * MIB + 512;
