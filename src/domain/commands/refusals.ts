import type { HostDrive } from '../drive/block-device.ts';
import { formatNumber } from '../format.ts';
import type { CommandName } from './limits.ts';

const STATUSES = {
  invalid_input: 400,
  unsupported_command: 409,
  command_failed: 409,
  unreadable_sector: 409,
  drive_missing: 409,
  drive_busy: 409,
  host_unavailable: 503,
} as const;

/** A command that gave no bytes. Its message is audited, so it never holds any. */
export class CommandError extends Error {
  readonly status: (typeof STATUSES)[keyof typeof STATUSES];

  constructor(
    readonly code: keyof typeof STATUSES,
    message: string,
    /** Of invalid input. */
    readonly field?: string,
  ) {
    super(message);
    this.status = STATUSES[code];
  }
}

const PROTOCOLS = { ata: 'an ATA', scsi: 'a SCSI', nvme: 'an NVMe' };

export const unsupported = ({ id, device }: HostDrive, command: CommandName, cure: string): CommandError =>
  new CommandError(
    'unsupported_command',
    `The host reaches ${id} as ${PROTOCOLS[device.kind]} device, which has no ${command}. ${cure}`,
  );

export const sectorsInWords = (lba: number, count: number): string =>
  count === 1 ? `sector ${formatNumber(lba)}` : `sectors ${formatNumber(lba)} to ${formatNumber(lba + count - 1)}`;
