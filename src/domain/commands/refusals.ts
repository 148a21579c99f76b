import type { HostDrive } from '../drive/block-device.ts';
import { formatNumber } from '../format.ts';
import type { CommandName } from './limits.ts';

/** A command that gave no bytes. Its message is audited, so it never holds any. */
export class CommandError extends Error {
  constructor(
    readonly code: 'invalid_input' | 'unsupported_command' | 'command_failed' | 'unreadable_sector',
    message: string,
    /** Of invalid input. */
    readonly field?: string,
  ) {
    super(message);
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
